"""The second stage of reading: the tables on a sheet, each under its header and without clutter."""

import re
from dataclasses import replace

import numpy as np

from ..shop.operations import Bools
from .headers import PROSE, TOTAL, candidates, is_title, key, roles, step_columns, topic
from .opening import Book
from .stages import ROLES, Request
from .tables import Table, is_broken
from .values import is_numeric

_TOP_ROWS = 40  # among which a header is looked for, besides the rows after a gap
_MOST_GAPS = 20
_RULE = re.compile(r"[-=_*+:|~#. ─-╿]{2,}|```.*|sep=.?")
_SUBTOTAL = re.compile(r"(?i).* (sub)?total|(sub|grand )?total\b.*|.* (result|ergebnis|요약)")


def all_tables(book: Book, request: Request) -> list[Table]:
    """The tables of all sheets."""
    return [table for sheet in book.sheets for table in tables_in(book.grid(sheet), request)]


def tables_in(grid: Table, request: Request) -> list[Table]:
    """The tables of one sheet, from left to right and from top to bottom."""
    grid = grid.without(_are_rules(grid), "of ruled lines")
    tables = []
    for strip in _side_by_side(grid, request):
        found = []
        waiting = [strip] if len(strip) else []
        while waiting:
            rows = waiting.pop()
            start = _header_row(rows, request)
            above = rows.take(slice(start))
            table, rest = _cut(_under_header(rows, start, request), above, request)
            found.append(table)
            if len(above) > 1 and _score(above.line(_header_row(above, request)), request)[0]:
                waiting.append(above)
            if len(rest):
                waiting.append(rest)
        tables += sorted(found, key=lambda table: table.rows[:1].tolist() or [np.inf])
    return tables


def key_columns(header: tuple[str, ...], request: Request) -> tuple[list[int], list[int]]:
    """The columns that may hold the parts, and those that may hold the machines."""
    machines = step_columns(header, request) or candidates(header, "machine", request)
    return candidates(header, "part", request), machines or candidates(header, "routing", request)


def _are_rules(grid: Table) -> Bools:
    """Which rows only draw a line."""
    is_rule = np.array([not text or bool(_RULE.fullmatch(text)) for text in grid.texts])
    return is_rule[grid.codes].all(axis=1)


def _side_by_side(grid: Table, request: Request) -> list[Table]:
    """A grid, cut at each empty column beyond which another table begins."""
    starts = np.flatnonzero(np.diff(grid.columns) > 1)[:_MOST_GAPS] + 1
    strips = []
    left = 0
    for start, end in zip(starts, [*starts[1:], grid.width], strict=False):
        before, after = _strip(grid, left, start), _strip(grid, start, end)
        if not (len(before) and len(after)):
            continue
        parts, machines = key_columns(tuple(before.line(_header_row(before, request))), request)
        header = tuple(after.line(_header_row(after, request)))
        next_parts, next_machines = key_columns(header, request)
        has_own_rows = not np.isin(after.rows, before.rows).all()
        is_whole = bool(parts and machines)
        names_parts = any("part" in roles(title) for title in header) and after.width > 1
        if (is_whole and (has_own_rows or next_machines or names_parts)) or (
            next_parts and next_machines and (parts or machines or has_own_rows)
        ):
            strips.append(before)
            left = start
    return [*strips, _strip(grid, left, grid.width)] if strips else [grid]


def _strip(grid: Table, left: int, right: int) -> Table:
    strip = replace(grid, codes=grid.codes[:, left:right], columns=grid.columns[left:right])
    return strip.take(strip.codes.any(axis=1))


