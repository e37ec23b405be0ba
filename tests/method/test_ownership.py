"""A cell owns a part if it makes it from start to finish."""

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
def test_owners_agree_with_the_routings(seed):
    shop = ck.random_shop(9, 14, 0.25, seed)
    shared = shop.machines[: seed % 3]
    if shared:
        shop = shop.with_machine_table({name: {"role": "shared"} for name in shared})
    design = ck.form_cells(shop, 2 + seed % 3)
    owners = naive_owners(design, shared)
    assert design.owners.tolist() == owners
