"""The order of a part's rows, by steps or dates, and the bookings of a log."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Change, Do
from ..shop.names import natural_order
from ..shop.operations import Bools, Floats, Ints
from ..wording import counted, listing
from .headers import key, roles, titles_of, topic
from .stages import Columns, Request, UnclearColumns
from .tables import BadText, Table, refuse_broken
from .values import DATE, TIME_OF_DAY, is_numeric, parse_moments, parse_numbers

_STEP = re.compile(r"([^\d]{0,12}?)\d+(\.\d+)*(\D.*)?")
_ROMAN = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV".split()
_DIGIT_DATE = re.compile(r"20\d\d[01]\d[0-3]\d")
_NOT_WHEN_DONE = re.compile(r"chang|modif|updat|creat|valid|effect|due|deliv|änder|gültig")
_DURATION = re.compile(r"dur|dauer|run|setup|span|proc|cycle|lead|elaps|hours|hrs|min|std|소요")
_CLOCK_TITLE = re.compile(r"hour|clock|.*zet|uhrzeit")
_TEXTS_SAMPLED = 50
_NIGHT = 6  # hours, below which 1:30 is more likely a length of time
_DAY = 1440  # minutes

# A table with dates is taken for a log if this share of its rows shows a sign of being booked
# again. A routing may come back to a machine, but it rarely stays or swings to and fro.
_LEAST_BOOKED_AGAIN = 0.1
# Without dates, much more is asked: this many rows, of which this share stay on the machine.
_LEAST_UNDATED_ROWS = 100
_LEAST_UNDATED_STAYS = 0.3
JOIN_BOOKINGS = Change("set", "bookings", [True], "to join an order's rows on one machine")


def pair_codes(first: Ints, second: Ints) -> Ints:
    """A number for each distinct pair of two codes, in the order in which they first appear."""
    return pd.factorize(first.astype(np.int64) * (second.max(initial=0) + 2) + second)[0]


def n_pairs(first: Ints, second: Ints) -> int:
    """How many distinct pairs two codes form."""
    return int(pair_codes(first, second).max(initial=-1)) + 1


def _sample(table: Table, column: int) -> list[str]:
    return table.take(slice(20 * _TEXTS_SAMPLED)).distinct(column)[1][:_TEXTS_SAMPLED]


def has_dates(table: Table, column: int) -> bool:
    """Whether at least half of a column's values are dates."""
    dates = [DATE.fullmatch(text) or _DIGIT_DATE.fullmatch(text) for text in _sample(table, column)]
    return 2 * sum(map(bool, dates)) >= len(dates) > 0


def _has_clocks(table: Table, column: int) -> bool:
    texts = _sample(table, column)
    return bool(texts) and all(map(TIME_OF_DAY.fullmatch, texts))


def _has_steps(table: Table, column: int) -> bool:
    """Whether at least half of a column's values are step numbers that begin alike."""
    texts = _sample(table, column)
    if all(text in _ROMAN or len(text) == 1 for text in texts):
        return bool(texts)
    prefixes = [key(match[1]) for match in map(_STEP.fullmatch, texts) if match]
    n_alike = max(map(prefixes.count, prefixes), default=0)
    is_mixed = len(set(prefixes)) > 1 and "" not in prefixes
    return 2 * n_alike >= len(texts) and not is_mixed and not has_dates(table, column)


