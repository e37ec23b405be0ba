"""Whether a part's rows are one route, or work orders, revisions or alternatives to keep apart."""

import re
from functools import partial
from itertools import pairwise
from operator import eq
from unicodedata import normalize

import numpy as np
import pandas as pd

from ...errors import InputError
from ...shop.names import natural_order
from ...shop.operations import Floats, Ints
from .. import headers
from ..headers import Wanted
from ..table import Table
from ..values import Reading
from .order import by_key, varies

Routes = list[tuple[int, str]] | None  # the part and the name of each


def from_above(index: Ints, group: Ints | None = None) -> Ints:
    """`index` with each −1 replaced by what stands above it, within a run of one group."""
    own = index >= 0 if group is None else (index >= 0) | (np.diff(group, prepend=-1) != 0)
    return index[np.maximum.accumulate(np.where(own, np.arange(len(index)), 0))]


def find_routes(
    table: Table, part: Ints, steps: Floats | None, wanted: Wanted, reading: Reading
) -> tuple[Ints, Routes]:
    """Each row's route: by the column of alternatives, or a new one where the steps start again."""
    if "alternative" in reading.columns:
        return routes_by(table, reading.columns["alternative"], part, not reading.saved)
    if wanted.get("alternative") is not True or steps is None:
        return part, None
    rows = np.argsort(part, kind="stable")
    starts = (np.diff(part[rows], prepend=-1) > 0) | (np.diff(steps[rows], prepend=0) <= 0)
    owner = part[rows][starts]
    number = np.arange(len(owner)) - np.searchsorted(owner, owner) + 1
    routes = list(zip(owner.tolist(), map(str, number.tolist()), strict=True))
    return (starts.cumsum() - 1)[np.argsort(rows)], routes


def routes_by(table: Table, column: int, part: Ints, sort: bool = False) -> tuple[Ints, Routes]:
    """Each row's route, by a column of names. `sort` puts names like 2 or B in their order."""
    label, names = table.names(column)
    if sort:
        same, plain = pd.factorize(np.array([normalize("NFKC", name) for name in names], object))
        label, names = np.append(same, -1)[label], plain.tolist()
    label, names = from_above(label, part) + 1, ["main", *names]
    route, pairs = pd.factorize(part * len(names) + label)
    owner, label = np.divmod(pairs, len(names))
    order = np.arange(len(pairs))
    if sort and len({re.sub(r"\d+|^[A-Za-z]$", "", name) for name in names[1:]}) == 1:
        order = np.argsort(np.argsort(natural_order(["", *names[1:]]))[label], kind="stable")
    routes = zip(owner[order].tolist(), label[order].tolist(), strict=True)
    return np.argsort(order)[route], [(k, names[n]) for k, n in routes]


def name_split(
    table: Table,
    part: Ints,
    parts: list[str],
    machine: Ints | None,
    rows: Ints,
    steps: Floats | None,
    reading: Reading,
) -> None:
    """Find the column that tells a part's routes apart. Use it if it says so, or else name it.

    `rows` are in routing order. Without a `machine` for each, a row is a whole route.
    """
    free = [c for c in reading.free(table) if table.header[c] and varies(table, c, part)]
    splits = [split for c in free if (split := _Split(table, c, part, rows)).shares.any()]
    splits.sort(key=lambda s: (not s.says_route, not s.said, not s.nested, len(s.owner)))
    ties = len(by_key(part, steps)[1]) if splits and steps is not None else 0
    for split in splits:
        long = 1.0 if machine is None else split.long(machine)
        if steps is not None and ties:
            left = len(by_key(split.group, steps[rows])[1])
            tells = left <= ties / 10 and (split.said or long >= 0.5)
        elif split.says_route or long < 0.5 or machine is None:
            tells = split.says_route
        elif steps is None:
            tells = split.said or (long > 0.5 and split.repeats_work(machine))
        else:  # steps that never repeat are one route, unless they count through the whole file
            tells = len(np.unique(steps)) == len(steps) and split.repeats_work(machine)
        if tells and not (split.says_route and long > 0.5):
            raise split.refusal(parts, reading)
        if tells:
            reading.columns["alternative"] = split.column
            return


