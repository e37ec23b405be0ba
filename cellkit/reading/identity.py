"""Whether a part's rows are one route, or work orders, revisions or alternatives to keep apart."""

import re

import numpy as np
import pandas as pd

from ..errors import InputError
from ..shop.names import natural_order
from ..shop.operations import Floats, Ints
from . import headers
from .order import by_key
from .table import Table
from .values import Reading

Routes = list[tuple[int, str]] | None  # the part and the name of each

_NUMBER = "(no|nr|num|number|id|name|code)?"
_ROUTE = re.compile(rf"(alt|alternat(e|ive)|(alt|alternat(e|ive))?rout(e|ing)){_NUMBER}")
_REVISION = re.compile(rf"altern|varia|revis|versi|^(rev|ver|plan){_NUMBER}$|대체|버전")
_WORK_ORDER = re.compile(rf"(order|auftrag|^(wo|mo|job|lot|batch|case|serial)){_NUMBER}$")


def from_above(index: Ints, group: Ints | None = None) -> Ints:
    """`index` with each −1 replaced by what stands above it, within a run of one group."""
    own = index >= 0 if group is None else (index >= 0) | (np.diff(group, prepend=-1) != 0)
    return index[np.maximum.accumulate(np.where(own, np.arange(len(index)), 0))]


def routes_by(table: Table, column: int, part: Ints) -> tuple[Ints, Routes]:
    """Each row's route, by a column of names. Those like 2 or B are sorted, others stay in turn."""
    label, names = table.names(column)
    label, names = from_above(label, part) + 1, ["main", *names]
    route, pairs = pd.factorize(part * len(names) + label)
    owner, label = np.divmod(pairs, len(names))
    order = np.arange(len(pairs))
    if len({re.sub(r"\d+|^[A-Za-z]$", "", name) for name in names[1:]}) == 1:
        order = np.argsort(np.argsort(natural_order(["", *names[1:]]))[label], kind="stable")
    routes = zip(owner[order].tolist(), label[order].tolist(), strict=True)
    return np.argsort(order)[route], [(k, names[n]) for k, n in routes]


def routes_in_turn(part: Ints, steps: Floats) -> tuple[Ints, Routes]:
    """Each row's route, where another starts whenever a part's step numbers do not rise."""
    rows = np.argsort(part, kind="stable")
    starts = (np.diff(part[rows], prepend=-1) > 0) | (np.diff(steps[rows], prepend=0) <= 0)
    owner = part[rows][starts]
    number = np.arange(len(owner)) - np.searchsorted(owner, owner) + 1
    routes = list(zip(owner.tolist(), map(str, number.tolist()), strict=True))
    return (starts.cumsum() - 1)[np.argsort(rows)], routes