def order_columns(table: Table, columns: Columns, owner: Ints, request: Request) -> list[int]:
    """The column of steps, or of dates and their times of day, by which the rows are sorted."""
    free = columns.free(table)
    if "order" in request.named:
        named = columns["order"]
        return with_clock(table, named[0], free) if len(named) == 1 else named
    for at in columns["alternative"] + columns["part"][1:]:
        owner = pair_codes(owner, table.codes[:, at])
    header = table.header
    n_owners = len(pd.unique(owner))

    def n_values(*own: int) -> int:
        """How many values some columns have, if those of each part are counted apart."""
        return max(n_pairs(owner, table.codes[:, at]) for at in own)

    steps = [at for at in free if "order" in roles(header[at]) and _has_steps(table, at)]
    steps = [
        at for at in steps if not key(header[at]).startswith("order") or n_values(at) == len(table)
    ]
    if steps:
        most = max(map(n_values, steps))
        best = [at for at in steps if n_values(at) == most]
        orders = {
            sorted_rows(table, [at], owner, request)[0].tobytes()
            for at in best[: 2 * len(best) - 2]
        }
        if len(orders) > 1:
            raise _ask_order(table, best)
        return best[:1]
    if columns["start"]:
        return columns["start"]

    timely = [at for at in free if not _NOT_WHEN_DONE.search(key(header[at]))]
    timely.sort(key=lambda at: (topic(header[at]) != "start", topic(header[at]) == "end"))
    for at in timely:
        is_start = topic(header[at]) == "start" and "date" in roles(header[at])
        if has_dates(table, at) and n_values(*(own := with_clock(table, at, free))) > n_owners:
            return own
        if (
            is_start
            and not has_dates(table, at)
            and (_has_clocks(table, at) or all(map(is_numeric, _sample(table, at))))
        ):
            if not any(has_dates(table, other) for other in timely):
                return [at]
    for at in free:
        about = topic(header[at])
        is_clock = "date" in roles(header[at]) and _has_clocks(table, at) and about != "time"
        if n_values(at) == n_owners:
            continue
        if is_clock or (about == "step" and _has_steps(table, at) and not _has_clocks(table, at)):
            return [at]
        if about in ("", "operation") and _counts_steps(table, at, owner):
            if about:
                return [at]
            if (np.diff(sorted_rows(table, [at], owner, request)[0]) < 0).sum() > (
                np.diff(owner.argsort(kind="stable")) < 0
            ).sum():
                raise _ask_order(table, [at])
    return []


def _counts_steps(table: Table, column: int, owner: Ints) -> bool:
    """Whether a column of unknown meaning numbers each part's rows in the same way."""
    position, texts = table.distinct(column)
    is_filled = position >= 0
    n_distinct = n_pairs(owner[is_filled], position[is_filled])
    if n_distinct < is_filled.sum() or not _has_steps(table, column):
        return False
    if not all(map(_STEP.fullmatch, texts)) or any(re.search(r"\d[.,:]\d", text) for text in texts):
        return False
    values = np.array([float(re.findall(r"\d+", text)[0]) for text in texts])[position[is_filled]]
    by_part = pd.Series(values).groupby(owner[is_filled])
    size, low, high = by_part.size(), by_part.min(), by_part.max()
    is_running = len(texts) == len(table) and (
        np.ptp(values) == len(table) - 1 or values.min() > 1e9
    )
    is_regular = (high - low == (size - 1) * max(low.min(), 1)) | (
        topic(table.header[column]) != ""
    )
    return bool(is_running or ((low == low.min()) & is_regular).mean() > 0.8)


def _ask_order(table: Table, columns: Sequence[int]) -> InputError:
    titles = [titles_of(table)[at] for at in columns]
    return UnclearColumns(
        f"{table.source}: column {listing(titles, quote=True)} may give the order of the steps.",
        Change("set", "order", titles, "to sort the rows by it"),
        Change("set", "order", [False], "to keep the order of the file"),
    )


