"""Running the paper's comparison study, for any number of repetitions and contenders."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import paper
from ..errors import InputError
from ..formation import METHODS, hierarchy
from ..helpers.arguments import choice, instance, number, whole_number
from ..helpers.progress import ProgressBar
from ..method.hierarchy import cut
from ..method.measures import inter_cell_moves
from ..shop.names import as_list
from ..similarities import COEFFICIENTS, Coefficient, similarity_values
from .study import CASE, Problems, Size, Study, check_name


@dataclass(frozen=True)
class Contender:
    """A way to form cells in a study. With several `weights`, it keeps the fewest moves."""

    coefficient: Coefficient = "weighted"
    method: str = "lcc"
    weights: Sequence[float] = (0.5,)

    def __post_init__(self) -> None:
        if not callable(self.coefficient):
            choice(self.coefficient, "coefficient", COEFFICIENTS)
        choice(self.method, "method", METHODS)
        given = as_list(self.weights, "weights", "(0.1, 0.5, 0.9)")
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
    `contenders` adds others by name, each a `Contender` or a coefficient, or replaces those two.
    `sizes` holds (machines, parts) or (machines, parts, cell counts); the default is the paper's
    20 problems and 101 cases. An `executor` shares out the repetitions, with identical results.

    >>> run_study(sizes=[(7, 11), (8, 12, [2, 4])]).results["n_cells"].tolist()
    [2, 3, 2, 4]
    """
    numbers = range(1, whole_number(repetitions, "repetitions", 1) + 1)
    problems = Problems(whole_number(seed, "seed"), number(density, "density", 0, 1), _sizes(sizes))
    field = {
        "weighted": Contender(weights=weights),
        "gupta_seifoddini": Contender("gupta_seifoddini"),
    }
    if contenders is not None:
        instance(contenders, "contenders", Mapping, "Give a dict like {'mine': my_coefficient}.")
        for name, entry in contenders.items():
            field[check_name(name)] = entry if isinstance(entry, Contender) else Contender(entry)
    if executor is not None:
        instance(executor, "executor", Executor, "Give one from concurrent.futures, or None.")
    rows = []
    with ProgressBar(len(numbers), "Running the study", progress) as bar:
        for done in (executor.map if executor else map)(partial(_repeat, problems, field), numbers):
            rows += done
            bar.advance()
    tables = (pd.DataFrame([(*r[0], *r[k]) for r in rows], columns=[*CASE, *field]) for k in (1, 2))
    return Study(next(tables), next(tables), problems)


def _repeat(problems: Problems, field: Mapping[str, Contender], repetition: int) -> list[Any]:
    """For each case of one repetition: the case, each contender's moves, and its largest cell."""
    rows = []
    for problem, (machines, parts, cell_counts) in enumerate(problems.sizes, 1):
        shop = problems.shop(repetition, problem)
        tries = [
            [
                hierarchy(shop, similarity_values(shop, c.coefficient, w), c.method)[0]
                for w in c.weights
            ]
            for c in field.values()
        ]
        for n_cells in cell_counts:
            best = []
            for own in tries:
                cells = [cut(merges, n_cells) for merges in own]
                best.append(
                    min((inter_cell_moves(shop.arrays, c), np.bincount(c).max()) for c in cells)
                )
            rows.append(((repetition, problem, machines, parts, n_cells), *zip(*best, strict=True)))
    return rows


def _sizes(sizes: Iterable[Sequence[Any]] | None) -> tuple[Size, ...]:
    if sizes is None:
        problems = paper.table7().groupby(["problem", "machines", "parts"])["n_cells"]
        sizes = [(machines, parts, counts) for (_, machines, parts), counts in problems]
    checked = []
    for size in as_list(sizes, "sizes", "[(7, 11)]"):
        size = as_list(size, "sizes", "[(7, 11)]")
        if len(size) not in (2, 3):
            raise InputError(f"sizes holds {size}. Give (machines, parts) or add the cell counts.")
        m, p = whole_number(size[0], "machines", 2), whole_number(size[1], "parts", 1)
        given = as_list(size[2], "sizes", "[2, 3]") if size[2:] else []
        counts = given or range(2, min(8, max(2, m // 2)) + 1)
        checked.append(
            Size(m, p, (*sorted({whole_number(n, "A cell count", 1, m) for n in counts}),))
        )
    if not checked:
        raise InputError("sizes is empty. Give at least one, as in [(7, 11)].")
    return tuple(checked)
