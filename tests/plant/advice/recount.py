"""Every claim of a piece of advice, counted again from the routings in plain Python."""

from collections import Counter, defaultdict
from itertools import pairwise

import pytest

import cellkit as ck


def steps_by_part(advice):
    """Each part's operations as (machine, cell), after checking that they are one of its routes."""
    shop = advice.shop
    steps = defaultdict(list)
    for row in advice.operations.itertuples():
        steps[row.part].append((row.machine, row.cell))
    for part in shop.parts:
        route = tuple(machine for machine, _ in steps[part])
        if shop.routings is None:
            assert set(route) == set(shop.incidence.index[shop.incidence[part] > 0])
        else:
            assert route in shop.alternatives[part]
    return steps


def recount(advice):
    """Check the facts, which hold for any cells. Return each cell's work, and its own work."""
    shop = advice.shop
    quantity = shop.quantities
    steps = steps_by_part(advice)
    places = {(row.machine, row.cell) for row in advice.stations.itertuples()}
    assert {step for route in steps.values() for step in route} <= places
    for number, cell in enumerate(advice.cells, 1):
        assert set(cell) == {machine for machine, place in places if place == number}
        assert not set(cell) & set(advice.shared)
    in_no_cell = {machine for machine, place in places if place == 0}
    assert in_no_cell == {*advice.shared, *advice.remainder}

    families = defaultdict(set)
    work = Counter()
    own_work = Counter()
    for part, route in steps.items():
        cells = [cell for machine, cell in route if machine not in advice.shared]
        for cell in cells:
            work[cell] += quantity[part]
        if len(set(cells)) == 1 and cells[0] > 0:
            families[cells[0]].add(part)
            own_work[cells[0]] += quantity[part] * len(cells)
    owned = sum(quantity[part] for family in families.values() for part in family)
    assert advice.in_one_cell == pytest.approx(owned / (sum(quantity.values()) or 1))
    for number, row in advice.cell_table.iterrows():
        assert set(advice.families[number - 1]) == families[number]
        assert row["quantity"] == pytest.approx(sum(quantity[part] for part in families[number]))
        assert row["own_work"] == pytest.approx(own_work[number] / (work[number] or 1))
    _recount_moves(advice, steps)
    _recount_loads(advice)
    _recount_near_misses(advice, steps, set().union(*families.values()))
    return work, own_work


def check_rules(advice, max_size=15, given=()):
    """Check the facts, and the rules that the cells of `advise` must meet."""
    work, own_work = recount(advice)
    shop = advice.shop
    stations = advice.stations
    assert stations.groupby("machine")["count"].sum().to_dict() == dict(shop.counts)
    for number in range(1, len(advice.cells) + 1):
        assert 2 <= stations["count"][stations["cell"] == number].sum() <= max_size
        assert own_work[number] >= work[number] / 2 - 1e-9
        assert 0 < work[number] <= 0.75 * sum(work.values()) + 1e-9

    proposed = set(advice.shared) - set(given)
    assert 5 * sum(shop.counts[name] for name in proposed) <= sum(shop.counts.values())
    visitors = advice.operations.groupby("machine")["part"].agg(set)
    for name in proposed:
        users = sum(bool(visitors[name] & set(family)) for family in advice.families)
        assert users >= max(1, min(2, len(advice.cells)))

    share = round(advice.in_one_cell, 9)
    allowed = ["cells", "some"] if share >= 0.7 else ["some"] if share >= 0.2 else ["none"]
    assert advice.verdict in allowed
    assert (advice.pilot is None) == (advice.verdict == "none")
    assert isinstance(advice.design, ck.Design) and advice.headline in " ".join(str(advice).split())


def _recount_moves(advice, steps):
    if advice.shop.routings is None:
        assert advice.moves is None
        return
    moves = Counter()
    for part, route in steps.items():
        for first, second in pairwise(route):
            if first != second:
                moves[_kind_of_move(first, second, advice.shared)] += advice.shop.quantities[part]
    moves["total"] = sum(moves.values())
    kinds = "within_cells", "within_remainder", "between_cells", "to_shared", "among_shared"
    for kind in "total", *kinds:
        assert getattr(advice.moves, kind) == pytest.approx(moves[kind])
    assert advice.design.moves == pytest.approx(advice.moves.crossing)


def _kind_of_move(first, second, shared):
    shared_ends = (first[0] in shared) + (second[0] in shared)
    if shared_ends:
        return "to_shared" if shared_ends == 1 else "among_shared"
    if first[1] != second[1]:
        return "between_cells"
    return "within_cells" if first[1] else "within_remainder"


def _recount_loads(advice):
    shop = advice.shop
    if shop.times is None:
        return
    loads = Counter()
    for row in shop.operations.merge(advice.operations).itertuples():
        quantity = shop.quantities[row.part]
        loads[row.machine, row.cell] += quantity * row.time
        if shop.setups is not None and quantity:
            loads[row.machine, row.cell] += quantity / shop.lots[row.part] * row.setup
    for row in advice.stations.itertuples():
        assert row.load == pytest.approx(loads[row.machine, row.cell])
    for number, load in advice.cell_table["load"].items():
        assert load == pytest.approx(sum(v for (_, cell), v in loads.items() if cell == number))


def _recount_near_misses(advice, steps, owned):
    listed = set()
    for miss in advice.near_misses.itertuples():
        listed.add(miss.part)
        unshared = [step for step in steps[miss.part] if step[0] not in advice.shared]
        lacking = [machine for machine, _ in unshared if machine not in advice.cells[miss.cell - 1]]
        elsewhere = [machine for machine, cell in unshared if cell != miss.cell]
        assert miss.part not in owned and (lacking or elsewhere) == [miss.machine]
    for part in set(steps) - owned:
        machines = [machine for machine, _ in steps[part] if machine not in advice.shared]
        fewest = min((sum(m not in cell for m in machines) for cell in advice.cells), default=0)
        if fewest == 1 and len(machines) > 1:
            assert part in listed
