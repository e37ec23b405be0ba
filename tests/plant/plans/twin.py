"""Plans the slow way: small random requests, brute force, and a recount from a plan's tables."""

import math
import random
from collections import Counter
from itertools import combinations_with_replacement, pairwise, product

import pytest

import cellkit as ck


def small_request(seed, capped):
    """A shop of a few parts with counts, times and alternatives, and arguments for it."""
    rng = random.Random(seed)
    kinds, parts = list("ABCDE")[: rng.randint(3, 4 if capped else 5)], range(3 if capped else 6)

    def route():
        return rng.choices(kinds, k=rng.randint(2, 3 if capped else 5))

    shop = ck.Shop.from_routings(
        {part: route() for part in parts},
        {part: rng.choice([1, 2, 3, 5, 2.5]) for part in parts},
        kinds,
        alternatives={part: [route()] for part in parts if rng.random() < 0.4},
        times={part: {kind: rng.randint(1, 4) for kind in kinds} for part in parts},
        counts={kind: 2 for kind in kinds if rng.random() < 0.25},
    )
    asked = {"n_cells": rng.randint(2, 3), "min_size": rng.randint(1, 2)}
    asked |= {"max_size": rng.randint(2, 4), "extra": rng.randint(0, 2)}
    if rng.random() < 0.4:
        asked |= {"prices": {kind: rng.choice([2, 3, 5]) for kind in kinds[1:]}}
        asked["extra"] = rng.randint(0, 5)
    return shop, asked | ({"capacity": rng.choice([12, 16, 20])} if capped else {})


def brute_force(shop, n_cells, min_size, max_size, extra, prices=None, capacity=None):
    """The fewest moves and the least to spend on them, or None if there is no plan."""
    prices = dict.fromkeys(shop.machines, 1) if prices is None else prices
    options = [
        [
            (kind, cells, more * prices.get(kind, 0))
            for more in range(int(extra // prices.get(kind, math.inf)) + 1)
            for cells in combinations_with_replacement(range(n_cells), count + more)
        ]
        for kind, count in shop.counts.items()
    ]
    routes = [
        [list(steps.itertuples()) for _, steps in own.groupby("alternative")]
        for _, own in shop.operations.groupby("part")
    ]
    found = []
    for choice in product(*options):
        spent, homes = sum(cost for *_, cost in choice), {kind: at for kind, at, _ in choice}
        sizes = [sum(at.count(cell) for at in homes.values()) for cell in range(n_cells)]
        if (
            spent <= extra
            and sizes == sorted(sizes)
            and min_size <= sizes[0] <= sizes[-1] <= max_size
        ):
            found.append((_fewest(shop, routes, homes, capacity), spent))
    return min((pair for pair in found if pair[0] < math.inf), default=None)


def _fewest(shop, routes, homes, capacity):
    ways = [
        [
            (shop.quantities[route[0].part] * sum(a != b for a, b in pairwise(at)), route, at)
            for route in own
            for at in product(*(set(homes[op.machine]) for op in route))
        ]
        for own in routes
    ]
    if capacity is None:
        return sum(min(moves for moves, *_ in own) for own in ways)
    best = math.inf
    for taken in product(*ways):
        if (moves := sum(moves for moves, *_ in taken)) < best:
            load = Counter()
            for _, route, at in taken:
                for op, cell in zip(route, at, strict=True):
                    load[op.machine, cell] += shop.quantities[op.part] * op.time
            if all(n <= capacity * homes[kind].count(c) for (kind, c), n in load.items()):
                best = moves
    return best


def recount(plan, n_cells, min_size=1, max_size=None, extra=0, prices=None, capacity=None):
    """Check every limit, the moves and the loads against the plan's own tables."""
    shop, machines, moves, load = plan.shop, plan.machines, 0, Counter()
    assert list(machines.columns) == list(range(1, n_cells + 1))
    assert min_size <= machines.sum().min() and machines.sum().max() <= (max_size or math.inf)
    assert dict(machines.sum(axis=1)) == Counter(shop.counts) + Counter(plan.bought)
    spent = sum(n * (1 if prices is None else prices[kind]) for kind, n in plan.bought.items())
    assert spent == pytest.approx(plan.spent) and spent <= extra * (1 + 1e-9)
    known, standing = shop.operations, machines.stack().to_dict()
    done = plan.operations.merge(known, on=["part", "alternative", "step", "machine"])
    lengths = known.groupby(["part", "alternative"]).size().to_dict()
    assert set(done["part"]) >= {part for part, own in shop.alternatives.items() if all(own)}
    for part, own in done.groupby("part"):
        (route,) = set(own["alternative"])
        assert list(own["step"]) == list(range(1, lengths[part, route] + 1))
        moves += shop.quantities[part] * sum(a != b for a, b in pairwise(own["cell"]))
    for op in done.itertuples():
        assert standing[op.machine, op.cell] > 0
        load[op.machine, op.cell] += shop.quantities[op.part] * getattr(op, "time", 0)
    assert plan.moves == pytest.approx(moves) == plan.design.moves
    assert plan.bound <= plan.moves and (plan.bound == plan.moves or not plan.proven)
    if shop.times is not None:
        assert plan.loads.stack().to_dict() == pytest.approx({at: load[at] for at in standing})
    for (kind, cell), total in load.items():
        offered = capacity.get(kind, math.inf) if isinstance(capacity, dict) else capacity
        assert total <= (offered or math.inf) * standing[kind, cell] * (1 + 1e-9)
