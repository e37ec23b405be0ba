"""A design says so if one of its cells makes no part from start to finish."""

import pytest

import cellkit as ck


def naive_owners(design, shared=()):
    owners = []
    for routing in design.shop.routings.values():
        needed = set(routing) - set(shared)
        fitting = [c for c, cell in enumerate(design.cells) if needed and needed <= set(cell)]
        owners.append(fitting[0] if fitting else -1)
    return owners


@pytest.mark.parametrize("seed", range(20))
def test_owners_and_the_note_agree_with_the_routings(seed):
    shop = ck.random_shop(9, 14, 0.25, seed)
    shared = shop.machines[: seed % 3]
    if shared:
        shop = shop.with_machine_table({name: {"role": "shared"} for name in shared})
    design = ck.form_cells(shop, 2 + seed % 3)
    owners = naive_owners(design, shared)
    assert design.owners.tolist() == owners
    idle = [c for c, cell in enumerate(design.cells) if c not in owners and set(cell) - set(shared)]
    assert any("no part" in note and "advise" in note for note in design.notes) == bool(idle)


def test_the_papers_first_cell_owns_nothing():
    table5 = ck.paper.table5()
    for shown in (table5.summary(), str(table5), table5._repr_html_()):
        assert "Cell 1 owns no part" in shown


def test_a_cell_without_a_family_is_named_at_a_prompt_too():
    shop = ck.Shop.from_routings({"P": ["A", "B", "C"], "Q": ["A", "B"]})
    assert "Cell 2 owns no part" in repr(ck.evaluate(shop, [["A", "B"], ["C"]]))
