"""The outcome of a comparison study (Table 7): its cases, tables and scores."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import paper
from ..arguments import choice, number, whole_number
from ..display import Summarized, Summary
from ..errors import InputError
from ..progress import ProgressBar
from ..shop.shop import Shop
from ..wording import counted
from .random_shops import random_shop

CASE = ["repetition", "problem", "machines", "parts", "n_cells"]
_RESAMPLES = 2000
_INTERVAL = (2.5, 97.5)  # the percentiles that bound a 95% interval


class Size(NamedTuple):
    """One problem of the study."""

    machines: int
    parts: int
    cell_counts: tuple[int, ...]


class Problems(NamedTuple):
    """All that is needed to make any shop of a study again."""

    seed: int
    density: float
    sizes: tuple[Size, ...]
    timed: bool = False

    def shop(self, repetition: int, problem: int) -> Shop:
        """Each problem has a seed of its own, so the order of the work never matters."""
        seed = np.random.SeedSequence([repetition, problem, self.seed]).generate_state(1, np.uint64)
        machines, parts, _ = self.sizes[problem - 1]
        return random_shop(machines, parts, self.density, int(seed[0]), times=self.timed)


@dataclass(frozen=True, eq=False, repr=False)
class Study(Summarized):
    """The outcome of `run_study`. Immutable."""

    _results: pd.DataFrame
    _largest: pd.DataFrame | None = None
    _problems: Problems | None = None
    _notes: tuple[str, ...] = ()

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
        return tuple(name for name in self._results if name not in CASE)

    def shop(self, repetition: int = 1, problem: int = 1) -> Shop:
        """The shop behind one problem.

        Args:
            repetition: The number of the repetition, from 1.
            problem: The number of the problem, from 1.
        """
        if self._problems is None:
            raise _unpublished()
        last = self._results["repetition"].max()
        repetition = whole_number(repetition, "repetition", 1, last)
        problem = whole_number(problem, "problem", 1, len(self._problems.sizes))
        return self._problems.shop(repetition, problem)

    def with_contender(self, name: str, moves: Callable[[Shop, int], float]) -> "Study":
        """The study with one more contender.

        Args:
            name: The contender's name, which heads its column.
            moves: A function from a shop and a cell count to the contender's inter-cell moves.
        """
        check_name(name)
        values = []
        with ProgressBar(len(self._results), name) as bar:
            for problem, cases in self._results.groupby(["repetition", "problem"]):
                shop = self.shop(*problem)
                values += [
                    number(moves(shop, n), f"The result of {name}") for n in cases["n_cells"]
                ]
                bar.advance(len(cases))
        all_whole = all(value.is_integer() for value in values)
        column = pd.Series(values, dtype=int if all_whole else float)
        return replace(self, _results=self._results.assign(**{name: column}))

    def table(
        self, repetition: int = 1, first: str = "weighted", second: str = "gupta_seifoddini"
    ) -> pd.DataFrame:
        """One repetition laid out like Table 7. A star marks the fewer moves, and a tie has none.

        Args:
            repetition: The number of the repetition, from 1.
            first: The contender in the upper row of each problem.
            second: The contender in the lower row.
        """
        whole_number(repetition, "repetition", 1, self._results["repetition"].max())
        cases = self._results[self._results["repetition"] == repetition]
        ours = cases[choice(first, "contender", self.contenders)]
        theirs = cases[choice(second, "contender", self.contenders)]
        starred = {first: _starred(ours, theirs), second: _starred(theirs, ours)}
        size = cases["machines"].astype(str) + " × " + cases["parts"].astype(str)
        long = cases.assign(size=size, **starred).melt(
            id_vars=["problem", "size", "n_cells"],
            value_vars=list(starred),
            var_name="contender",
            value_name="_moves",
        )
        wide = long.pivot(
            index=["problem", "size", "contender"], columns="n_cells", values="_moves"
        )

        def first_on_top(level: pd.Index) -> pd.Index:
            return level != first if level.name == "contender" else level

        return wide.sort_index(key=first_on_top).fillna("")

    def score(
        self, first: str | Iterable[str] = "weighted", second: str = "gupta_seifoddini"
    ) -> pd.DataFrame:
        """How some contenders do against another, in percent.

        `better`, `equal` and `worse` are shares of the cases. `saving` is the share of the rival's
        total moves that is saved. The `_low` and `_high` columns bound 95% bootstrap intervals.
        They come from resampling whole problems, because a problem's cases rise and fall together.

        Args:
            first: A contender's name, or several names. Each gets a row.
            second: The name of the rival.
        """
        theirs = self._results[choice(second, "second", self.contenders)]
        problem = [self._results["repetition"], self._results["problem"]]
        names = [first] if isinstance(first, str) else first
        rows = {}
        for name in names:
            ours = self._results[choice(name, "first", self.contenders)]
            rows[name] = _score(ours, theirs, problem)
        return pd.DataFrame(list(rows.values()), index=list(rows), columns=_Score._fields)

    def outline(self) -> Summary:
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
        origin = "as printed"
        if self._problems:
            runs = counted(self._results["repetition"].max(), "repetition")
            origin = f"{runs} of synthetic shops at density {self._problems.density}"
        return Summary(
            f"Study: {counted(len(self._results), 'case')}, {origin}",
            (f"against {rival}", "better", "equal", "worse", "moves saved"),
            rows,
            ["In brackets: 95% intervals, from resampling whole problems.", *self._notes],
        )


class _Score(NamedTuple):
    """A row of `Study.score`."""

    better: float
    equal: float
    worse: float
    better_low: float
    better_high: float
    saving: float
    saving_low: float
    saving_high: float


def _score(ours: pd.Series, theirs: pd.Series, problem: list[pd.Series]) -> _Score:
    saved = theirs - ours
    outcomes = {"better": saved > 0, "equal": saved == 0, "worse": saved < 0}
    by_case = pd.DataFrame({**outcomes, "cases": 1, "saved": saved, "theirs": theirs})
    totals = _resampled_totals(by_case.groupby(problem).sum())
    percent = (100 * totals[list(outcomes)]).div(totals["cases"], axis=0)
    percent["saving"] = 100 * totals["saved"] / totals["theirs"].clip(lower=1)

    better, equal, worse, saving = percent.iloc[0]
    better_low, better_high = np.percentile(percent["better"].iloc[1:], _INTERVAL)
    saving_low, saving_high = np.percentile(percent["saving"].iloc[1:], _INTERVAL)
    return _Score(better, equal, worse, better_low, better_high, saving, saving_low, saving_high)


def _resampled_totals(by_problem: pd.DataFrame) -> pd.DataFrame:
    """The totals of all the problems, and then a row for each bootstrap sample of them."""
    values = by_problem.to_numpy(dtype=float)
    count = len(values)
    rng = np.random.default_rng(0)
    totals = [values.sum(axis=0)]
    for _ in range(_RESAMPLES):
        times_drawn = np.bincount(rng.integers(count, size=count), minlength=count)
        totals.append(times_drawn @ values)
    return pd.DataFrame(np.array(totals), columns=by_problem.columns)


def _starred(own: pd.Series, other: pd.Series) -> pd.Series:
    """The moves as text, with a star where they are fewer than the other contender's."""
    return own.map("{:.0f}".format) + np.where(own < other, "*", "")


def check_name(name: object) -> str:
    """A contender's name, which must not be that of another column."""
    if not isinstance(name, str) or name in (*CASE, "size", "contender"):
        raise InputError(f"A contender cannot be called {name!r}. Give other text as its name.")
    return name


def _unpublished() -> InputError:
    return InputError("The paper's own shops were not published. Use run_study for fresh ones.")
