"""The comparison study (Table 7): contenders form cells in many shops, and a measure judges them.

A *problem* is one shop, and a *case* is that shop at one number of cells.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy  # it loads scipy.stats, which is slow to import, on first use

from .. import paper
from ..arguments import choice, instance, is_number, number, whole_number
from ..display import ProgressBar, Summarized, Summary
from ..errors import InputError
from ..messages import Change, Notes
from ..method.classic.clustering import linkage
from ..method.design import Design
from ..method.formation import HIERARCHIES, METHODS, cells_for_counts, check_method
from ..method.hierarchy import cut
from ..method.lcc import DECIMALS
from ..method.measures import DIRECTIONS, measured
from ..method.similarities import COEFFICIENTS, Coefficient, similarity_values, takes_weight
from ..shop.names import Names, as_list
from ..shop.operations import Ints
from ..shop.shop import Shop
from ..wording import counted
from .random_shops import check_size, random_shop

CASE = ["repetition", "problem", "machines", "parts", "n_cells"]
MAX_LISTED = 10_000  # sizes, cell counts or weights
MAX_WORK = 10**11  # table entries to compute, over all tries

_DESIGN_WORK = 2_000  # what making and scoring one design counts as
_MOST_CELLS = 8  # in a problem whose cell counts are not given, as in the paper
_PROBLEM = CASE[:2]
_RIVAL = "gupta_seifoddini"
_NAMES = COEFFICIENTS + METHODS
_RESAMPLES = 2000
_INTERVAL = (2.5, 97.5)  # the percentiles that bound a 95% interval
_SCORES = "better equal worse better_low better_high saving saving_low saving_high p_value"


@dataclass(frozen=True)
class Contender:
    """A way to form cells in a study. Of several `weights`, the study's measure picks the best.

    Args:
        coefficient: A coefficient's name, or a function, as in `similarity`.
        method: A method of `form_cells`, or a function from a shop and a cell count to a Design.
        weights: The weights to try in each case, each from 0 to 1.
    """

    coefficient: Coefficient = "weighted"
    method: str | Callable = "lcc"
    weights: Sequence[float] = (0.5,)

    def __post_init__(self) -> None:
        if not callable(self.method):
            choice(self.method, "method", METHODS)
        given = _few(self.weights, "weights")
        weights = tuple(number(weight, "A weight", 0, 1) for weight in given)
        if not takes_weight(self.coefficient):
            weights = weights[:1]  # the others would give the same cells
        object.__setattr__(self, "weights", weights)


_Field = Mapping[str, Contender]  # the contenders by name


class _Problem(NamedTuple):
    """One shop of a study. A synthetic one is made only when it is needed."""

    repetition: int
    name: Any  # its number from 1, or the name that the user gave it
    machines: int
    parts: int
    counts: list[int]
    source: Any  # the shop, or the function that makes it from this problem

    def shop(self) -> Shop:
        return self.source(self) if callable(self.source) else self.source


class _Outcome(NamedTuple):
    """How one contender did in one case."""

    value: float  # of the study's measure
    largest_cell: float = np.nan
    missed_count: bool = False  # whether the method made another number of cells than was asked for


@dataclass(frozen=True, eq=False, repr=False)
class Study(Summarized):
    """The outcome of `run_study`. Immutable.

    Attributes:
        measure: What the contenders are judged by.
        notes: What a reader should know about how the study ran.
    """

    _results: pd.DataFrame  # with the columns `CASE` as its index
    _largest: pd.DataFrame
    measure: str = "moves"
    _origin: str = "Table 7 as printed"
    problems: tuple[_Problem, ...] = ()
    notes: Notes = ()

    @staticmethod
    def printed() -> "Study":
        """The paper's own Table 7, to be viewed and scored like a fresh one."""
        table = paper.table7().assign(repetition=1).set_index(CASE)
        return Study(table, table)

    @property
    def results(self) -> pd.DataFrame:
        """One row per case, with a column of the measure for each contender."""
        return self._results.reset_index()

    @property
    def largest_cells(self) -> pd.DataFrame:
        """Like `results`, with the size of each contender's largest cell."""
        if not self.problems:
            raise InputError("The paper's shops were not published. Use run_study for fresh ones.")
        return self._largest.copy()

    @property
    def contenders(self) -> Names:
        """The names of the contenders."""
        return tuple(self._results)

    def shop(self, repetition: int = 1, problem: int | str = 1) -> Shop:
        """The shop behind one problem.

        Args:
            repetition: The number of the repetition, from 1.
            problem: The number of the problem, from 1, or the name of a shop of your own.
        """
        for each in self.problems:
            if each[:2] == (repetition, problem):
                return each.shop()
        raise InputError(
            f"The study has no shop for problem {problem!r} of repetition {repetition!r}. Choose "
            "one that `results` lists. The paper's own shops were not published."
        )

    def with_contender(self, name: str, moves: Callable) -> "Study":
        """The study with one more contender.

        Args:
            name: The contender's name, which heads its column.
            moves: A function from a shop and a cell count to a Design, or to its value by the
                study's measure.
        """
        return _entered(self, {name: Contender(method=moves)})

    def table(
        self, repetition: int = 1, first: str = "weighted", second: str = _RIVAL
    ) -> pd.DataFrame:
        """One repetition laid out like Table 7. As there, a star marks where `first` does worse.

        Args:
            repetition: The number of the repetition, from 1.
            first: The contender in the upper row of each problem.
            second: The contender in the lower row.
        """
        cases = self.results
        whole_number(repetition, "repetition", 1, cases["repetition"].max())
        stars = np.where(self._lead(first, second) < 0, "*", "")
        text = cases[[*dict.fromkeys([first, second])]].map(lambda x: f"{x:.{3 if x % 1 else 0}f}")
        text[first] += stars
        cases["size"] = cases["machines"].astype(str) + " × " + cases["parts"].astype(str)
        text.index = pd.MultiIndex.from_frame(cases[[*_PROBLEM, "size", "n_cells"]])
        long = text.loc[repetition].rename_axis(columns="contender").stack()
        wide = long.unstack(2, fill_value="").loc[long.index.droplevel(2).unique()]
        return wide.rename_axis(columns=f"cells (* {first} is worse)")

    def score(self, first: str | Iterable[str] = "weighted", second: str = _RIVAL) -> pd.DataFrame:
        """How some contenders do against another, by the study's measure.

        `better`, `equal` and `worse` are percentages of the cases. `saving` is the gain in percent
        of the rival's total. The `_low` and `_high` columns bound 95% bootstrap intervals, and
        `p_value` is from Wilcoxon's two-sided test. Both treat a whole problem as one trial,
        because its cases rise and fall together.

        Args:
            first: A contender's name, or several names. Each gets a row.
            second: The name of the rival.
        """
        names = [first] if isinstance(first, str) else _few(first, "first")
        rows = [self._score(name, second) for name in names]
        return pd.DataFrame(rows, names, pd.Index(_SCORES.split(), name=f"against {second}"))

    def ranks(self) -> pd.DataFrame:
        """Each contender's `mean` value and `mean_rank` over the problems, with the best first.

        `p_value` is from Friedman's test of whether the contenders differ at all, so it is the
        same in every row. It needs three contenders or more.
        """
        means = self._results.groupby(_PROBLEM).mean().round(DECIMALS)
        ranks = means.rank(axis=1, ascending=DIRECTIONS[self.measure] < 0)
        columns = ranks.to_numpy().T
        p_value = np.nan
        if len(columns) > 2:
            p_value = scipy.stats.friedmanchisquare(*columns).pvalue if np.ptp(columns) else 1
        table = pd.DataFrame({"mean": means.mean(), "mean_rank": ranks.mean(), "p_value": p_value})
        return table.sort_values("mean_rank", kind="stable")

    def outline(self) -> Summary:
        score = self.score([name for name in self.contenders if name != _RIVAL])
        columns = (
            "{0.Index}",
            "{0.better:.0f}% ({0.better_low:.0f} to {0.better_high:.0f})",
            "{0.equal:.0f}%",
            "{0.worse:.0f}%",
            "{0.saving:z.0f}% ({0.saving_low:z.0f} to {0.saving_high:z.0f})",
            "{0.p_value:.2g}",
        )
        rows = [[column.format(row) for column in columns] for row in score.itertuples()]
        notes = [
            "The 95% intervals in brackets and Wilcoxon's p count each problem as one trial. "
            "A p below 0.05 is seldom luck, and takes six problems or more."
        ]
        ranks = self.ranks()
        if len(ranks) > 2:
            order = "; ".join(f"{name} {rank:.2f}" for name, rank in ranks["mean_rank"].items())
            notes.append(
                f"Mean ranks, from the best: {order}. Friedman's p is {ranks['p_value'].max():.2g}."
            )
        measure = self.measure.replace("_", " ")
        return Summary(
            f"Study by {measure}: {counted(len(self._results), 'case')} from {self._origin}",
            (score.columns.name, "better", "equal", "worse", "gain", "p"),
            rows,
            [*notes, *self.notes],
        )

    def _lead(self, first: str, second: str) -> pd.Series:
        """By how much one contender beats another in each case."""
        ours, theirs = (
            self._results[choice(name, "contender", self.contenders)] for name in (first, second)
        )
        return (DIRECTIONS[self.measure] * (ours - theirs)).round(DECIMALS)

    def _score(self, first: str, second: str) -> list[float]:
        """A row of `score`."""
        lead = self._lead(first, second)
        by_case = {"better": lead > 0, "equal": lead == 0, "worse": lead < 0, "lead": lead}
        problems = pd.DataFrame(by_case).assign(rival=self._results[second]).groupby(_PROBLEM)

        # The first totals are those of all the problems, and the others those of resamples.
        sums = problems.sum().to_numpy(dtype=float)
        rng = np.random.default_rng(0)
        resamples = [rng.choice(sums, len(sums)).sum(axis=0) for _ in range(_RESAMPLES)]
        *counts, leads, rivals = np.transpose([sums.sum(axis=0), *resamples])
        better, equal, worse = 100 * np.divide(counts, sum(counts))
        saving = 100 * leads / np.where(rivals, rivals, 1)

        means = problems["lead"].mean().round(DECIMALS)
        p_value = scipy.stats.wilcoxon(means).pvalue if means.any() else 1
        shares = [better[0], equal[0], worse[0], *np.percentile(better, _INTERVAL)]
        return [*shares, saving[0], *np.percentile(saving, _INTERVAL), p_value]


