"""Running the paper's comparison study, for any number of repetitions and contenders."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import paper
from ..arguments import choice, instance, number, whole_number
from ..errors import InputError
from ..method.classic.clustering import linkage
from ..method.design import Design, check_design
from ..method.formation import METHODS, cells_for_counts, check_method
from ..method.hierarchy import cut
from ..method.measures import inter_cell_moves
from ..method.similarities import COEFFICIENTS, Coefficient, similarity_values
from ..progress import ProgressBar
from ..shop.names import as_list
from ..shop.operations import Floats, Ints
from ..shop.shop import Shop
from .random_shops import check_size
from .study import CASE, Problems, Size, Study, check_name

MAX_LISTED = 10_000  # sizes, cell counts or weights
MAX_WORK = 10**11  # table entries to compute, over all tries
_DESIGN_WORK = 2_000  # what making and scoring one design counts as
_MOST_CELLS = 8  # in a problem whose cell counts are not given, as in the paper


@dataclass(frozen=True)
class Contender:
    """A way to form cells in a study. With several `weights`, it keeps the fewest moves.

    Args:
        coefficient: A coefficient's name, or a function, as in `similarity`.
        method: A method of `form_cells`, or a function from a shop and a cell count to a Design.
        weights: The weights to try, each from 0 to 1.
    """

    coefficient: Coefficient = "weighted"
    method: str | Callable[[Shop, int], Design] = "lcc"
    weights: Sequence[float] = (0.5,)

    def __post_init__(self) -> None:
        if not callable(self.coefficient):
            choice(self.coefficient, "coefficient", COEFFICIENTS)
        if not callable(self.method):
            choice(self.method, "method", METHODS)
        given = _few(self.weights, "weights", "(0.1, 0.5, 0.9)")
        if not given:
            raise InputError("`weights` is empty. Give at least one, as in (0.5,).")
        object.__setattr__(self, "weights", tuple(number(w, "A weight", 0, 1) for w in given))


class _Outcome(NamedTuple):
    """How one contender did in one case. Outcomes sort by their moves."""

    moves: float
    largest_cell: int
    missed_count: bool  # whether the method made another number of cells than was asked for


class _Case(NamedTuple):
    """One shop at one cell count."""

    key: tuple[int, ...]  # the values of the columns `CASE`
    outcomes: dict[str, _Outcome]  # by contender


def run_study(
    repetitions: int = 1,
    density: float = 0.2,
    seed: int = 0,
    weights: Sequence[float] = (0.1, 0.5, 0.9),
    sizes: Iterable[Sequence[Any]] | None = None,
    contenders: Mapping[str, Contender | Coefficient] | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Study:
    """Repeat the paper's study on fresh synthetic shops.

    Two contenders always take part, both by LCC: "weighted" and "gupta_seifoddini".

    Args:
        repetitions: How often to repeat the whole study, each time with other shops.
        density: The share of ones in each shop's matrix.
        seed: The same seed gives the same shops.
        weights: The weights of which "weighted" takes the best in each case.
        sizes: The problems, each as (machines, parts) or (machines, parts, cell counts). The
            default is the paper's 20 problems, which make 101 cases.
        contenders: Further contenders by name, or replacements for the two above. Each is a
            `Contender`, a coefficient or the name of a method.
        executor: A pool from `concurrent.futures` that shares out the repetitions. The results
            are the same without one.
        progress: Whether a long run shows a progress bar.

    >>> run_study(sizes=[(7, 11), (8, 12, [2, 4])]).results["n_cells"].tolist()
    [2, 3, 2, 4]
    """
    field = {
        "weighted": Contender(weights=weights),
        "gupta_seifoddini": Contender("gupta_seifoddini"),
    }
    if contenders is not None:
        instance(contenders, "contenders", Mapping, "Give a dict like {'mine': my_coefficient}.")
        for name, entry in contenders.items():
            field[check_name(name)] = _contender(entry)
    timed = any(contender.coefficient == "gupta_seifoddini_times" for contender in field.values())
    density = number(density, "density", 0, 1)
    problems = Problems(whole_number(seed, "seed"), density, _sizes(sizes, density), timed)
    _refuse_large(repetitions, problems.sizes, field)
    if executor is not None:
        instance(executor, "executor", Executor, "Give one from concurrent.futures, or None.")

    cases: list[_Case] = []
    run_each = executor.map if executor else map
    numbers = range(1, int(repetitions) + 1)
    with ProgressBar(len(numbers), "Running the study", progress) as bar:
        for repetition in run_each(partial(_repeat, problems, field), numbers):
            cases += repetition
            bar.advance()
    notes = _notes(cases, timed)
    return Study(_table(cases, "moves"), _table(cases, "largest_cell"), problems, notes)


def _table(cases: Sequence[_Case], measure: str) -> pd.DataFrame:
    """A row for each case, with this field of each contender's outcome."""
    rows = [
        (*case.key, *(getattr(outcome, measure) for outcome in case.outcomes.values()))
        for case in cases
    ]
    return pd.DataFrame(rows, columns=[*CASE, *cases[0].outcomes])


def _notes(cases: Sequence[_Case], timed: bool) -> tuple[str, ...]:
    notes = []
    if timed:
        notes.append("Each operation has a synthetic time, from 1 to 10.")
    for name in cases[0].outcomes:
        missed = sum(case.outcomes[name].missed_count for case in cases)
        if missed:
            notes.append(
                f"{name} missed the cell count in {missed:,} of the cases. Average linkage then "
                "joined or split its cells to that count."
            )
    return tuple(notes)