def with_clock(table: Table, column: int, free: Sequence[int]) -> list[int]:
    """A column, and if it has dates with no time of day, the nearest column that has those."""
    if not has_dates(table, column) or any(":" in text for text in _sample(table, column)):
        return [column]
    for at in sorted(free, key=lambda at: abs(at - column - 0.25)):
        title = key(table.header[at])
        texts = _sample(table, at)
        is_digits = all(map(is_numeric, texts)) and _CLOCK_TITLE.fullmatch(title)
        is_dotted = title == "time" and all(
            re.fullmatch(r"(0[6-9]|[12]\d)\.[0-5]\d?", text) for text in texts
        )
        if _DURATION.search(title) or not (_has_clocks(table, at) or is_digits or is_dotted):
            continue
        if title == "time" and all(
            re.match(rf"0?[0-{_NIGHT - 1}]:(?!.*[mM])", text) for text in texts
        ):
            both = table.header[column], table.header[at]
            raise UnclearColumns(
                f"{table.source}: column {both[1]!r} may hold times of day, or lengths of time.",
                Change("set", "order", [both], "if they are times of day"),
                Change("set", "order", [False], "to keep the order of the file"),
            )
        return [column, at]
    return [column]


def _step_numbers(texts: Sequence[str]) -> Floats:
    """A number for each step, such as 10, Op20, 30a, II or B."""
    refuse_broken(texts, verbatim=False)
    if all(map(is_numeric, texts)):
        return parse_numbers(texts, None, ",")
    if set(texts) <= set(_ROMAN):
        return np.array(list(map(_ROMAN.index, texts)), dtype=float)
    is_lettered = all(len(text) == 1 and text.isalpha() for text in texts)
    for text in texts:
        if not (is_lettered or _STEP.fullmatch(text)):
            raise BadText(text, f"{text!r:.60} is not a step number.", Do("Write one like 10."))
    bare = [text if is_lettered else re.sub(r"^\D+0*(?=\d)", "", text) for text in texts]
    distinct = list(set(bare))
    rank = {distinct[at]: place for place, at in enumerate(natural_order(distinct))}
    return np.array([rank[text] for text in bare], dtype=float)


def _keys(table: Table, column: int, request: Request, *remedies: Change) -> Floats:
    """Each row's step or moment as a number. Dates that can be read in two ways give two rows."""
    position, texts = table.distinct(column)
    is_timed = has_dates(table, column) or _has_clocks(table, column)
    table.require(position < 0, column, "time" if is_timed else "step", *remedies)
    with table.locating(column):
        values = parse_moments(texts, request.dayfirst) if is_timed else _step_numbers(texts)[None]
    return values[:, position]


def _agreed(table: Table, column: int, readings: Sequence[np.ndarray]) -> np.ndarray:
    """A result that is the same whether the dates have the day or the month first."""
    differs = readings[0] != readings[-1]
    if differs.any():
        raise table.error(
            differs.argmax(),
            column,
            "the dates could have the day or the month first.",
            Change("set", "dayfirst", [True], "for the day"),
            Change("set", "dayfirst", [False], "for the month"),
        )
    return readings[0]


def sorted_rows(
    table: Table, columns: Sequence[int], route: Ints, request: Request
) -> tuple[Ints, Bools]:
    """The rows in order of route and step, and whether each ties with the one before it."""
    in_file = route.argsort(kind="stable")
    if not columns:
        return in_file, np.zeros(len(table), dtype=bool)
    unsorted = Change("set", "order", [False], "to keep the order of the file")
    readings, *further = (_keys(table, at, request, unsorted) for at in columns)
    clocks = [own[0] for own in further[::-1]]
    orders = []
    for first in readings:
        steps = np.diff(first[in_file])[np.diff(route[in_file]) == 0]
        is_newest_first = (steps <= 0).all() and (steps < 0).any()
        ties = np.arange(len(table)) * (-1 if is_newest_first else 1)
        orders.append(np.lexsort([ties, *clocks, first, route]))
    order = _agreed(table, columns[0], orders)
    keys = np.array([route, readings[0], *clocks])[:, order]
    return order, np.r_[False, (np.diff(keys) == 0).all(axis=0)][: len(table)]


