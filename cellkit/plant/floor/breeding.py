"""The search for each machine's spot: placements breed, and tabu search improves each child.

The survivors must differ, by less and less as the search goes on, so that it settles only at its
end. Children take a compact half of the floor from each parent (after Drezner, 2003).
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...optimize.clock import Clock
from ...shop.operations import Floats, Ints
from .areas import Areas
from .swapping import Swaps, improve

CUT_SHORT = "The time ran out, so another run may differ. A higher time_limit may find better."


def travel(flow: Floats, way: Floats, spot: Ints) -> float:
    """Σ flow × way over ordered pairs of machines."""
    return float((flow * way[spot[: len(flow)]][:, spot[: len(flow)]]).sum())


def best_spots(
    flow: Floats,
    way: Floats,
    rounds: int,
    seed: int,
    clock: Clock,
    starts: Sequence[Ints] = (),
    areas: Areas | None = None,
) -> Ints:
    """The best placement found in so many rounds. With `areas`, whole cells come first."""
    m, n, rng = len(flow), len(way), np.random.default_rng(seed)
    if m == n and not (starts or areas) and np.count_nonzero(way) < np.count_nonzero(flow):
        return np.argsort(best_spots(way, flow, rounds, seed, clock))  # breed on the fuller table
    tables = [np.pad(t / (t.max() or 1), (0, n - len(t))) for t in (flow, way)]
    coarse = np.prod([t.min(initial=1, where=t > 0) for t in tables]) > 1e-4
    flows, ways = (t.astype(np.float32 if coarse else float) for t in tables)
    alike = tables[1] @ tables[1].T
    apart = alike.diagonal() + alike.diagonal()[:, None] - 2 * alike  # how unlike two spots are
    size, mirrors = int(np.clip(320_000 // n**2, 2, 16)), _mirrors(ways, rng, clock)

    def score(spot: Ints) -> tuple[int, float]:
        return areas.splits(spot) if areas else 0, travel(flow, way, spot)

    young = np.array([*starts, *(rng.permutation(n) for _ in range(size - len(starts)))])
    kept = sorted(((score(spot), spot) for spot in young), key=lambda one: one[0])
    done, late, seconds = 0, False, clock.left()
    while (done < rounds or late) and not clock.expired():
        tenures = rng.integers(2, m // 3 + 4, (2 * m, len(young)))
        found = improve(Swaps(flows, ways, young), tenures, clock, areas)
        kept = sorted([*kept, *((score(spot), spot) for spot in found)], key=lambda one: one[0])
        if clock.ran_out:
            break
        done, time_left = done + 1, 1.2 * clock.left() / seconds
        late = late or time_left < 1 - done / rounds  # from then on, the clock sets the pace
        gap = 0.8 * m * min(1, time_left if late else 1 - done / rounds)
        spots = np.array([spot for _, spot in kept])
        kept = [kept[k] for k in _survivors(spots[:, :m], mirrors, size, gap)]
        couples = [rng.permutation(size)[:2] for _ in range(size)]
        young = np.array(
            [_child(kept[a][1], mirrors[:, kept[b][1]], m, apart, rng) for a, b in couples]
        )
    return kept[0][1]


def _mirrors(way: Floats, rng: np.random.Generator, clock: Clock) -> Ints:
    """Some ways to turn or flip the floor that keep every distance, found by trial."""
    found, alike = [np.arange(len(way))], np.isclose(way.sum(axis=1)[:, None], way.sum(axis=1))
    while alike.sum() > len(way) and len(found) < 20 and not clock.expired():
        fits = alike.copy()
        for spot in np.argsort(-way.sum(axis=1))[:6]:  # where the corners go settles the rest
            fits &= way[spot][:, None] == way[np.argmax(fits[spot] * rng.random(len(way)))]
        image = fits.argmax(axis=1)
        true = len(set(image)) == len(way) and (way[image][:, image] == way).all()
        found.append(image if true else found[0])
    some = np.unique(found, axis=0)[:8]
    return np.unique(some[:, some].reshape(-1, len(way)), axis=0)[:8]  # and one after another


def _survivors(ranked: Ints, mirrors: Ints, size: int, gap: float) -> list[int]:
    """The best placements that differ in more than `gap` machines, and then the most different."""
    chosen, nearest = [0], np.full(len(ranked), np.inf)
    while len(chosen) < size:
        differ = (mirrors[:, None, ranked[chosen[-1]]] != ranked).sum(axis=2).min(axis=0)
        nearest = np.minimum(nearest, differ)
        chosen.append(int(np.minimum(nearest, gap // 1 + 1).argmax()))
    return chosen


def _child(a: Ints, images: Ints, m: int, apart: Floats, rng: np.random.Generator) -> Ints:
    """Machines near one spot stand as in `a`, and the rest as in the mate's closest image."""
    b = images[apart[a[:m], images[:, :m]].sum(axis=1).argmin()]
    reach = apart[rng.choice(a[:m]), a[:m]]
    wishes = apart[np.where(reach < np.median(reach), a[:m], b[:m])]
    spot = linear_sum_assignment(wishes + rng.random(wishes.shape) * apart.mean() / len(a) * 3)[1]
    return np.append(spot, np.setdiff1d(a, spot))