def run_study(
    repetitions: int = 1,
    density: float = 0.2,
    seed: int = 0,
    weights: Sequence[float] = (0.1, 0.5, 0.9),
    sizes: Iterable[Sequence] | None = None,
    contenders: Mapping[str, Contender | Coefficient] | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    *,
    shops: Mapping[str, Shop] | None = None,
    n_cells: Any = None,
    measure: str = "moves",
) -> Study:
    """Repeat the paper's study, on fresh synthetic shops or on your own.

    Two contenders always take part, both by LCC: "weighted" and "gupta_seifoddini".

    Args:
        repetitions: How often to repeat the whole study, each time with other synthetic shops.
        density: The share of ones in each synthetic shop's matrix.
        seed: The same seed gives the same shops.
        weights: The weights of which "weighted" takes the best in each case.
        sizes: The synthetic problems, each as (machines, parts) or (machines, parts, cell counts).
            The default is the paper's 20 problems, which make 101 cases.
        contenders: Further contenders by name, or replacements for the two above. Each is a
            `Contender`, a coefficient or the name of a method.
        executor: A pool from `concurrent.futures` that shares out the problems. The results are
            the same without one.
        progress: Whether a long run shows a progress bar.
        shops: Your own shops by name, in place of the synthetic ones.
        n_cells: The numbers of cells to form in every shop, or a dict of them by the shop's name.
            The default is from 2 to half the machines, and at most 8.
        measure: What decides each case: "moves", or another name in `Design.measures`.

    >>> run_study(sizes=[(7, 11), (8, 12, [2, 4])]).results["n_cells"].tolist()
    [2, 3, 2, 4]
    """
    choice(measure, "measure", DIRECTIONS)
    field = {"weighted": Contender(weights=weights), _RIVAL: Contender(_RIVAL)}
    if contenders is not None:
        instance(contenders, "contenders", Mapping, "Give a dict like {'mine': my_coefficient}.")
        field |= {name: _contender(entry) for name, entry in contenders.items()}
    if executor is not None:
        instance(executor, "executor", Executor, "Give one from concurrent.futures, or None.")

    tried = "; ".join(
        f"{name} {list(entry.weights)}"
        for name, entry in field.items()
        if takes_weight(entry.coefficient) and entry.method in HIERARCHIES
    )
    notes = [f"Weights, of which the best counts in each case: {tried or 'none'}."]
    if shops is None:
        timed = any(entry.coefficient == "gupta_seifoddini_times" for entry in field.values())
        if timed:
            notes.append("Each operation has a synthetic time, from 1 to 10.")
        source = partial(_synthetic_shop, density, whole_number(seed, "seed"), timed)
        problems = _synthetic_problems(sizes, n_cells, density, source)
        origin = f"synthetic shops (density {density}, seed {seed}, repetitions {repetitions})"
    elif sizes is None and repetitions == 1:
        problems = _given_problems(shops, n_cells, measure)
        origin = counted(len(shops), "shop")
    else:
        raise InputError("`repetitions` and `sizes` are for synthetic shops. Omit them or `shops`.")
    _refuse_large(repetitions, problems, field)

    numbers = range(1, int(repetitions) + 1)
    problems = [each._replace(repetition=number) for number in numbers for each in problems]
    cases = pd.DataFrame([(*each[:4], n) for each in problems for n in each.counts], columns=CASE)
    study = Study(cases.set_index(CASE), cases, measure, origin, tuple(problems), tuple(notes))
    return _entered(study, field, executor.map if executor else map, progress)