def _contender(entry: Contender | Coefficient) -> Contender:
    if isinstance(entry, str) and entry not in COEFFICIENTS:
        if entry not in METHODS:
            raise InputError(
                f"`contenders` holds {entry!r}. Choose one of {', '.join(COEFFICIENTS + METHODS)}. "
                "For an optimiser, give Contender(method=lambda shop, n_cells: ...)."
            )
        return Contender(method=entry)
    return entry if isinstance(entry, Contender) else Contender(entry)


def _repeat(problems: Problems, field: Mapping[str, Contender], repetition: int) -> list[_Case]:
    """Every case of one repetition."""
    cases = []
    for problem, size in enumerate(problems.sizes, 1):
        shop = problems.shop(repetition, problem)
        best = {name: _best(entry, shop, size.cell_counts) for name, entry in field.items()}
        for n_cells in size.cell_counts:
            key = (repetition, problem, size.machines, size.parts, n_cells)
            cases.append(_Case(key, {name: best[name][n_cells] for name in field}))
    return cases


def _best(contender: Contender, shop: Shop, counts: Sequence[int]) -> dict[int, _Outcome]:
    """For each cell count, the best outcome among the contender's weights."""
    tries: dict[int, list[_Outcome]] = {n_cells: [] for n_cells in counts}
    for weight in contender.weights:
        similarity = similarity_values(shop, contender.coefficient, weight)
        if callable(contender.method):
            found = [_own_cells(contender.method, shop, n_cells) for n_cells in counts]
        else:
            found = cells_for_counts(shop, similarity, contender.method, counts)
        for n_cells, cell in zip(counts, found, strict=True):
            tries[n_cells].append(_outcome(shop, similarity, cell, n_cells))
    return {n_cells: min(outcomes) for n_cells, outcomes in tries.items()}


def _outcome(shop: Shop, similarity: Floats, cell: Ints, n_cells: int) -> _Outcome:
    """Score the cells. Fewer cells would have fewer moves, so a wrong count is first put right."""
    missed = len(set(cell.tolist())) != n_cells
    if missed:
        cell = recut(cell, similarity, n_cells)
    return _Outcome(inter_cell_moves(shop.arrays, cell), np.bincount(cell).max(), missed)


def _own_cells(method: Callable[[Shop, int], Design], shop: Shop, n_cells: int) -> Ints:
    """The cells that a user's own function gives."""
    design = method(shop, n_cells)
    check_design(design, "The result of a contender's method")
    if design.shop.machines != shop.machines:
        raise InputError("A contender's method must give a design of the shop that it gets.")
    return design.machine_cell


def _sizes(sizes: Iterable[Sequence[Any]] | None, density: float) -> tuple[Size, ...]:
    if sizes is None:
        problems = paper.table7().groupby(["problem", "machines", "parts"])["n_cells"]
        sizes = [(machines, parts, counts) for (_, machines, parts), counts in problems]
    checked = tuple(_size(size, density) for size in _few(sizes, "sizes", "[(7, 11)]"))
    if not checked:
        raise InputError("`sizes` is empty. Give at least one, as in [(7, 11)].")
    return checked


def _size(given: Any, density: float) -> Size:
    size = _few(given, "sizes", "[(7, 11)]")
    if len(size) not in (2, 3):
        raise InputError(f"`sizes` holds {size}. Give (machines, parts), or add the cell counts.")
    machines, parts, _ = check_size(whole_number(size[0], "machines", 2), size[1], density)
    counts = _few(size[2], "sizes", "[2, 3]") if len(size) == 3 else []
    if not counts:
        most = min(_MOST_CELLS, max(2, machines // 2))
        counts = list(range(2, most + 1))
    distinct = {whole_number(count, "A cell count", 1, machines) for count in counts}
    return Size(machines, parts, tuple(sorted(distinct)))


def _few(values: Any, name: str, example: str) -> list[Any]:
    """`as_list`, which would never finish with a range of billions."""
    lazy = isinstance(values, range | Iterator)
    items = as_list(islice(values, MAX_LISTED + 1) if lazy else values, name, example)
    if len(items) > MAX_LISTED:
        raise InputError(f"A list in {name} has over {MAX_LISTED:,} items. Give fewer.")
    return items


def _refuse_large(repetitions: int, sizes: Sequence[Size], field: Mapping[str, Contender]) -> None:
    """Refuse a study that would run for hours, or fail on the way."""
    tries = sum(len(contender.weights) for contender in field.values())
    work = tries * sum(
        machines * (machines + parts) + _DESIGN_WORK * len(counts)
        for machines, parts, counts in sizes
    )
    if work > MAX_WORK:
        raise InputError("Even one repetition is too large. Give smaller sizes, or fewer weights.")
    whole_number(repetitions, "repetitions", 1, MAX_WORK // work, ", the limit for these sizes")
    for contender in field.values():
        if not callable(contender.method):
            check_method(contender.method, max(size.machines for size in sizes))


def recut(cell: Ints, similarity: Floats, n_cells: int) -> Ints:
    head_start = np.where(cell[:, None] == cell, np.ptp(similarity) + 1, 0)
    return cut(linkage(similarity + head_start, "average"), n_cells)
