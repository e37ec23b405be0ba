"""Running the paper's comparison study, for any number of repetitions and contenders."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from .. import paper
from ..classic.art1 import vigilances
from ..classic.linkage import recut
from ..classic.p_median import p_median
from ..design.design import Design, check_design
from ..errors import InputError
from ..formation import METHODS, check_method, hierarchy
from ..helpers.arguments import choice, instance, number, whole_number
from ..helpers.progress import ProgressBar
from ..method.hierarchy import cut
from ..method.measures import inter_cell_moves
from ..shop.names import as_list
from ..shop.operations import Ints
from ..shop.shop import Shop
from ..similarities import COEFFICIENTS, Coefficient, similarity_values
from .random_shops import check_size
from .study import CASE, Problems, Size, Study, check_name

MAX_LISTED = 10_000  # sizes, cell counts or weights
MAX_WORK = 10**11  # table entries to compute, over all tries
_DESIGN_WORK = 2_000  # what making and scoring one design counts as


@dataclass(frozen=True)
class Contender:
    """A way to form cells in a study. With several `weights`, it keeps the fewest moves.

    `method` is one of `form_cells`, or a function from a shop and a cell count to a Design.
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
            raise InputError("weights is empty. Give at least one, as in (0.5,).")
        object.__setattr__(self, "weights", tuple(number(w, "A weight", 0, 1) for w in given))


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

    "weighted" (the best of `weights`) and "gupta_seifoddini" always take part, both by LCC.
    `contenders` adds others by name, or replaces those: each a `Contender`, coefficient or method.
    `sizes` holds (machines, parts) or (machines, parts, cell counts); the default is the paper's
    20 problems and 101 cases. An `executor` shares out the repetitions, with identical results.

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
    numbers = range(1, int(repetitions) + 1)
    if executor is not None:
        instance(executor, "executor", Executor, "Give one from concurrent.futures, or None.")
    rows = []
    with ProgressBar(len(numbers), "Running the study", progress) as bar:
        for done in (executor.map if executor else map)(partial(_repeat, problems, field), numbers):
            rows += done
            bar.advance()
    tables = (pd.DataFrame([(*r[0], *r[k]) for r in rows], columns=[*CASE, *field]) for k in (1, 2))
    notes = ["Each operation has a synthetic time, from 1 to 10."] * timed
    notes += [
        f"{name} missed the cell count in {missed:,} of the cases. Average linkage then "
        "joined or split its cells to that count."
        for name, missed in zip(field, np.sum([row[3] for row in rows], axis=0), strict=True)
        if missed
    ]
    return Study(next(tables), next(tables), problems, tuple(notes))


def _contender(entry: Contender | Coefficient) -> Contender:
    if isinstance(entry, str) and entry not in COEFFICIENTS:
        if entry not in METHODS:
            raise InputError(
                f"contenders holds {entry!r}. Choose one of {', '.join(COEFFICIENTS + METHODS)}. "
                "For an optimiser, give Contender(method=lambda shop, n_cells: ...)."
            )
        return Contender(method=entry)
    return entry if isinstance(entry, Contender) else Contender(entry)


def _repeat(problems: Problems, field: Mapping[str, Contender], repetition: int) -> list[Any]:
    """For each case of one repetition: the case, then what `_best` gives for each contender."""
    rows = []
    for problem, (machines, parts, counts) in enumerate(problems.sizes, 1):
        shop = problems.shop(repetition, problem)
        outcomes = [_best(contender, shop, counts) for contender in field.values()]
        for n_cells, *best in zip(counts, *outcomes, strict=True):
            rows.append(((repetition, problem, machines, parts, n_cells), *zip(*best, strict=True)))
    return rows


def _best(contender: Contender, shop: Shop, counts: Sequence[int]) -> list[tuple[float, int, bool]]:
    """For each count: the fewest moves, their largest cell, and whether the count was missed."""
    tries = [
        [
            (inter_cell_moves(shop.arrays, cell), np.bincount(cell).max(), made != n_cells)
            for n_cells, (cell, made) in zip(
                counts, _cells(contender, w, shop, counts), strict=True
            )
        ]
        for w in contender.weights
    ]
    return [min(case) for case in zip(*tries, strict=True)]


def _cells(
    contender: Contender, weight: float, shop: Shop, counts: Sequence[int]
) -> Iterator[tuple[Ints, int]]:
    """For each count: each machine's cell, and how many cells the method made by itself."""
    method, values = contender.method, similarity_values(shop, contender.coefficient, weight)
    merges = None if callable(method) else hierarchy(shop, values, method)[0]
    for n in counts:
        if merges is not None:
            yield cut(merges, n), n
        elif method == "p_median":
            yield p_median(shop.arrays, n), n
        else:
            if callable(method):
                check_design(design := method(shop, n), "The result of a contender's method")
                if design.shop.machines != shop.machines:
                    raise InputError("A contender's method must give a design of the shop it gets.")
                cell = design.machine_cell
            else:
                found = vigilances(shop.arrays, n)[0]
                cell = found[min((count for count in found if count >= n), default=max(found))][1]
            yield recut(cell, values, n), len(set(cell))


def _sizes(sizes: Iterable[Sequence[Any]] | None, density: float) -> tuple[Size, ...]:
    if sizes is None:
        problems = paper.table7().groupby(["problem", "machines", "parts"])["n_cells"]
        sizes = [(machines, parts, counts) for (_, machines, parts), counts in problems]
    checked = []
    for size in _few(sizes, "sizes", "[(7, 11)]"):
        size = _few(size, "sizes", "[(7, 11)]")
        if len(size) not in (2, 3):
            raise InputError(f"sizes holds {size}. Give (machines, parts) or add the cell counts.")
        m, p, _ = check_size(whole_number(size[0], "machines", 2), size[1], density)
        given = _few(size[2], "sizes", "[2, 3]") if size[2:] else []
        counts = given or range(2, min(8, max(2, m // 2)) + 1)
        checked.append(
            Size(m, p, (*sorted({whole_number(n, "A cell count", 1, m) for n in counts}),))
        )
    if not checked:
        raise InputError("sizes is empty. Give at least one, as in [(7, 11)].")
    return tuple(checked)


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
    work = tries * sum(m * (m + p) + _DESIGN_WORK * len(counts) for m, p, counts in sizes)
    if work > MAX_WORK:
        raise InputError("Even one repetition is too large. Give smaller sizes, or fewer weights.")
    whole_number(repetitions, "repetitions", 1, MAX_WORK // work, ", the limit for these sizes")
    for contender in field.values():
        if not callable(contender.method):
            check_method(contender.method, max(size.machines for size in sizes))