def _header_row(grid: Table, request: Request) -> int:
    """The first row with the most known titles, or else the first that is nearly full of words."""
    gaps = np.flatnonzero(np.diff(grid.rows) > 1)[:_MOST_GAPS]
    rows = np.unique(np.r_[np.arange(_TOP_ROWS), gaps + 1, gaps + 2])
    lines = {row: grid.line(row) for row in rows[rows < len(grid)].tolist()}
    scores = {row: _score(line, request) for row, line in lines.items()}
    best = max(scores, key=scores.__getitem__)
    if scores[best][0]:
        return best
    n_filled = {row: len(set(line) - {""}) for row, line in lines.items()}
    enough = 0.6 * max(n_filled.values())
    full = [row for row in lines if n_filled[row] > enough]
    return max(
        full, key=lambda row: min(len({topic(text) for text in lines[row] if is_title(text)}), 2)
    )


def _score(line: list[str], request: Request) -> tuple[int, bool]:
    """How many roles a row's cells name, if they name two. A label with a colon counts less."""
    named = sum(bool(candidates(line, role, request)) for role in request.named)
    known = {min(roles(text)) for text in line if roles(text)}
    if not known and not named:
        return 0, False
    has_steps = any(not is_numeric(line[at]) for at in step_columns(line, request))
    score = 3 * named + len(known) + has_steps
    is_form = any(text.endswith(":") for text in line) and not all(map(topic, filter(None, line)))
    return (min(score, 1) if is_form else score) * (score > 1), not is_form


def _under_header(grid: Table, row: int, request: Request) -> Table:
    """The rows under a header, which may have a second row above or below it."""
    table = grid.below(row)
    parts, machines = key_columns(table.header, request)
    if row and not parts:
        titles = zip(table.header, grid.line(row - 1), strict=True)
        joined = tuple(own or above for own, above in titles)
        if candidates(joined, "part", request):
            return replace(table, header=joined)
    if not (parts and len(table)):
        return table
    lower = table.line(0)
    under_part = lower[parts[0]]
    if under_part and not is_title(under_part):
        return table
    joined = _joined(table.header, lower)
    fills_gaps = any(own and not above for own, above in zip(lower, table.header, strict=True))
    if (fills_gaps or not machines) and all(key_columns(joined, request)):
        return replace(table.below(0), header=joined)
    repeats_titles = under_part and machines and all(topic(lower[at]) for at in machines)
    if repeats_titles and table.cells(parts[0]).count(under_part) == 1:
        return table.without(np.arange(len(table)) == 0, "of further titles")
    if fills_gaps and request.layout == "steps":
        return replace(table.below(0), header=joined)
    return table


def _joined(upper: tuple[str, ...], lower: list[str]) -> tuple[str, ...]:
    """Two rows of titles as one. A title in the upper row also holds for the blanks beside it."""
    titles = []
    group = ""
    for above, own in zip(upper, lower, strict=True):
        group = above or group
        is_whole = roles(own) and not above and not re.search(r"\d", group)
        titles.append(
            above if own in ("", above) else own if is_whole else f"{group} {own}".strip()
        )
    return tuple(titles)


def _cut(table: Table, above: Table, request: Request) -> tuple[Table, Table]:
    """A table's own rows, and the rows from where the next table starts."""
    parts, machines = key_columns(table.header, request)
    keys = [*parts[:1], *machines] or [0]
    used = [at for role in ROLES for at in candidates(table.header, role, request)] + machines
    is_lone = np.count_nonzero(table.codes, axis=1) == 1
    own_title = table.header[keys[0]].lower()
    is_wordy = table.where(
        lambda text: text.lower() == own_title or (text.isalpha() and is_title(text)), keys[0]
    )
    follows_gap = np.diff(table.rows, prepend=table.rows[:1]) > 1
    follows_gap[1:] |= is_lone[:-1]

    is_repeat = np.zeros(len(table), dtype=bool)
    titles = list(map(key, table.header))
    for row in np.flatnonzero(is_wordy):
        line = list(map(key, table.line(row)))
        is_repeat[row] = all(line[at] == titles[at] for at in {*used, *keys})
    is_new = ~_is_seen(table, machines[:1] or keys)
    starts = np.flatnonzero((is_wordy | follows_gap) & is_new & ~is_lone & ~is_repeat)
    end = next((row for row in starts if row and _starts_table(table, row, used)), len(table))
    rest = replace(table.take(slice(end, None)), header=(), left_out=())
    table = table.take(slice(end)).without(is_repeat[:end], "that repeat the header")
    return _without_clutter(table, above, keys, machines, used), rest


