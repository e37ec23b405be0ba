"""The outcome of a comparison study (Table 7): its cases, tables and scores."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import paper
from ..errors import InputError
from ..helpers.arguments import choice, number, whole_number
from ..helpers.display import Summarized, Summary
from ..helpers.progress import ProgressBar
from ..helpers.wording import counted
from ..shop.shop import Shop
from .random_shops import random_shop

CASE = ["repetition", "problem", "machines", "parts", "n_cells"]
_RESAMPLES = 2000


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
        """The shop behind one problem."""
        if self._problems is None:
            raise _unpublished()
        last = self._results["repetition"].max()
        repetition = whole_number(repetition, "repetition", 1, last)
        return self._problems.shop(
            repetition, whole_number(problem, "problem", 1, len(self._problems.sizes))
        )

    def with_contender(self, name: str, moves: Callable[[Shop, int], float]) -> "Study":
        """The study with one more column: `moves(shop, n_cells)` for each case."""
        check_name(name)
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
        runs = counted(self._results["repetition"].max(), "repetition")
        origin = (
            f"{runs} of synthetic shops at density {self._problems.density}"
            if self._problems
            else "as printed"
        )
        return Summary(
            f"Study: {counted(len(self._results), 'case')}, {origin}",
            (f"against {rival}", "better", "equal", "worse", "moves saved"),
            rows,
            ["In brackets: 95% intervals, from resampling whole problems.", *self._notes],
        )


def check_name(name: object) -> str:
    """A contender's name, which must not be that of another column."""
    if not isinstance(name, str) or name in (*CASE, "size", "contender"):
        raise InputError(f"A contender cannot be called {name!r}. Give other text as its name.")
    return name


def _unpublished() -> InputError:
    return InputError("The paper's own shops were not published. Use run_study for fresh ones.")