class _Split:
    """The groups into which a column cuts the parts' rows."""

    def __init__(self, table: Table, column: int, part: Ints, rows: Ints) -> None:
        self.table, self.column, self.rows = table, column, rows
        label = from_above(table.codes[:, column] - 1, part)[rows] + 1
        self.group, pairs = pd.factorize(part[rows] * len(table.values) + label)
        self.owner, label = np.divmod(pairs, len(table.values))
        self.shares = np.bincount(self.owner)[self.owner] > 1  # its part, with another group
        # Like an order's number, each value belongs to one part.
        self.nested = bool(label.all()) and len(pd.unique(label)) >= 0.9 * len(label)
        says = partial(headers.hints, table.header[column])
        self.says_route = says("route")
        self.said = says("route") or says("revision") or says("work order")
        self.orders = says("work order") or (self.nested and not self.said)

    def long(self, machine: Ints) -> float:
        """The share of groups that visit several machines, as a route does."""
        visits = pd.unique(self.group * (machine.max() + 1) + machine[self.rows])
        return float((np.bincount(visits // (machine.max() + 1)) > 1)[self.shares].mean())

    def repeats_work(self, machine: Ints) -> bool:
        """Whether a part's groups go over the same ground, where shifts would follow each other."""
        frame = pd.DataFrame({"group": self.group, "machine": machine[self.rows]})
        frame = frame.assign(part=self.owner[self.group])[self.shares[self.group]]
        interleaved = (frame["group"].diff() != 0).sum() > frame["group"].nunique()
        if self.nested:
            visits = frame.drop_duplicates()
            again = visits.duplicated(["part", "machine"], keep=False)
            return bool(interleaved or again.groupby(visits["group"]).any().mean() >= 0.75)
        sample = frame[frame["part"] <= frame["part"].iloc[:5000].max()]
        routes = sample.groupby(["part", "group"])["machine"].agg(tuple).items()
        pairs = [(a, b) for ((p, _), a), ((q, _), b) in pairwise(routes) if p == q]
        if interleaved:  # a row for the start and one for the end of each operation do no harm
            stays = (frame["machine"].diff() == 0).mean() >= 0.45 and self.shares.mean() >= 0.8
            return bool(np.mean([a[0] == b[0] for a, b in pairs]) >= 0.9 and not stays)
        alike = [
            a[0] == b[0] or a[-1] == b[-1] or (len(a) == len(b) and any(map(eq, a, b)))
            for a, b in pairs
        ]
        return bool(np.mean(alike) >= 0.75)

    def refusal(self, parts: list[str], reading: Reading) -> InputError:
        """The error that names this column, and the ways to use it."""
        title, own = (self.table.header[c] for c in (self.column, reading.columns["part"]))
        k = self.owner[self.shares.argmax()]
        firsts = [(self.group == g).argmax() for g in np.flatnonzero(self.owner == k)[:9]]
        ways = [
            ("part", title if self.nested else (own, title), "to read each as a part of its own"),
            ("alternative", title, "to read them as routes to choose from"),
        ][:: 1 if self.orders else -1]
        passes = ", or ".join(f"{name}={value!r} {what}" for name, value, what in ways)
        remedies: dict[str, list[object]] = {name: [value] for name, value, _ in ways}
        if "machine" in reading.columns:
            passes += ", or alternative=False if they are one route"
            remedies["alternative"].append(False)
        return self.table.error(
            sorted(self.rows[firsts]),
            self.column,
            f"part {parts[k]!r} has more than one routing, and this column tells them apart, as "
            f"for work orders, revisions or alternative machines. Pass {passes}.",
            **remedies,
        )
