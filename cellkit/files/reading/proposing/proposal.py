"""The likeliest way to read a file, found by trying the ranked columns on it.

A trial that is refused is tried again with the first remedy that the refusal offers. So a proposal
knows no rules of its own about routes, bookings or decimal marks, and its call is known to work.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ....errors import InputError
from ....shop.shop import Shop
from ....wording import counted
from .. import headers
from ..finding import find_table
from ..header_rows import holds_titles, with_header
from ..headers import UnclearColumns
from ..layouts.quantities import is_demand_title
from ..preview import Preview, preview
from ..request import ROLES, make_request
from ..source import Book
from ..stages import opened
from ..state import Reading
from ..table import Table, text_of
from .extras import find_extras
from .ranking import Candidate, rank_readings

Arguments = dict[str, Any]

_MOST_CANDIDATES_TRIED = 3
_MOST_REMEDIES = 6  # that are followed in turn for one candidate
_MOST_SHEETS = 20
_CLOSE = 6  # a reading is among the choices if it is within this many points of the best
# The arguments that are proposed where a message offers them. Others, such as `verbatim`, would
# only pass over a fault in the file.
_FOR_A_WARNING = ("bookings", "order", "start", "time_per")
_FOR_A_FORMAT = ("decimal", "dayfirst", "separator")
_FOR_A_REFUSAL = (
    *_FOR_A_FORMAT,
    *("part", "machine", "routing", "order", "alternative", "quantity", "quantities"),
    *("bookings", "start", "skip_blank_machines"),
)
_NOT_BOTH = {"time": "start", "setup": "start", "start": "time"}  # the first is not added to these


@dataclass(frozen=True)
class Proposal:
    """The likeliest way to read a file, for the user to confirm.

    Attributes:
        arguments: The arguments of `read_shop` for this reading: the user's, and those proposed.
        guessed: The names of the arguments that are proposed.
        choices: For each argument that names a column, the likely headers, the likeliest first.
        preview: What these arguments give: the first rows, the shop and its warnings, or a refusal.
    """

    arguments: Mapping[str, Any]
    guessed: tuple[str, ...]
    choices: Mapping[str, tuple[str, ...]]
    preview: Preview = field(repr=False)

    @property
    def shop(self) -> Shop | None:
        """The shop, or None if no way to read the file was found."""
        return self.preview.shop

    @property
    def columns(self) -> dict[str, Any]:
        """The header for each argument whose column is used, whether it is named or not."""
        seen = self.preview
        used = {role: seen.header[c] for c, role in seen.roles.items() if role in ROLES}
        named = {role: self.arguments.get(role) for role in ROLES}
        return used | {role: name for role, name in named.items() if name and name is not True}

    @property
    def counts(self) -> str:
        """The size of the shop in words, or "" if there is none."""
        if self.shop is None:
            return ""
        machines = counted(len(self.shop.machines), "machine")
        parts = counted(len(self.shop.parts), "part")
        return f"{machines}, {parts} and {counted(self.shop.n_operations, 'operation')}"

    def routings(self, n: int = 3) -> dict[str, tuple[str, ...]]:
        """The machines of `n` typical parts. They are in order, unless the file is a 0/1 matrix."""
        if self.shop is None:
            return {}
        arrays = self.shop.arrays
        lengths = np.bincount(arrays.part, minlength=len(self.shop.parts))
        usual = max(np.ceil(np.median(lengths)), 2)
        typical = np.sort(np.argsort(abs(lengths - usual), kind="stable")[:n])
        machines = np.array(self.shop.machines, dtype=object)
        return {
            self.shop.parts[part]: tuple(machines[arrays.machine[arrays.part == part]])
            for part in typical
        }

    def call(self, path: str | None = None) -> str:
        """The call of `read_shop` to paste. Without a `path`, the file is called `file`."""
        arguments = [f"{name}={_code(name, value)}" for name, value in self.arguments.items()]
        source = "file" if path is None else repr(path)
        return f"ck.read_shop({', '.join([source, *arguments])})"


def _code(name: str, value: Any) -> str:
    """An argument's value as Python code. A table is called by the argument's name."""
    if hasattr(value, "__fspath__"):
        return repr(str(value))
    return repr(value) if isinstance(value, str | int | tuple | list | dict) else name


class _Trial(NamedTuple):
    """Some arguments, and what they give."""

    arguments: Arguments
    seen: Preview


def propose(source: Any, n_rows: int = 8, **arguments: Any) -> Proposal:
    """The likeliest way to read a file. This neither raises an `InputError` nor warns.

    Args:
        source: Whatever `read_shop` takes, or a book that is already open.
        n_rows: How many rows the preview shows.
        arguments: The arguments of `read_shop` that are settled. They are never changed.

    Example:
        >>> rows = ["Díl;Stroj;Kusů", "Čep;Pila;90", "Čep;Lis;90", "Osa;Pila;400", "Osa;Fréza;400"]
        >>> proposal = propose("\\n".join(rows).encode())
        >>> proposal.call("díly.csv")
        "ck.read_shop('díly.csv', part='Díl', machine='Stroj', quantity='Kusů')"
        >>> proposal.counts, proposal.routings(1)
        ('3 machines, 2 parts and 4 operations', {'Osa': ('Pila', 'Fréza')})
    """
    given = {name: value for name, value in arguments.items() if value is not None}
    request = make_request(given)
    try:
        is_open = isinstance(source, Book)
        book = source if is_open else opened(source, request.wanted, request.reading)
    except InputError:
        return Proposal(given, (), {}, preview(source, n_rows, **given))
    return _Search(book, given, n_rows).run()


class _Search:
    """The trials on one file."""

    def __init__(self, book: Book, given: Arguments, n_rows: int) -> None:
        self.book = book
        self.given = given
        self.n_rows = n_rows
        self.wanted = make_request(given).wanted

    def run(self) -> Proposal:
        """Find the parts and the machines, and then add whatever else the file has."""
        first = self._try(self.given)
        candidates = self._candidates(first.seen)
        best = self._best_reading(first, candidates)
        choices = _choices(
            candidates, None if "sheet" in self.given else best.arguments.get("sheet")
        )
        if best.seen.shop and not self.book.ours:
            extras = find_extras(best.seen, is_log=bool(best.arguments.get("bookings")))
            choices |= extras.choices
            best = self._with_additions(best, extras.additions)
            if "quantity" not in best.arguments:
                best = self._with_additions(best, self._quantity_sheets(best.seen))
            best = self._with_machine_sheet(best)
        guessed = tuple(name for name in best.arguments if name not in self.given)
        return Proposal(best.arguments, guessed, choices, best.seen)

    def _try(self, arguments: Arguments) -> _Trial:
        return _Trial(arguments, preview(self.book, self.n_rows, **arguments))

    def _best_reading(self, first: _Trial, candidates: list[Candidate]) -> _Trial:
        """The file as it reads unaided, or if its columns are unclear, by the best candidate."""
        if isinstance(first.seen.error, UnclearColumns):
            for candidate in candidates[:_MOST_CANDIDATES_TRIED]:
                settled = self._settled(self._try(candidate.arguments | self.given))
                if not isinstance(settled.seen.error, UnclearColumns):  # at worst a cell is wrong
                    return settled
        settled = self._settled(first)
        return settled if settled.seen.shop else first

    def _candidates(self, seen: Preview) -> list[Candidate]:
        """The ranked readings of the sheet that was read, or else of all visible sheets."""
        if seen.layout == "list":
            return []
        candidates = self._readings_of(seen.sheet)
        if not seen.shop and "sheet" not in self.given:
            for name in self._other_sheets(seen):
                for points, arguments in self._readings_of(name):
                    candidates.append(Candidate(points, arguments | {"sheet": name}))
        return sorted(candidates, key=lambda candidate: -candidate.points)

    def _other_sheets(self, seen: Preview) -> list[str]:
        visible = [name for name in self.book.sheets if name not in self.book.hidden]
        return [name for name in visible if name != seen.sheet][:_MOST_SHEETS]

    def _grid(self, sheet: str) -> Table | None:
        """A sheet's cells, unless it cannot be read or is empty."""
        try:
            return self.book.sheets[sheet]() or None
        except (InputError, KeyError):
            return None

    def _readings_of(self, sheet: str) -> list[Candidate]:
        grid = self._grid(sheet)
        if grid is None:
            return []
        table, row = find_table(grid, self.wanted, Reading())
        if not holds_titles(table, row):  # a reading would lose the first row
            return []
        body = table.below(row)
        has_named = all(
            headers.named_columns(body.header, self.wanted[role])
            for role in ("part", "machine", "routing")
            if self.wanted.get(role)
        )
        return rank_readings(body, self.wanted) if has_named else []

    def _settled(self, trial: _Trial, for_a_refusal: Collection[str] = _FOR_A_REFUSAL) -> _Trial:
        """The trial after following the remedies that it offers, for as long as they help."""
        for _ in range(_MOST_REMEDIES):
            allowed = for_a_refusal if trial.seen.error else _FOR_A_WARNING
            change = next(self._remedies(trial, allowed), None)
            if change is None:
                break
            changed = self._try(trial.arguments | change)
            if change == {"decimal": "."} and not _has_whole_quantities(changed.seen):
                with_comma = self._try(trial.arguments | {"decimal": ","})
                if _has_whole_quantities(with_comma.seen):  # 1.200 pieces are likelier 1200
                    changed = with_comma
            if trial.seen.shop and not changed.seen.shop:
                break
            trial = changed
        return trial

    def _remedies(self, trial: _Trial, allowed: Collection[str]) -> Iterator[Arguments]:
        """The first change that a trial's refusal, or each of its warnings, offers."""
        seen = trial.seen
        for fault in [seen.error] if seen.error else seen.warnings:
            offers = [(name, values[0]) for name, values in fault.remedies.items() if values]
            for name, value in offers[:1]:
                is_open = name not in trial.arguments or (name == "part" and name not in self.given)
                drops_the_order = name == "order" and value is False
                if is_open and name in allowed and not drops_the_order:
                    yield {name: value}

    def _with_additions(self, trial: _Trial, additions: list[Arguments]) -> _Trial:
        """The trial with each addition that the file can be read with.

        They are first tried together, since that mostly works and a large file is slow to read.
        """
        together = trial
        for addition in additions:
            if self._has_use_for(together, addition):
                together = trial._replace(arguments=together.arguments | addition | self.given)
        if together is trial:
            return trial
        together = self._settled(self._try(together.arguments), _FOR_A_FORMAT)
        if together.seen.shop:
            return together
        for addition in additions:
            if self._has_use_for(trial, addition):
                changed = self._try(trial.arguments | addition | self.given)
                changed = self._settled(changed, _FOR_A_FORMAT)
                if changed.seen.shop:
                    trial = changed
        return trial

    def _has_use_for(self, trial: _Trial, addition: Arguments) -> bool:
        role = next(iter(addition))
        return role not in self.given and _lacks(trial, role)

    def _with_machine_sheet(self, trial: _Trial) -> _Trial:
        """The trial with the first other sheet that reads as a machine table, or as counts."""
        if "machine_table" in self.given or "counts" in self.given:
            return trial
        assert trial.seen.shop is not None
        for sheet in self._sheets_about(trial.seen.shop.machines, trial.seen):
            for name in ("machine_table", "counts"):
                changed = self._try(trial.arguments | {name: sheet})
                tells_more = changed.seen.shop not in (None, trial.seen.shop)
                if tells_more and len(changed.seen.warnings) <= len(trial.seen.warnings):
                    return changed
        return trial

    def _quantity_sheets(self, seen: Preview) -> list[Arguments]:
        """The first column on another sheet about the parts that sounds like their quantities."""
        assert seen.shop is not None
        sheets = self._sheets_about(seen.shop.parts, seen)
        headers_there = [with_header(self.book.sheets[sheet](), {}).header for sheet in sheets]
        titles = [title for header in headers_there for title in header if is_demand_title(title)]
        return [{"quantity": title} for title in titles[:1]]

    def _sheets_about(self, names: Collection[str], seen: Preview) -> Iterator[str]:
        """The other visible sheets that have at least half of these names."""
        for sheet in self._other_sheets(seen):
            grid = self._grid(sheet)
            if grid and 2 * len(set(names) & set(map(text_of, grid.values))) >= len(names):
                yield sheet


def _has_whole_quantities(seen: Preview) -> bool:
    return seen.shop is not None and seen.shop.arrays.whole


def _lacks(trial: _Trial, role: str) -> bool:
    """Whether a reading that gives a shop has a use for a column in this role."""
    seen = trial.seen
    if trial.arguments.get(_NOT_BOTH.get(role, "")):
        return False
    if role != "quantity":
        return role not in (*trial.arguments, *seen.roles.values())
    if role in trial.arguments or any(role in warning.remedies for warning in seen.warnings):
        return True
    assert seen.shop is not None
    return role not in seen.roles.values() and bool((seen.shop.arrays.quantity == 1).all())


def _choices(candidates: list[Candidate], sheet: str | None) -> dict[str, tuple[str, ...]]:
    """The headers that the ranked readings of a sheet have for parts, machines and routings."""
    on_sheet = [c for c in candidates if c.arguments.get("sheet") == sheet]
    readings = [c.arguments for c in on_sheet if c.points >= on_sheet[0].points - _CLOSE]
    return {
        role: tuple(dict.fromkeys(reading[role] for reading in readings if role in reading))
        for role in ("part", "machine", "routing")
    }
