"""The paper's comparison study (Table 7), for any number of repetitions and contenders."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from . import paper
from .coefficients import COEFFICIENTS, Coefficient, similarity_values
from .display import Summarized, Summary
from .errors import InputError, choice, instance, number, whole_number
from .formation import METHODS, hierarchy
from .hierarchy import cut
from .measures import inter_cell_moves
from .names import as_list, counted
from .progress import ProgressBar
from .random_shops import random_shop
from .shop import Shop

_CASE = ["repetition", "problem", "machines", "parts", "n_cells"]
_RESAMPLES = 2000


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


class _Size(NamedTuple):
    machines: int
    parts: int
    cell_counts: tuple[int, ...]


class _Plan(NamedTuple):
    seed: int
    density: float
    sizes: tuple[_Size, ...]

    def shop(self, repetition: int, problem: int) -> Shop:
        """Each problem has a seed of its own, so the order of the work never matters."""
        seed = np.random.SeedSequence([repetition, problem, self.seed]).generate_state(1, np.uint64)
        machines, parts, _ = self.sizes[problem - 1]
        return random_shop(machines, parts, self.density, int(seed[0]))


@dataclass(frozen=True, eq=False, repr=False)
class Study(Summarized):
    """The outcome of `run_study`. Immutable."""

    _results: pd.DataFrame
    _largest: pd.DataFrame | None = None
    _plan: _Plan | None = None

    @staticmethod
    def printed() -> "Study":
        """The paper's own Table 7, to be viewed and scored like a fresh one."""
        return Study(paper.table7().assign(repetition=1))

    @property
    def results(self) -> pd.DataFrame:
        """One row per case, with each contender's inter-cell moves."""
        return self._results.copy()

    @property
    def largest_cells(self) -> pd.DataFrame:
        """Like `results`, with the size of each contender's largest cell."""
        if self._largest is None:
            raise _unpublished()
        return self._largest.copy()

    @property
    def contenders(self) -> tuple[str, ...]:
        """The names of the contenders."""
        return tuple(name for name in self._results if name not in _CASE)

    def shop(self, repetition: int = 1, problem: int = 1) -> Shop:
        """The shop behind one problem."""
        if self._plan is None:
            raise _unpublished()
        last = self._results["repetition"].max()
        repetition = whole_number(repetition, "repetition", 1, last)
        return self._plan.shop(
            repetition, whole_number(problem, "problem", 1, len(self._plan.sizes))
        )

    def with_contender(self, name: str, moves: Callable[[Shop, int], float]) -> "Study":
        """The study with one more column: `moves(shop, n_cells)` for each case."""
        _check_name(name)
        values = []
        with ProgressBar(len(self._results), name) as bar:
            for problem, cases in self._results.groupby(["repetition", "problem"]):
                shop = self.shop(*problem)
                values += [
                    number(moves(shop, n), f"The result of {name}") for n in cases["n_cells"]
                ]
                bar.advance(len(cases))
        column = pd.Series(values, dtype=int if all(v.is_integer() for v in values) else float)
        return replace(self, _results=self._results.assign(**{name: column}))

    def table(
        self, repetition: int = 1, first: str = "weighted", second: str = "gupta_seifoddini"
    ) -> pd.DataFrame:
        """One repetition laid out like Table 7. A star marks the fewer moves; a tie has none."""
        whole_number(repetition, "repetition", 1, self._results["repetition"].max())
        cases = self._results[self._results["repetition"] == repetition]
        ours, theirs = (cases[choice(n, "contender", self.contenders)] for n in (first, second))
        starred = {
            name: own.map("{:.0f}".format) + np.where(own < other, "*", "")
            for name, own, other in ((first, ours, theirs), (second, theirs, ours))
        }
        size = cases["machines"].astype(str) + " × " + cases["parts"].astype(str)
        long = cases.assign(size=size, **starred).melt(
            ["problem", "size", "n_cells"], [*starred], "contender", "_moves"
        )
        wide = long.pivot(
            index=["problem", "size", "contender"], columns="n_cells", values="_moves"
        )
        wide = wide.sort_index(
            key=lambda level: level != first if level.name == "contender" else level
        )
        return wide.fillna("")

    def score(
        self, first: str | Iterable[str] = "weighted", second: str = "gupta_seifoddini"
    ) -> pd.DataFrame:
        """How each of `first` does against `second`, in percent.

        `better`, `equal` and `worse` are shares of the cases. `saving` is the share of `second`'s
        total moves that is saved. The `_low` and `_high` columns bound 95% bootstrap intervals,
        from resampling whole problems, because the cases of one problem rise and fall together.
        """
        theirs = self._results[choice(second, "second", self.contenders)]
        rows = {}
        for name in [first] if isinstance(first, str) else first:
            saved = theirs - self._results[choice(name, "first", self.contenders)]
            counts = {"better": saved > 0, "equal": saved == 0, "worse": saved < 0, "cases": 1}
            cases = pd.DataFrame({**counts, "saved": saved, "theirs": theirs})
            problems = cases.groupby([self._results["repetition"], self._results["problem"]]).sum()
            sums, rng, n = problems.to_numpy(dtype=float), np.random.default_rng(0), len(problems)
            draws = [
                np.bincount(rng.integers(n, size=n), minlength=n) @ sums for _ in range(_RESAMPLES)
            ]
            totals = np.array([sums.sum(axis=0), *draws])
            shares = 100 * totals[:, :3] / totals[:, 3:4]
            saving = 100 * totals[:, 4] / np.maximum(totals[:, 5], 1)
            spread = [np.percentile(values[1:], [2.5, 97.5]) for values in (shares[:, 0], saving)]
            rows[name] = [*shares[0], *spread[0], saving[0], *spread[1]]
        columns = ["better", "equal", "worse", "better_low", "better_high"]
        columns += ["saving", "saving_low", "saving_high"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns)

    def _summary(self) -> Summary:
        rival = "gupta_seifoddini"
        score = self.score([name for name in self.contenders if name != rival])
        rows = [
            (
                str(row.Index),
                f"{row.better:.0f}% ({row.better_low:.0f} to {row.better_high:.0f})",
                f"{row.equal:.0f}%",
                f"{row.worse:.0f}%",
                f"{row.saving:.0f}% ({row.saving_low:.0f} to {row.saving_high:.0f})",
            )
            for row in score.itertuples()
        ]
        runs = counted(self._results["repetition"].max(), "repetition")
        origin = (
            f"{runs} of synthetic shops at density {self._plan.density}"
            if self._plan
            else "as printed"
        )
        return Summary(
            f"Study: {counted(len(self._results), 'case')}, {origin}",
            (f"against {rival}", "better", "equal", "worse", "moves saved"),
            rows,
            ["In brackets: 95% intervals, from resampling whole problems."],
        )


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
    plan = _Plan(whole_number(seed, "seed"), number(density, "density", 0, 1), _sizes(sizes))
    field = {
        "weighted": Contender(weights=weights),
        "gupta_seifoddini": Contender("gupta_seifoddini"),
    }
    if contenders is not None:
        instance(contenders, "contenders", Mapping, "Give a dict like {'mine': my_coefficient}.")
        for name, entry in contenders.items():
            field[_check_name(name)] = entry if isinstance(entry, Contender) else Contender(entry)
    if executor is not None:
        instance(executor, "executor", Executor, "Give one from concurrent.futures, or None.")
    rows = []
    with ProgressBar(len(numbers), "Running the study", progress) as bar:
        for done in (executor.map if executor else map)(partial(_repeat, plan, field), numbers):
            rows += done
            bar.advance()
    tables = (
        pd.DataFrame([(*r[0], *r[k]) for r in rows], columns=[*_CASE, *field]) for k in (1, 2)
    )
    return Study(next(tables), next(tables), plan)


def _repeat(plan: _Plan, field: Mapping[str, Contender], repetition: int) -> list[Any]:
    """For each case of one repetition: the case, each contender's moves, and its largest cell."""
    rows = []
    for problem, (machines, parts, cell_counts) in enumerate(plan.sizes, 1):
        shop = plan.shop(repetition, problem)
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
                    min((inter_cell_moves(shop._ops, c), np.bincount(c).max()) for c in cells)
                )
            rows.append(((repetition, problem, machines, parts, n_cells), *zip(*best, strict=True)))
    return rows


def _sizes(sizes: Iterable[Sequence[Any]] | None) -> tuple[_Size, ...]:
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
            _Size(m, p, (*sorted({whole_number(n, "A cell count", 1, m) for n in counts}),))
        )
    if not checked:
        raise InputError("sizes is empty. Give at least one, as in [(7, 11)].")
    return tuple(checked)


def _check_name(name: object) -> str:
    if not isinstance(name, str) or name in (*_CASE, "size", "contender"):
        raise InputError(f"A contender cannot be called {name!r}. Give other text as its name.")
    return name


def _unpublished() -> InputError:
    return InputError("The paper's own shops were not published. Use run_study for fresh ones.")