def _entered(study: Study, field: _Field, run_each: Any = map, progress: bool = True) -> Study:
    """The study after these contenders have taken part in it too."""
    for name in field:
        if not isinstance(name, str) or name in CASE:
            raise InputError(f"A contender cannot be called {name!r}. Give it another name.")
    results = study.results
    largest = study.largest_cells
    notes = study.notes
    solved = []
    with ProgressBar(len(study.problems), "Running the study", progress) as bar:
        for columns in run_each(partial(_solve, field, study.measure), study.problems):
            solved.append(columns)
            bar.advance()
    for name, *columns in zip(field, *solved, strict=True):
        results[name], largest[name], missed = zip(*chain(*columns), strict=True)
        if any(missed):
            notes += (
                f"{name} missed the cell count in {sum(missed):,} of the cases. Average linkage "
                "then joined or split its cells to that count.",
            )
    return replace(study, _results=results.set_index(CASE), _largest=largest, notes=notes)


def _contender(entry: Contender | Coefficient) -> Contender:
    if isinstance(entry, Contender):
        return entry
    is_method = not callable(entry) and choice(entry, "One of contenders", _NAMES) in METHODS
    return Contender(method=entry) if is_method else Contender(entry)


def _solve(field: _Field, measure: str, problem: _Problem) -> list:
    """For each contender, its outcome in each case of a problem, at its best weight there."""

    def merit(outcome: _Outcome) -> Any:
        return -DIRECTIONS[measure] * outcome.value, outcome.largest_cell

    shop = problem.shop()
    columns = []
    for contender in field.values():
        tries = [_try(contender, w, shop, problem.counts, measure) for w in contender.weights]
        columns.append([min(outcomes, key=merit) for outcomes in zip(*tries, strict=True)])
    return columns