def moments(table: Table, columns: Sequence[int], request: Request) -> Floats:
    """The minute of each row, from a date and perhaps a time of day, for each way to read it."""
    total = np.zeros((1, len(table)))
    for at in columns:
        position, texts = table.distinct(at)
        table.require(position < 0, at, "time")
        with table.locating(at):
            values = parse_moments(texts, request.dayfirst)[:, position]
        total = total + (values % _DAY if _has_clocks(table, at) else values)
    return total


def elapsed(table: Table, start: Floats, end: Floats, column: int) -> Floats:
    """The minutes from each start to its end, whose column is `column`."""
    spans = (end - start).round(6)
    if _has_clocks(table, column) and end.max() < _DAY:
        spans %= _DAY  # the work went on past midnight
    forward = [own for own in spans if (own >= 0).all()]
    if not forward:
        fact = "the work ends before it starts."
        raise table.error(spans[0] < 0, column, fact, Do("Correct the times."))
    return _agreed(table, column, forward)


def event_rows(table: Table, columns: Columns, visit: Ints) -> tuple[Ints, Ints] | None:
    """The rows of starts and those of their completions, if each operation has one of each.

    The table is in order, and `visit` tells its pairs of a route and a machine apart.
    """
    by_visit = visit.argsort(kind="stable")
    starts, ends = by_visit[::2], by_visit[1::2]
    if len(starts) != len(ends) or (visit[starts] != visit[ends]).any():
        return None
    for at in columns.free(table):
        is_start = table.where(lambda text: topic(text) == "start", at)
        if len(_sample(table, at)) == 2 and (is_start[starts] != is_start[ends]).all():
            starts, ends = np.where(is_start[starts], [starts, ends], [ends, starts])
            order = starts.argsort()
            return starts[order], ends[order]
    return None


def refuse_log(table: Table, route: Ints, machine: Ints) -> None:
    """Ask about rows that look like bookings, of which one operation may have many."""
    stays = (np.diff(route) == 0) & (np.diff(machine) == 0)
    n_operations = n_pairs(route, machine)
    if n_operations == len(route):
        return
    is_log = len(route) >= _LEAST_UNDATED_ROWS and stays.mean() >= _LEAST_UNDATED_STAYS
    timely = [at for at, title in enumerate(table.header) if not _NOT_WHEN_DONE.search(key(title))]
    if any(
        has_dates(table, at) and n_pairs(route, table.codes[:, at]) > len(set(route))
        for at in timely
    ):
        is_move = np.r_[True, ~stays]
        owner, path = route[is_move], machine[is_move]
        # A swing is Saw, Mill, Saw, Mill.
        swings = (owner[3:] == owner[:-3]) & (path[3:] == path[1:-2]) & (path[2:-1] == path[:-3])
        n_signs = stays.sum() + 2 * swings.sum()
        is_log |= len(set(route[1:][stays])) >= max(2, len(set(route)) / 2)
        is_log |= n_operations < len(path) and n_signs >= max(2, _LEAST_BOOKED_AGAIN * len(route))
    if is_log:
        raise InputError(
            f"{table.source} looks like a log, in which one operation has several bookings, or a "
            f"row for its start and one for its end. It has {counted(len(route), 'row')}, which "
            f"would be {counted(n_operations, 'operation')} if those were joined.",
            JOIN_BOOKINGS,
            Change("set", "bookings", [False], "to take each row as an operation"),
        )


def open_at_once(machines: Sequence[str], machine: Ints, start: Floats, end: Floats) -> list[str]:
    """A note on the machines that mostly have several bookings open, if there are any."""
    bookings = pd.DataFrame({"machine": machine, "start": start, "end": end}).sort_values("start")
    busy_until = bookings.groupby("machine")["end"].cummax().groupby(bookings["machine"]).shift()
    overlaps = (bookings["start"] < busy_until).groupby(bookings["machine"]).mean()
    names = [machines[at] for at in overlaps.index[overlaps > 0.5]]
    note = (
        f"Several bookings are often open at once on {listing(names, quote=True)}, so such a name "
        "may stand for several machines."
    )
    return [note] if names else []
