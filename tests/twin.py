"""The paper's method again, as naively as possible and in exact fractions."""

import random
from fractions import Fraction
from itertools import combinations, pairwise

import cellkit as ck


def small_shop(seed, most_machines=8, most_parts=10):
    """A seeded shop with revisits, repeats, ties, zero quantities and idle machines."""
    rng = random.Random(seed)
    machines = [f"M{i}" for i in rng.sample(range(1, 30), rng.randint(1, most_machines))]
    parts = [f"P{k}" for k in range(rng.randint(1, most_parts))]
    routings = {part: rng.choices(machines, k=rng.randint(1, 6)) for part in parts}
    top = rng.choice([1, 3, 999])
    return ck.Shop.from_routings(routings, {p: rng.randint(0, top) for p in parts}, machines)


def coefficients(shop, i, j):
    """C, H and Gupta–Seifoddini for one pair."""
    sums = dict.fromkeys(["X", "XY", "qn", "qb", "qXn", "qXnY"], 0)
    for part, routing in shop.routings.items():
        q = Fraction(shop.quantities[part])
        x, y = int(i in routing and j in routing), int((i in routing) != (j in routing))
        n = sum({a, b} == {i, j} for a, b in pairwise(routing))
        terms = x, x + y, q * n, q * max(n, 1), q * (x + n), q * (x + n + y)
        for key, term in zip(sums, terms, strict=True):
            sums[key] += term
    ratios = ("X", "XY"), ("qn", "qb"), ("qXn", "qXnY")
    return [Fraction(sums[a]) / sums[b] if sums[b] else Fraction(0) for a, b in ratios]


def lines(shop):
    """C and H of every pair, in machine order."""
    return {pair: coefficients(shop, *pair)[:2] for pair in combinations(shop.machines, 2)}


def weighted(lines, weight):
    return {pair: weight * c + (1 - weight) * h for pair, (c, h) in lines.items()}


def lcc(machines, similarity, n_cells=None):
    pairs = sorted(similarity, key=lambda pair: -similarity[pair])
    cells, unplaced = [], set(machines)

    def cell_of(machine):
        return next((cell for cell in cells if machine in cell), None)

    for i, j in pairs:
        if not unplaced or len(cells) + len(unplaced) == n_cells:
            break
        if i in unplaced and j in unplaced:
            cells.append({i, j})
        elif i in unplaced or j in unplaced:
            (cell_of(i) or cell_of(j)).update((i, j))
        unplaced -= {i, j}
    cells += [{machine} for machine in unplaced]
    for i, j in pairs:
        if n_cells and len(cells) > n_cells and cell_of(i) is not cell_of(j):
            other = cell_of(j)
            cells.remove(other)
            cell_of(i).update(other)
    return in_order(machines, cells)


def in_order(machines, cells):
    cells = [tuple(m for m in machines if m in cell) for cell in cells]
    return tuple(sorted(cells, key=lambda cell: machines.index(cell[0])))


def counts(routing, cell):
    consecutive = sum(a != b and a in cell and b in cell for a, b in pairwise(routing))
    return consecutive, len(set(routing) & set(cell)), sum(m in cell for m in routing)


def families(shop, cells, rule):
    used = {"consecutive": slice(0, 2), "machines": slice(1, 2), "visits": slice(2, 3)}[rule]
    best = {p: max(cells, key=lambda c: counts(r, c)[used]) for p, r in shop.routings.items()}
    return tuple(tuple(p for p in shop.parts if best[p] == cell) for cell in cells)


def crossings(routing, cells):
    home = {machine: index for index, cell in enumerate(cells) for machine in cell}
    return sum(home[a] != home[b] for a, b in pairwise(routing))


def moves(shop, cells):
    return sum(
        shop.quantities[p] * crossings(routing, cells) for p, routing in shop.routings.items()
    )


def measures(shop, cells, families):
    rows = [(m, c) for c, cell in enumerate(cells) for m in cell]
    columns = [(p, c) for c, family in enumerate(families) for p in family]
    grid = [[m in shop.routings[p] for p, _ in columns] for m, _ in rows]
    entries = [(m in shop.routings[p], a == b, p) for m, a in rows for p, b in columns]
    inside = [one for one, block, _ in entries if block]
    outside = [one for one, block, _ in entries if not block]
    e, e0, v = sum(inside) + sum(outside), sum(outside), inside.count(False)
    utilization = Fraction(sum(inside), len(inside))
    empty = Fraction(outside.count(False), len(outside)) if outside else 1

    def volume(counts):
        return sum(Fraction(shop.quantities[p]) for *marks, p in entries if counts(marks))

    return {
        "inter_cell_moves": moves(shop, cells),
        "intra_cell_moves": moves(shop, [[m] for m in shop.machines]) - moves(shop, cells),
        "exceptional_elements": e0,
        "voids": v,
        "exceptional_parts": len({p for one, block, p in entries if one and not block}),
        "exceptional_proportion": Fraction(e0, e),
        "grouping_capability_index": 1 - Fraction(e0, e),
        "grouping_efficacy": Fraction(e - e0, e + v),
        "volume_efficacy": volume(all) / (volume(any) or 1),
        "machine_utilization": utilization,
        "grouping_efficiency": (utilization + empty) / 2,
        "bond_energy": sum(
            a and b for line in [*grid, *zip(*grid, strict=True)] for a, b in pairwise(line)
        ),
    }


def partitions(items):
    """Every way to split `items` into groups."""
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index, group in enumerate(rest):
            yield [*rest[:index], [items[0], *group], *rest[index + 1 :]]
