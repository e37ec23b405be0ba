"""The likeliest columns for what a shop can do without: steps, quantities, times and products."""

import re
from dataclasses import dataclass, field
from itertools import permutations
from typing import Any

import numpy as np

from ....shop.operations import Ints
from ..layouts.dates import seconds
from ..layouts.groups import pair_codes
from ..layouts.order import holds_times
from ..layouts.quantities import is_lot_title, is_never_quantity, likely_quantities
from ..preview import Preview
from ..values import is_numeric
from ..vocabulary import plain
from .content import Column, columns_in
from .ranking import step_columns_of

# Pieces of headers, in the form of `vocabulary.plain`.
_PLANNED = re.compile(r"plan|sched|soll|prev[iu]|target|план|계획|计划|予定")
_RUNNING = re.compile(r"run|cycl|proc|mach|dura|dauer|piece|pc|unit|stuck|bearbeit|가공|加工")
_FOR_THE_BATCH = re.compile(r"total|gesamt|per(batch|order)")
_MOST_TIMES_COMPARED = 6  # columns of dates


@dataclass
class Extras:
    """What could be added to a reading.

    Attributes:
        choices: For each argument, the headers that could go with it, the likeliest first.
        additions: The arguments worth trying, in groups that stand or fall together.
    """

    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    additions: list[dict[str, Any]] = field(default_factory=list)

    def offer(self, role: str, columns: list[Column], **also: Any) -> None:
        """Note the columns that could have a role, and propose the first of them."""
        self.choices[role] = tuple(column.title for column in columns)
        if columns:
            self.additions.append({role: columns[0].title, **also})


def find_extras(seen: Preview, is_log: bool) -> Extras:
    """What the other columns of a table that has been read could add to its shop.

    Args:
        seen: The reading so far.
        is_log: Whether the rows are bookings, whose times are for all of their pieces.
    """
    extras = Extras()
    if seen.table is None or "part" not in seen.roles.values():
        return extras
    columns = columns_in(seen.table)
    named = [c for c in columns if seen.roles.get(c.position, "").startswith("part")]
    if not named:
        return extras
    parts = named[0].groups
    for column in named[1:]:
        parts = pair_codes(parts, column.groups)

    def open_to(*roles: str) -> list[Column]:
        return [c for c in columns if seen.roles.get(c.position, roles[0]) in roles]

    if seen.layout == "operations":
        extras.offer("order", step_columns_of(parts, open_to("order")))
        _offer_spans(extras, open_to("start", "end", "order", "time of day"), parts, seen)
    _offer_amounts(extras, open_to("quantity", "lot"), named[0], parts)
    _offer_times(extras, open_to("time", "setup"), is_log)
    extras.offer("product", _products(open_to("product"), parts))
    return extras


def _offer_amounts(extras: Extras, columns: list[Column], part: Column, parts: Ints) -> None:
    """The quantities and the lot sizes. A lot size is the quantity only if nothing else can be."""
    at = {column.position: column for column in columns}
    quantities = [at[c] for c in likely_quantities(part.table, list(at), part.position)]
    lots = [
        column
        for column in columns
        if is_lot_title(column.title) and not is_never_quantity(column.title)
        if column.holds_numbers and column.is_constant_within(parts)
        if column not in quantities[:1]
    ]
    extras.offer("quantity", quantities)
    extras.offer("lot", lots)


def _offer_times(extras: Extras, columns: list[Column], is_log: bool) -> None:
    """The times and the set-ups. Only a header can tell these from prices and other numbers."""
    columns = [c for c in columns if re.match(r"[\d.,]|PT\d", c.texts[0])]
    times = [column for column in columns if column.topic == "time"]
    times.sort(key=lambda column: not _RUNNING.search(plain(column.title)))
    if times and (is_log or _FOR_THE_BATCH.search(plain(times[0].title))):
        extras.offer("time", times, time_per="batch")
    else:
        extras.offer("time", times)
    if times:
        extras.offer("setup", [column for column in columns if column.topic == "setup"])
    unknown = [c.title for c in columns if c.topic is None and c.holds_amounts]
    for role in ("time", "setup"):
        extras.choices[role] = (*extras.choices.get(role, ()), *unknown)


def _offer_spans(extras: Extras, columns: list[Column], parts: Ints, seen: Preview) -> None:
    """The start and the end of each row's work: two moments, of which one is always the later."""
    moments = [c for c in columns if _holds_moments(c) and not c.is_constant_within(parts)]
    moments.sort(key=lambda column: bool(_PLANNED.search(plain(column.title))))
    if "event" in seen.roles.values():  # a start and its completion have a row each
        extras.offer("start", moments)
        return
    spans = [pair for pair in permutations(moments[:_MOST_TIMES_COMPARED], 2) if _is_span(*pair)]
    spans.sort(key=lambda pair: (pair[0].topic != "start") + (pair[1].topic != "end"))
    extras.choices["start"] = tuple(dict.fromkeys(start.title for start, _ in spans))
    extras.choices["end"] = tuple(dict.fromkeys(end.title for _, end in spans))
    if spans:
        start, end = spans[0]
        extras.additions.append({"start": start.title, "end": end.title})


def _holds_moments(column: Column) -> bool:
    """Whether each row has a time of day, or a schedule's minute under a header that says so."""
    if column.filled < 1:
        return False
    has_clock = any(re.search(r"\d:\d\d", text.replace("00:00:00", "")) for text in column.texts)
    if column.topic in ("start", "end"):
        return has_clock or all(map(is_numeric, column.texts))
    return has_clock and holds_times(column.table, column.position)


def _is_span(start: Column, end: Column) -> bool:
    if start.topic == "end" or end.topic == "start":
        return False
    if (start.topic, end.topic) == ("start", "end"):
        return True
    for dayfirst in (True, False):
        first = seconds(start.table, start.position, dayfirst)
        lengths = seconds(end.table, end.position, dayfirst) - first
        if (lengths >= 0).all() and np.any(lengths):
            return True
    return False


def _products(columns: list[Column], parts: Ints) -> list[Column]:
    """The columns that sort the parts or orders into fewer products."""
    products = [
        column
        for column in columns
        if column.topic in ("part", "family") and not column.holds_amounts
        if 1 < column.n_values <= parts.max() and column.is_constant_within(parts)
    ]
    return sorted(products, key=lambda column: -column.n_values)