class Split:
    """The groups into which a column cuts the parts' rows. `rows` has those in routing order."""

    def __init__(self, table: Table, column: int, part: Ints, rows: Ints) -> None:
        self.table, self.column, self.rows = table, column, rows
        label = from_above(table.codes[:, column] - 1, part)[rows] + 1
        self.group, pairs = pd.factorize(part[rows] * len(table.values) + label)
        self.owner, label = np.divmod(pairs, len(table.values))
        self.shares = np.bincount(self.owner)[self.owner] > 1  # its part, with another group
        # Like an order's number, each value belongs to one part.
        self.nested = bool(label.all()) and len(pd.unique(label)) >= 0.9 * len(label)
        key = headers.key(table.header[column])
        self.says_route = bool(_ROUTE.fullmatch(key))
        self.said = self.says_route or bool(_REVISION.search(key) or _WORK_ORDER.search(key))
        self.orders = bool(_WORK_ORDER.search(key)) or (self.nested and not self.said)

    def long(self, machine: Ints) -> float:
        """The share of the groups that visit several machines, as a route does."""
        visits = pd.unique(self.group * (machine.max() + 1) + machine[self.rows])
        return float((np.bincount(visits // (machine.max() + 1)) > 1)[self.shares].mean())

    def repeats_work(self, machine: Ints) -> bool:
        """Whether a part's groups go over the same ground, where shifts would follow each other."""
        frame = pd.DataFrame({"group": self.group, "machine": machine[self.rows]})
        frame = frame.assign(part=self.owner[self.group])[self.shares[self.group]]
        if self.nested:
            visits = frame.drop_duplicates()
            again = visits.duplicated(["part", "machine"], keep=False)
            return bool(again.groupby(visits["group"]).any().mean() >= 0.75)
        ends = frame.groupby("group").agg(["first", "last"])
        part, ends = ends["part", "first"], ends["machine"]
        same = (ends == ends.groupby(part).transform("first"))[part.duplicated()]
        if (frame["group"].diff() != 0).sum() == len(ends):  # one after the other
            return bool(same.any(axis=1).mean() >= 0.75)
        # Interleaved. A row for the start and one for the end of each operation do no harm.
        stays = (frame["machine"].diff() == 0).mean()
        return bool(same["first"].mean() >= 0.9 and (stays < 0.45 or self.shares.mean() < 0.8))

    def refusal(self, parts: list[str], reading: Reading) -> InputError:
        """The error that names this column, and the ways to use it."""
        title, own = (self.table.header[c] for c in (self.column, reading.columns["part"]))
        k = self.owner[self.shares.argmax()]
        firsts = [
            self.rows[(self.group == g).argmax()] for g in np.flatnonzero(self.owner == k)[:9]
        ]
        as_part = title if self.nested else (own, title)
        ways = [
            ("part", as_part, "to read each as a part of its own"),
            ("alternative", title, "to read them as routes to choose from"),
        ][:: 1 if self.orders else -1]
        passes = ", or ".join(f"{name}={value!r} {what}" for name, value, what in ways)
        remedies: dict[str, list[object]] = {name: [value] for name, value, _ in ways}
        if len(self.group) > len(self.owner) or "machine" in reading.columns:
            passes += ", or alternative=False if they are one route"
            remedies["alternative"].append(False)
        return self.table.error(
            sorted(firsts),
            self.column,
            f"part {parts[k]!r} has more than one routing, and this column tells them apart, as "
            f"for work orders, revisions or alternative machines. Pass {passes}.",
            **remedies,
        )


def splits(table: Table, part: Ints, rows: Ints, reading: Reading) -> list[Split]:
    """The unused columns that cut some part's rows into groups, the likeliest first."""
    one, found = np.zeros(part.max() + 1, dtype=np.intp), []
    for column in set(range(table.width)) - set(reading.columns.values()):
        one[part] = table.codes[:, column]
        if table.header[column] and (one[part] != table.codes[:, column]).any():
            found.append(Split(table, column, part, rows))
    found = [split for split in found if split.shares.any()]
    return sorted(found, key=lambda s: (not s.says_route, not s.said, not s.nested, len(s.owner)))


def telling_split(
    table: Table, part: Ints, machine: Ints, rows: Ints, steps: Floats | None, reading: Reading
) -> Split | None:
    """The column that tells a part's routes apart, by their step numbers or by their machines."""
    found = splits(table, part, rows, reading)
    ties = len(by_key(part, steps)[1]) if found and steps is not None else 0
    for split in found:
        if steps is not None and ties:
            left = len(by_key(split.group, steps[rows])[1])
            tells = left <= ties / 10 and (split.said or split.long(machine) >= 0.5)
        elif split.says_route or split.long(machine) < 0.5:
            tells = split.says_route
        elif steps is None:
            tells = split.said or split.repeats_work(machine)
        else:  # steps that never repeat are one route, unless they count through the whole file
            tells = len(np.unique(steps)) == len(steps) and split.repeats_work(machine)
        if tells:
            return split
    return None