def _try(
    contender: Contender, weight: float, shop: Shop, counts: list[int], measure: str
) -> list[_Outcome]:
    """The outcome of one weight at each cell count."""
    similarity = similarity_values(shop, contender.coefficient, weight)

    def of_cells(count: int, cell: Ints, family: Ints | None = None) -> _Outcome:
        missed = len(set(cell)) != count
        if missed:  # fewer cells would have fewer moves, so the count is put right first
            head_start = (cell[:, None] == cell) * (np.ptp(similarity) + 1)
            cell = cut(linkage(similarity + head_start, "average"), count)
            family = None
        value = measured(measure, shop.arrays, cell, family)
        return _Outcome(value, np.bincount(cell).max(), missed)

    def of_result(count: int, result: Any) -> _Outcome:
        if isinstance(result, Design) and result.shop == shop:
            return of_cells(count, result.machine_cell, result.part_cell)
        if not is_number(result):
            raise InputError(
                "A contender's method must give a design of the shop that it gets, or a number."
            )
        if measure == "moves" and 0 < result < 1 and shop.arrays.whole:
            raise InputError(
                f"The study counts moves, and a contender gave {result:.3g}, which looks like an "
                "efficacy. Run the study with `measure='grouping_efficacy'`, or give the design."
            )
        return _Outcome(result)

    if callable(contender.method):
        return [of_result(count, contender.method(shop, count)) for count in counts]
    return [*map(of_cells, counts, cells_for_counts(shop, similarity, contender.method, counts))]


