"""ART1, the adaptive resonance network of Kaparthi and Suresh (1992), run on machines."""

import heapq

import numpy as np

from ..errors import InputError
from ..helpers.wording import counted, listing
from ..shop.operations import Ints, Operations

_WORK = 5_000_000  # runs × machines² after which a search for a vigilance may give up


def art1(machines: list[set[int]], vigilance: float) -> tuple[Ints, float, float]:
    """Each machine's cell, and a range (low, high] of vigilances that give the same cells.

    A machine x is its set of parts. It tries the templates t by falling |t ∧ x| / (½ + |t|). The
    first with |t ∧ x| / |x| ≥ vigilance takes it and becomes t ∧ x. If none does, x starts one.

    >>> art1([{1, 2, 3}, {1, 2}, {3, 4}], vigilance=0.5)[0].tolist()
    [0, 0, 1]
    """
    templates: list[set[int]] = []
    cell, low, high = np.zeros(len(machines), dtype=np.int64), 0.0, 1.0
    for i, x in enumerate(machines):
        if not x:  # an idle machine would wipe a template out, so it just joins the first cell
            continue
        shared = [len(t & x) for t in templates]
        for c in sorted(
            range(len(templates)), key=lambda c: -shared[c] / (0.5 + len(templates[c]))
        ):
            if (match := shared[c] / len(x)) >= vigilance:
                cell[i], templates[c], high = c, templates[c] & x, min(high, match)
                break
            low = max(low, match)
        else:
            cell[i] = len(templates)
            templates.append(x)
    return cell, low, high


def vigilances(ops: Operations, n_cells: int) -> tuple[dict[int, tuple[float, Ints]], bool]:
    """Search for `n_cells`: a vigilance and the cells for each count met, and if that is all.

    The count mostly rises with the vigilance, but not always. So this halves every range that no
    run has covered, first those with `n_cells` between the counts at their ends.
    """
    machines, found = part_sets(ops), {1: (0.0, np.zeros(ops.n_machines, dtype=np.int64))}
    gaps = [(0, 0.0, 1.0, 1, len(machines))]
    for _ in range(max(20, _WORK // len(machines) ** 2)):
        if n_cells in found or not gaps:
            break
        _, start, end, before, after = heapq.heappop(gaps)
        cell, low, high = art1(machines, vigilance := (start + end) / 2)
        found.setdefault(count := int(cell.max()) + 1, (vigilance, cell))
        for a, b, first, last in (start, low, before, count), (high, end, count, after):
            if a < b:
                heapq.heappush(gaps, ((first - n_cells) * (last - n_cells), a, b, first, last))
    return found, not gaps


def art1_cells(
    ops: Operations, asked: int | None, natural: int, vigilance: float | None
) -> tuple[float, Ints]:
    """The vigilance and the cells. With none `asked` for, a search aims at `natural` cells."""
    if vigilance is not None:
        cell = art1(part_sets(ops), vigilance)[0]
        if asked not in (None, cell.max() + 1):
            raise InputError(
                f"vigilance={vigilance:g} gives {counted(cell.max() + 1, 'cell')}, not "
                f"n_cells={asked}. Give only one of the two."
            )
        return vigilance, cell
    found, complete = vigilances(ops, asked or natural)
    nearest = sorted(found, key=lambda count: (abs(count - (asked or natural)), -count))
    if asked not in (None, nearest[0]):
        counts = listing([*map(str, sorted(nearest[:4]))])
        raise InputError(
            f"No vigilance {'from 0 to 1' if complete else 'that was tried'} gives n_cells={asked} "
            f"by ART1. The nearest counts that it gives are {counts}. "
            "Ask for one of those, or use another method."
        )
    return found[nearest[0]]


def part_sets(ops: Operations) -> list[set[int]]:
    """The parts of each machine."""
    return [set(parts) for parts in ops.incidence.tolil().rows]
