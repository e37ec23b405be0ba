"""Whether a part's rows are one route, or work orders, revisions or alternatives to keep apart."""

import re
from dataclasses import dataclass
from itertools import pairwise
from unicodedata import normalize

import numpy as np
import pandas as pd

from ....errors import InputError
from ....messages import Change, Do
from ....shop.names import natural_order
from ....shop.operations import Floats, Ints
from ....wording import listing
from .. import headers
from ..headers import Wanted
from ..state import Reading
from ..table import Table, text_of
from .found import Routes
from .groups import by_key, changes, from_above, in_file_order, pair_codes, varies

UNNAMED_ROUTE = "main"

_MOST = 0.75  # the share of groups that must show a sign before it counts
_NEARLY_ALL = 0.9
_MOST_TIES_LEFT = 0.1  # a column explains repeated steps if it leaves at most this share of them
_ROWS_COMPARED = 5000  # the routes in this many rows show whether groups repeat each other's work
_MOST_GROUPS_SHOWN = 9


def find_routes(
    table: Table, part: Ints, steps: Floats | None, wanted: Wanted, reading: Reading
) -> tuple[Ints, Routes | None]:
    """Each row's route: by the column of alternatives, or a new one where the steps start again."""
    if "alternative" in reading.columns:
        return routes_by(table, reading.columns["alternative"], part, sort=not reading.saved)
    if wanted.get("alternative") is not True or steps is None:
        return part, None
    rows = in_file_order(part).rows
    is_new_part = np.diff(part[rows], prepend=-1) > 0
    starts_again = np.diff(steps[rows], prepend=0) <= 0
    starts = is_new_part | starts_again
    owner = part[rows][starts]
    number = np.arange(len(owner)) - np.searchsorted(owner, owner) + 1
    routes = list(zip(owner.tolist(), map(str, number.tolist()), strict=True))
    return (starts.cumsum() - 1)[np.argsort(rows)], routes


def routes_by(table: Table, column: int, part: Ints, sort: bool = False) -> tuple[Ints, Routes]:
    """Each row's route, by a column of names. `sort` puts names like 2 or B in their order."""
    label, names = table.names(column)
    if sort:
        same, plain = pd.factorize(np.array([normalize("NFKC", name) for name in names], object))
        label = np.append(same, -1)[label]
        names = plain.tolist()
    is_a_series = len({re.sub(r"\d+|^[A-Za-z]$", "", name) for name in names}) == 1
    rank = np.argsort(natural_order(["", *names])) if sort and is_a_series else None
    names = [UNNAMED_ROUTE, *names]
    label = from_above(label, part) + 1

    route, pairs = pd.factorize(part * len(names) + label)
    owner, label = np.divmod(pairs, len(names))
    order = np.arange(len(pairs)) if rank is None else np.argsort(rank[label], kind="stable")
    routes = zip(owner[order].tolist(), label[order].tolist(), strict=True)
    return np.argsort(order)[route], [(k, names[n]) for k, n in routes]


def route_columns(table: Table, reading: Reading) -> list[int]:
    """The columns that name routes: the one in use, or else those whose titles say so."""
    if "alternative" in reading.columns:
        return [reading.columns["alternative"]]
    return [c for c in reading.free(table) if headers.hints(table.header[c], "route", "revision")]


def join_route_names(table: Table, part: Ints, steps: Floats | None, reading: Reading) -> Table:
    """Warn of a part whose route is called both "MAIN" and "main".

    If the steps under the two names do not overlap, they are one route, and the table that is
    returned spells its name in one way.
    """
    for column in [] if reading.verbatim else route_columns(table, reading):
        index, values, _ = table.distinct(column)
        names = np.array([*map(text_of, values), ""], dtype=object)
        spelling = pd.factorize(np.array(list(map(headers.without_spacing, names)), object))[0]
        index = from_above(index, part) % len(names)
        route = pair_codes(part, spelling[index])
        first_row = np.unique(route, return_index=True)[1][route]
        differs = np.flatnonzero(index != index[first_row])
        if not len(differs):
            continue
        rows = [first_row[differs[0]], differs[0]]
        is_one_route = steps is not None and not len(by_key(route, steps).tied)
        fact = (
            f"the route names {' and '.join(map(repr, names[index[rows]]))} differ only in case "
            f"or spacing, and are {'read as one route' if is_one_route else 'kept apart'}."
        )
        reading.suspect(table.error(rows, column, fact, Do("Spell each route's name in one way.")))
        if is_one_route:
            table = table.with_texts((differs, column), names[index[first_row[differs]]].tolist())
    return table


@dataclass(frozen=True)
class PartRows:
    """A table's rows as they are about to be read, each part's rows as one route."""

    part: Ints  # of each row
    names: list[str]  # of the parts
    machine: Ints | None  # of each row; None if each row is a whole route
    steps: Floats | None  # the step number of each row
    order: Ints  # the rows, part by part, in the order of the routing


