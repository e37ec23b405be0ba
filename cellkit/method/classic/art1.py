"""ART1, the adaptive resonance network of Kaparthi and Suresh (1992), run on machines."""

import heapq
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...messages import Change
from ...shop.operations import Ints, Operations
from ...wording import counted

_CHOICE_BIAS = 0.5  # favours the larger of two templates that lie wholly inside a machine
_WORK = 5_000_000  # runs × machines² after which a search for a vigilance may give up
_LEAST_RUNS = 20
_COUNTS_OFFERED = 4


class Run(NamedTuple):
    """Each machine's cell. Every vigilance above `low` and up to `high` gives the same cells."""

    cell: Ints
    low: float
    high: float


class Found(NamedTuple):
    """A vigilance, and the cells that it gives."""

    vigilance: float
    cell: Ints


class _Gap(NamedTuple):
    """Vigilances that no run has covered yet, and the cell counts on either side of them."""

    distance: int  # negative if the wanted count lies between the two; the lowest is tried first
    start: float
    end: float
    count_before: int
    count_after: int


def art1(machines: list[set[int]], vigilance: float) -> Run:
    """Present the machines in turn to an ART1 network.

    A machine x is its set of parts. It tries the templates t by falling |t ∧ x| / (½ + |t|). The
    first with |t ∧ x| / |x| ≥ vigilance takes it and becomes t ∧ x. If none does, x starts one.

    >>> art1([{1, 2, 3}, {1, 2}, {3, 4}], vigilance=0.5).cell.tolist()
    [0, 0, 1]
    """
    templates: list[set[int]] = []
    cell = np.zeros(len(machines), dtype=np.int64)
    low = 0.0
    high = 1.0
    for machine, parts in enumerate(machines):
        if not parts:  # an idle machine would wipe a template out, so it just joins the first cell
            continue
        shared = [len(template & parts) for template in templates]
        choice = [n / (_CHOICE_BIAS + len(t)) for n, t in zip(shared, templates, strict=True)]
        for candidate in sorted(range(len(templates)), key=choice.__getitem__, reverse=True):
            match = shared[candidate] / len(parts)
            if match >= vigilance:
                cell[machine] = candidate
                templates[candidate] = templates[candidate] & parts
                high = min(high, match)
                break
            low = max(low, match)
        else:
            cell[machine] = len(templates)
            templates.append(parts)
    return Run(cell, low, high)


def vigilances(ops: Operations, n_cells: int) -> tuple[dict[int, Found], bool]:
    """Search for `n_cells`. Returns a result for each count met, and whether no other is possible.

    The count mostly rises with the vigilance, but not always. So this halves every range that no
    run has covered, first those with `n_cells` between the counts at their ends.
    """
    machines = part_sets(ops)
    found = {1: Found(0.0, np.zeros(ops.n_machines, dtype=np.int64))}
    gaps: list[_Gap] = []

    def add_gap(start: float, end: float, before: int, after: int) -> None:
        if start < end:
            distance = (before - n_cells) * (after - n_cells)
            heapq.heappush(gaps, _Gap(distance, start, end, before, after))

    add_gap(0.0, 1.0, 1, len(machines))
    for _ in range(max(_LEAST_RUNS, _WORK // len(machines) ** 2)):
        if n_cells in found or not gaps:
            break
        gap = heapq.heappop(gaps)
        vigilance = (gap.start + gap.end) / 2
        run = art1(machines, vigilance)
        count = int(run.cell.max()) + 1
        found.setdefault(count, Found(vigilance, run.cell))
        add_gap(gap.start, run.low, gap.count_before, count)
        add_gap(run.high, gap.end, count, gap.count_after)
    return found, not gaps


def art1_at_least(ops: Operations, n_cells: int) -> Ints:
    """ART1's cells for this count, or else for the next count above it, or else for its highest."""
    found, _ = vigilances(ops, n_cells)
    count = min((count for count in found if count >= n_cells), default=max(found))
    return found[count].cell


def art1_cells(ops: Operations, asked: int | None, natural: int, vigilance: float | None) -> Found:
    """The vigilance and the cells. With no count `asked` for, a search aims at `natural` cells."""
    if vigilance is not None:
        cell = art1(part_sets(ops), vigilance).cell
        count = cell.max() + 1
        if asked not in (None, count):
            raise InputError(
                f"A vigilance of {vigilance:g} gives {counted(count, 'cell')}, not {asked}.",
                Change("omit", "n_cells", purpose="to keep this vigilance"),
                Change("omit", "vigilance", purpose="to keep this number of cells"),
            )
        return Found(vigilance, cell)

    wanted = asked or natural
    found, complete = vigilances(ops, wanted)
    nearest = sorted(found, key=lambda count: (abs(count - wanted), -count))
    if asked not in (None, nearest[0]):
        tried = "from 0 to 1" if complete else "that was tried"
        raise InputError(
            f"No vigilance {tried} gives n_cells={wanted} by ART1.",
            Change(
                "set", "n_cells", nearest[:_COUNTS_OFFERED], purpose="for a count that it does give"
            ),
            Change("set", "method", purpose="for another method"),
        )
    return found[nearest[0]]


def part_sets(ops: Operations) -> list[set[int]]:
    """The parts of each machine."""
    return [set(parts) for parts in ops.incidence.tolil().rows]