def _synthetic_shop(density: float, seed: int, timed: bool, problem: _Problem) -> Shop:
    """Each problem has a seed of its own, so the order of the work never matters."""
    seeds = np.random.SeedSequence([*problem[:2], seed])
    own_seed = int(seeds.generate_state(1, np.uint64)[0])
    return random_shop(problem.machines, problem.parts, density, own_seed, times=timed)


def _synthetic_problems(sizes: Any, n_cells: Any, density: float, source: Any) -> list[_Problem]:
    if sizes is None:
        printed = paper.table7().groupby(["problem", "machines", "parts"])["n_cells"]
        sizes = [(machines, parts, counts) for (_, machines, parts), counts in printed]
    problems = []
    for name, given in enumerate(_few(sizes, "sizes"), 1):
        size = _few(given, "sizes")
        if len(size) not in (2, 3):
            raise InputError(f"`sizes` holds {size}. Give (machines, parts), or add cell counts.")
        machines, parts, _ = check_size(whole_number(size[0], "machines", 2), size[1], density)
        counts = _counts(size[2] if size[2:] and n_cells is None else n_cells, name, machines)
        problems.append(_Problem(1, name, machines, parts, counts, source))
    return problems


def _given_problems(shops: Any, n_cells: Any, measure: str) -> list[_Problem]:
    instance(shops, "shops", Mapping, "Give a dict like {'our plant': shop}.")
    problems = []
    for name, shop in _few(shops.items(), "shops"):
        instance(shop, f"{name!r} in shops", Shop, "Make one with read_shop.")
        if measure.endswith("moves") and not shop.arrays.ordered:
            raise InputError(
                f"The shop {name!r} has only a 0/1 matrix, so its moves cannot be counted.",
                Change("set", "measure", ["grouping_efficacy"]),
            )
        machines = len(shop.machines)
        counts = _counts(n_cells, name, machines)
        problems.append(_Problem(1, name, machines, len(shop.parts), counts, shop))
    return problems


def _counts(given: Any, problem: int | str, machines: int) -> list[int]:
    """The numbers of cells for one problem."""
    if isinstance(given, Mapping):
        if problem not in given:
            raise InputError(f"`n_cells` has nothing for {problem!r}. Name every shop in it.")
        given = given[problem]
    if given is None:
        given = range(2, np.clip(machines // 2, 2, _MOST_CELLS) + 1)
    counts = [given] if is_number(given) else _few(given, "n_cells")
    why = f", the number of machines in problem {problem!r}"
    return sorted({whole_number(count, "n_cells", 1, machines, why) for count in counts})


def _few(values: Any, name: str) -> list:
    """A list that is neither empty nor too long."""
    items = as_list(values, name, "[first, second]")
    if not 0 < len(items) <= MAX_LISTED:
        raise InputError(f"`{name}` is empty or too long. Give 1 to {MAX_LISTED:,} items.")
    return items


def _refuse_large(repetitions: int, problems: list[_Problem], field: _Field) -> None:
    """Refuse a study that would run for hours, or fail on the way."""
    tries = sum(len(contender.weights) for contender in field.values())
    work = tries * sum(
        machines * (machines + parts) + _DESIGN_WORK * len(counts)
        for _, _, machines, parts, counts, _ in problems
    )
    if work > MAX_WORK:
        raise InputError("Even one repetition is too large. Give smaller sizes, or fewer weights.")
    whole_number(repetitions, "repetitions", 1, MAX_WORK // work, ", the limit for these sizes")
    for contender in field.values():
        if not callable(contender.method):
            check_method(contender.method, max(problem.machines for problem in problems))
