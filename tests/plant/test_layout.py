"""The one model of a layout, against a recount in plain Python."""

import pickle
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest

import cellkit as ck
from cellkit.plant.layout import Layout, layout_of
from tests.conftest import seeds


def random_layout(seed):
    """Copies, purchases, idle machines, empty routings, zeros, other routes, roles, positions."""
    rng = np.random.default_rng(seed)
    machines = [f"M{number}" for number in range(rng.integers(1, 8))]

    def route(least):
        return rng.choice(machines, rng.integers(least, 6)).tolist()

    routings = {"P": route(1)} | {f"P{number}": route(0) for number in range(rng.integers(9))}
    table = {name: {"count": rng.integers(1, 4)} for name in machines}
    for row in table.values():
        row |= {"capacity": 30} if rng.random() < 0.7 else {}
        row |= {"x": 1, "y": 2, "role": "fixed"} if rng.random() < 0.3 else {}
    shop = ck.Shop.from_routings(
        routings,
        {part: rng.integers(6) for part in routings},
        machines,
        alternatives={part: [route(1)] for part in routings if routings[part] and seed % 2},
        times={part: dict.fromkeys(machines, 2.5) for part in routings},
        machine_table=table,
    )
    is_shared = rng.random(len(machines)) < 0.25
    standing = np.zeros((len(machines), 4), dtype=np.int64)
    for row, count in enumerate(shop.counts.values()):
        places = rng.integers(4, size=count + rng.integers(2))
        np.add.at(standing[row], places * ~is_shared[row], 1)
    standing = standing[:, np.append(True, standing[:, 1:].any(axis=0))]
    operations = shop.operations
    taken = {part: rng.choice(own) for part, own in operations.groupby("part")["alternative"]}
    cells = [
        rng.choice(np.flatnonzero(standing[shop.machines.index(row.machine)]))
        if row.alternative == taken[row.part]
        else -1
        for row in operations.itertuples()
    ]
    return Layout(shop, standing, is_shared, np.array(cells))


def kind_of_move(first, second, shared):
    shared_ends = (first[0] in shared) + (second[0] in shared)
    if shared_ends:
        return "to_shared" if shared_ends == 1 else "among_shared"
    if first[1] != second[1]:
        return "between_cells"
    return "within_cells" if first[1] else "within_remainder"


@pytest.mark.parametrize("seed", seeds(25, 200))
def test_every_figure_agrees_with_a_recount(seed):
    layout = random_layout(seed)
    shop = layout.shop
    steps = defaultdict(list)
    loads = Counter()
    for row in layout.operations.itertuples():
        steps[row.part].append((row.machine, row.cell))
        loads[row.machine, row.cell] += 2.5 * shop.quantities[row.part]
    moves = Counter()
    families = defaultdict(set)
    for part, route in steps.items():
        assert tuple(machine for machine, _ in route) in shop.alternatives[part]
        for first, second in pairwise(route):
            moves[kind_of_move(first, second, layout.shared)] += shop.quantities[part] * (
                first != second
            )
        cells = {cell for machine, cell in route if machine not in layout.shared}
        if len(cells) == 1:
            families[cells.pop()].add(part)

    traffic = layout.traffic
    assert {kind: getattr(traffic, kind) for kind in moves} == moves
    assert traffic.total == moves.total() == layout.station_shop.moves
    assert traffic.crossing == moves["between_cells"] + moves["to_shared"] == layout.design.moves
    assert list(map(set, layout.families)) == [families[c + 1] for c in range(layout.n_cells)]

    stations = layout.stations
    for row, name in zip(stations.itertuples(), layout.station_names, strict=True):
        load = loads[row.machine, row.cell]
        assert row.load == load == layout.station_shop.loads[name]
        assert layout.station_shop.counts[name] == row.count
        assert layout.station_shop.capacities.get(name) == shop.capacities.get(row.machine)
        if row.machine in shop.capacities:
            assert row.utilization == load / (30 * row.count)
        places = (layout.shared + layout.remainder, *layout.cells)
        assert row.machine in places[row.cell]
    counts = stations.groupby("machine")["count"].sum().to_dict()
    assert counts == Counter(shop.counts) + Counter(layout.bought)
    assert pickle.loads(pickle.dumps(layout)).traffic == traffic


def test_a_design_keeps_its_cells_and_a_shop_is_one_job_shop(example):
    design = ck.form_cells(example, weight=0.3)
    layout = layout_of(design)
    assert (layout.cells, layout.traffic.between) == (design.cells, 2572)
    assert layout.design is design and layout_of(layout) is layout
    job_shop = layout_of(example)
    assert (job_shop.cells, job_shop.remainder) == ((), example.machines)
    assert job_shop.traffic.within_remainder == example.moves
    assert set(job_shop.placement["cell"]) == {"remainder"}


def test_a_role_takes_a_machine_out_of_a_design(example):
    shop = example.with_machine_table({"7": {"role": "shared"}})
    layout = layout_of(ck.form_cells(shop, weight=0.3))
    assert layout.shared == ("7",) and not any("7" in cell for cell in layout.cells)
    assert layout.placement.iloc[-1].tolist() == ["shared", "7", 1]


def test_a_matrix_has_no_traffic(example):
    layout = layout_of(ck.Shop.from_matrix(example.incidence))
    assert layout.traffic is None and len(layout.design.cells) == 1


def test_anything_else_is_refused():
    with pytest.raises(ck.InputError, match="list"):
        layout_of([["Saw"]])