def _is_seen(table: Table, columns: list[int]) -> Bools:
    """Whether each row's cell in the first of these columns has already stood in a row above."""
    position, _ = table.distinct(columns[0])
    return (position >= 0) & (
        position <= np.maximum.accumulate(np.r_[-1, position[:-1]])[: len(table)]
    )


def _starts_table(table: Table, row: int, used: list[int]) -> bool:
    """Whether two of a row's cells are titles, or are of another kind than their neighbours."""
    line = table.line(row)
    signs = {at for at, text in enumerate(line) if is_title(text)}
    recent = table.take(slice(max(row - _TOP_ROWS, 0), row))
    lower = table.line(min(row + 1, len(table) - 1))
    for at in used:
        kinds = set(map(is_numeric, filter(None, recent.cells(at))))
        if not line[at] or is_broken(line[at]) or len(kinds) != 1:
            continue
        if kinds == {True} and is_numeric(line[at]):
            return False
        if kinds != {is_numeric(text) for text in (line[at], lower[at]) if text}:
            signs.add(at)
    return (
        len(signs)
        + any(is_title(line[at]) for at in signs if at in used and is_numeric(recent.cells(at)[-1]))
        > 1
    )


def _without_clutter(
    table: Table, above: Table, keys: list[int], machines: list[int], used: list[int]
) -> Table:
    """A table without totals, the titles of further pages, and lines of text."""
    n_keys = np.count_nonzero(table.codes[:, keys], axis=1)
    is_total = table.where(lambda text: len(text) < 20 and TOTAL.fullmatch(text), keys)
    sums = np.flatnonzero(is_total.any(axis=1) | (n_keys < min(len(keys), 2)))
    is_sum = np.zeros(len(table), dtype=bool)
    some = table.take(sums)
    is_name = some.where(lambda text: not (is_numeric(text) or TOTAL.fullmatch(text)), keys)
    is_sum[sums] = some.where(TOTAL.fullmatch).any(axis=1) & ~is_name.any(axis=1)
    is_sum[sums] |= some.where(_SUBTOTAL.fullmatch, keys[0]) & (n_keys[sums] == 1)
    table = table.without(is_sum, "of totals")

    is_lone = np.count_nonzero(table.codes, axis=1) == 1
    has_machine = table.codes[:, machines].any(axis=1)
    is_text = ~table.codes[
        :, [*keys, *(at for at in used if "order" in roles(table.header[at]))]
    ].any(axis=1)
    lone = np.flatnonzero(
        is_lone & (~has_machine | (is_lone.sum() * 2 < has_machine.sum() - 2) & (keys[0] > 0))
    )
    n_body = len(table) - np.argmin(np.r_[is_lone[::-1], False])
    is_set_off = np.logical_or.accumulate(
        (np.diff(table.rows, prepend=table.rows[:1]) > 1) & (np.arange(len(table)) >= n_body)
    )
    is_prose = table.take(lone).where(PROSE.search).any(axis=1)
    is_text[lone] |= (is_prose | is_set_off[lone] & ~has_machine[lone]) & (table.width > 1)

    captions = {_without_digits(above.line(row)) for row in range(min(len(above), _TOP_ROWS))}
    pages = np.concatenate([[], *(rows for _, rows in table.left_out)])
    before_header = np.flatnonzero(
        np.isin(table.rows, pages[:, None] - np.arange(1, len(above) + 3))
    )
    for row in before_header:
        is_text[row] |= _without_digits(table.line(row)) in captions
    return table.without(is_text, "with no operation")


def _without_digits(line: list[str]) -> str:
    return re.sub(r"[\d\s]", "", "".join(line))