def name_split(table: Table, rows: PartRows, reading: Reading) -> None:
    """Find an unused column that splits a part's rows into separate routes.

    If its title calls it the route, it is used. Otherwise the user is told of it: by a refusal if
    the rows cannot be one route, and by a warning if they could be.
    """
    free = [c for c in reading.free(table) if table.header[c] and varies(table, c, rows.part)]
    splits = [_Split(table, column, rows) for column in free]
    if reading.bookings:  # a worker or a shift may come and go, but an order stays with its part
        splits = [split for split in splits if split.is_titled or split.is_nested]
    splits = sorted((split for split in splits if split.shared.any()), key=_Split.rank)
    for split in splits:
        if split.separates_routes():
            if not split.names_routes():
                raise split.fault("has more than one routing", reading)
            reading.columns["alternative"] = split.column
            return
    for split in splits:
        if split.may_separate_routes():
            reading.doubt(split.fault("is read as one routing, but may have several", reading))
            return


class _Split:
    """The groups into which a column cuts the parts' rows."""

    def __init__(self, table: Table, column: int, rows: PartRows) -> None:
        self.table = table
        self.column = column
        self.rows = rows
        n_values = len(table.values)
        label = from_above(table.codes[:, column] - 1, rows.part)[rows.order] + 1
        self.group, pairs = pd.factorize(rows.part[rows.order] * n_values + label)
        self.owner, self.label = np.divmod(pairs, n_values)  # of each group
        self.shared = np.bincount(self.owner)[self.owner] > 1  # its part has another group too
        # Like an order's number, each value belongs to one part.
        n_labels = len(pd.unique(self.label))
        self.is_nested = bool(self.label.all()) and n_labels >= _NEARLY_ALL * len(self.label)

    def says(self, *kinds: str) -> bool:
        return headers.hints(self.table.header[self.column], *kinds)

    @property
    def is_titled(self) -> bool:
        return self.says("route", "revision", "work order")

    def rank(self) -> tuple[bool, bool, bool, int]:
        """Sorts the likeliest column first."""
        return not self.says("route"), not self.is_titled, not self.is_nested, len(self.owner)

    def share_of_routes(self) -> float:
        """The share of groups that visit several machines, as a route does."""
        if self.rows.machine is None:
            return 1.0
        n_machines = self.rows.machine.max() + 1
        visits = pd.unique(self.group * n_machines + self.rows.machine[self.rows.order])
        return float((np.bincount(visits // n_machines) > 1)[self.shared].mean())

    def names_routes(self) -> bool:
        """Whether the column can be used unasked, as "Route" can where its groups are routes."""
        return self.says("route") and self.share_of_routes() >= 0.5

    def separates_routes(self) -> bool:
        """Whether the groups are surely routes of their own."""
        steps = self.rows.steps
        n_ties = 0 if steps is None else len(by_key(self.rows.part, steps).tied)
        if steps is not None and n_ties:
            return self._explains_repeated_steps(steps, n_ties)
        if self.says("route"):
            return True
        share = self.share_of_routes()
        if share < 0.5 or self.rows.machine is None:
            return False
        if steps is None:
            return self.is_titled or (share > 0.5 and self._repeats_work())
        return self._steps_count_rows(steps) and self._repeats_work()

    def may_separate_routes(self) -> bool:
        """Whether the groups look like routes, although no step is there twice.

        Example: version 1 has the steps 10 and 30, and version 2 has the steps 12 and 32.
        """
        if self.rows.steps is None or self.rows.machine is None:
            return False
        if self.share_of_routes() < _MOST:
            return False
        return self.is_titled or self._starts_again(self.rows.steps) or self._are_rare_twins()

    def _explains_repeated_steps(self, steps: Floats, n_ties: int) -> bool:
        """Example: a part has the steps 10, 20, 10, 20, and the column has A, A, B, B."""
        left = len(by_key(self.group, steps[self.rows.order]).tied)
        if left > _MOST_TIES_LEFT * n_ties:
            return False
        return self.is_titled or self.share_of_routes() >= 0.5

    def _steps_count_rows(self, steps: Floats) -> bool:
        """Whether the steps are only a running number, which does not start again for each part."""
        has_several_parts = len(self.rows.names) > 1
        return len(np.unique(steps)) == len(steps) and (has_several_parts or self.is_titled)

    def _starts_again(self, steps: Floats) -> bool:
        """Whether each group stands in one block of the file, where the steps fall back."""
        group = np.empty_like(self.group)
        group[self.rows.order] = self.group
        is_new_group = changes(self.rows.part, group) != 0
        falls = changes(self.rows.part, steps) < 0
        n_later_groups = len(self.owner) - len(np.unique(self.owner))
        return bool(is_new_group.sum() == n_later_groups and (falls == is_new_group).all())

    def _are_rare_twins(self) -> bool:
        """Whether a few parts have a second group that goes over the same ground as the first.

        A shift or a worker would change within most parts, and the stages of one long route would
        follow each other.
        """
        n_rows = np.bincount(self.group)
        n_whole_parts = ((n_rows > 1) & ~self.shared).sum()
        operations = self._operations()
        if n_whole_parts < operations["part"].nunique() or operations.duplicated().any():
            return False
        if self._steps_are_even():
            return False
        if not _are_interleaved(operations) or not self._share_machines():
            return False
        return all(_are_alike(*pair) for pair in _neighbouring_routes(operations))

    def _steps_are_even(self) -> bool:
        """Whether the parts with several groups count 10, 20, 30 through all of them."""
        assert self.rows.steps is not None
        rows = self.rows.order[self.shared[self.group]]
        return len(set(changes(self.rows.part[rows], self.rows.steps[rows]))) == 1

    def _operations(self) -> pd.DataFrame:
        """The group, machine and part of the rows of those parts that have several groups."""
        assert self.rows.machine is not None
        machine = self.rows.machine[self.rows.order]
        columns = {"group": self.group, "machine": machine, "part": self.owner[self.group]}
        return pd.DataFrame(columns)[self.shared[self.group]]

    def _share_machines(self) -> bool:
        """Whether most groups have a machine that another group of their part has too."""
        visits = self._operations().drop_duplicates()
        again = visits.duplicated(["part", "machine"], keep=False)
        return bool(again.groupby(visits["group"]).any().mean() >= _MOST)

    def _repeats_work(self) -> bool:
        """Whether a part's groups go over the same ground, where shifts would follow each other."""
        operations = self._operations()
        is_interleaved = _are_interleaved(operations)
        if self.is_nested:
            return is_interleaved or self._share_machines()
        pairs = _neighbouring_routes(operations)
        if not is_interleaved:
            return bool(np.mean([_are_alike(*pair) for pair in pairs]) >= _MOST)
        # A row for the set-up and one for the run of each operation do no harm.
        stays = (operations["machine"].diff() == 0).mean() >= 0.45 and self.shared.mean() >= 0.8
        start_alike = np.mean([one[0] == other[0] for one, other in pairs]) >= _NEARLY_ALL
        return bool(start_alike and not stays)

    def fault(self, finding: str, reading: Reading) -> InputError:
        """The message that names this column, and the ways to use it."""
        title = self.table.header[self.column]
        part_title = self.table.header[reading.columns["part"]]
        part = self.owner[self.shared.argmax()]
        groups = np.flatnonzero(self.owner == part)[:_MOST_GROUPS_SHOWN]
        first_rows = [self.rows.order[(self.group == group).argmax()] for group in groups]
        labels = [text_of(value) for value in self.table.values[self.label[groups]]]

        as_part = title if self.is_nested else (part_title, title)
        remedies = [
            Change("set", "alternative", [title], "to read them as routes to choose from"),
            Change("set", "part", [as_part], "to read each as a part of its own"),
        ]
        if self.says("work order") or (self.is_nested and not self.is_titled):
            remedies.reverse()
        if "machine" in reading.columns:
            remedies.append(Change("set", "alternative", [False], "if they are one route"))
        return self.table.error(
            sorted(first_rows),
            self.column,
            f"part {self.rows.names[part]!r} {finding}, and this column tells them apart "
            f"({listing(labels, 3, quote=True)}), as for work orders, revisions or alternative "
            "machines.",
            *remedies,
        )


def _are_interleaved(operations: pd.DataFrame) -> bool:
    """Whether any group comes again after another group has begun."""
    n_runs = (operations["group"].diff() != 0).sum()
    return bool(n_runs > operations["group"].nunique())


def _neighbouring_routes(operations: pd.DataFrame) -> list[tuple[tuple[int, ...], ...]]:
    """The machines of each two groups that follow each other within a part."""
    last_part = operations["part"].iloc[:_ROWS_COMPARED].max()
    sample = operations[operations["part"] <= last_part]
    routes = sample.groupby(["part", "group"])["machine"].agg(tuple).items()
    return [
        (one, other)
        for ((part, _), one), ((next_part, _), other) in pairwise(routes)
        if part == next_part
    ]


def _are_alike(one: tuple[int, ...], other: tuple[int, ...]) -> bool:
    """Whether two routes start or end alike, or are equally long and agree in some step."""
    if one[0] == other[0] or one[-1] == other[-1]:
        return True
    return len(one) == len(other) and any(a == b for a, b in zip(one, other, strict=True))
