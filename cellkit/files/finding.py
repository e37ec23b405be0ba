"""The second stage of reading: the tables on a sheet, each under its header and without clutter."""

import re
from dataclasses import replace

import numpy as np

from ..shop.operations import Bools
from .headers import PROSE, STEP_STEM, TOTAL, families, is_title, matching, roles, spellings, topic
from .stages import ROLES, Request
from .tables import ALL, Positions, Table, Tables, Texts
from .values import is_numeric

TOP_ROWS = 40  # among which a header is looked for, besides the rows after a gap
_MOST_GAPS = 20
_NEARLY_FULL = 0.6  # of the fullest row
_RULE = re.compile(r"[-=_*+:|~#. ─-╿]{2,}|```.*|sep=.?")
_SUBTOTAL = re.compile(r"(?i).* (sub)?total|(sub|grand )?total\b.*|.* (result|ergebnis|요약)")
_SUM = re.compile(TOTAL.pattern + r"|.+ (sub)?total|((record|row) )?count:?|(records|rows):?")
# Labels in the head or the foot of a printed report.
_REPORT_LABEL = re.compile(
    r"(?i)(printed|exported|generated|created|prepared) (by|on|at):?|(date|time|user|printed):"
)
_PAGE = re.compile(r"(?i)(page|seite) \d+( of \d+)?$")
_FEW_WORDS = re.compile(r"[^\W\d]+( [^\W\d]+)?")


def candidates(header: Texts, role: str, request: Request) -> Positions:
    """The columns that the user has named for a role, or else those with its usual titles."""
    if role in request.named:
        return [at for name in request.named[role] for at in matching(header, name)]
    taken = {at for other in request.named for at in candidates(header, other, request)}
    return [at for at, title in enumerate(header) if role in roles(title) and at not in taken]


def step_columns(header: Texts, request: Request) -> Positions:
    """The numbered columns that hold the machines, if each step has a column."""
    found = families(header)
    several = [stem for stem in found if len(found[stem]) > 1]
    if names := request["machine"]:
        stems = [stem for stem in families(names) if stem in several]
    else:
        stems = [stem for stem in several if topic(stem) == "machine"]
        has_machine_column = candidates(header, "machine", request)
        stems += filter(STEP_STEM.fullmatch, several if has_machine_column else found)
        stems += [stem for stem in several if request.layout or not stem]
    return found[stems[0]] if stems and not request["routing"] else []


def key_columns(header: Texts, request: Request) -> tuple[Positions, Positions]:
    """The columns that may hold the parts, and those that may hold the machines."""
    parts, machines, routings = (
        candidates(header, role, request) for role in ("part", "machine", "routing")
    )
    if request["routing"]:
        return parts, routings
    if request["machine"]:
        routings = []
    return parts, step_columns(header, request) or machines or routings


def tables_in(grids: Tables, request: Request) -> Tables:
    """The tables of some sheets, each from left to right and from top to bottom."""
    tables = []
    for grid in grids:
        is_rule = np.array([True, *map(_RULE.fullmatch, grid.texts[1:])], dtype=bool)
        grid = grid.without(is_rule[grid.codes].all(axis=1), "of lines")
        waiting = _side_by_side(replace(grid, decimal=request.decimal), request)
        while waiting:
            rows = waiting.pop(0)
            if not len(rows):
                continue
            start = _header_row(rows, request)
            above = rows.take(slice(start))
            if start > 1 and _score(above.line(_header_row(above, request)), request) > 1:
                waiting[:0] = [above, rows.take(slice(start, None))]
                continue
            table = _under_header(rows, start, request)
            end = _end_of(table, request)
            tables.append(_without_clutter(table.take(slice(end)), request))
            waiting.insert(0, replace(table.take(slice(end, None)), header=[], left_out={}))
    return tables


def _side_by_side(grid: Table, request: Request) -> Tables:
    """A grid, cut at the first empty column that has a table of its own on either side."""
    for start in np.flatnonzero(np.diff(grid.places) > 1)[:_MOST_GAPS] + 1:
        sides = [grid.take(ALL, own) for own in (slice(start), slice(start, None))]
        left, right = (side.take(side.n_filled > 0) for side in sides)
        if not (len(left) and len(right)):
            continue
        keys = [
            key_columns(side.line(_header_row(side, request)), request) for side in (left, right)
        ]
        are_apart = all(map(any, keys)) or not np.isin(right.rows, left.rows).all()
        if are_apart and any(map(all, keys)):
            return [left, *_side_by_side(right, request)]
    return [grid]


def _header_row(grid: Table, request: Request) -> int:
    """The first row with the most known titles, or else the first that is nearly full."""
    gaps = np.flatnonzero(np.diff(grid.rows) > 1)[:_MOST_GAPS]
    rows = np.unique([*range(TOP_ROWS), *gaps + 1, *gaps + 2])
    lines = {row: set(grid.line(row)) - {""} for row in rows[rows < len(grid)].tolist()}
    enough = _NEARLY_FULL * max(map(len, lines.values()))

    def rank(row: int) -> tuple[int, ...]:
        score = _score(grid.line(row), request)
        if score > 1:
            return score, True, 0
        return 0, len(lines[row]) > enough, sum(map(is_title, lines[row])) > 1

    return max(lines, key=rank)


def _score(line: Texts, request: Request) -> int:
    """How many roles a row's cells name. A column that the user has named counts double."""
    n_named = sum(bool(candidates(line, role, request)) for role in request.named)
    known = {min(roles(text)) for text in line if roles(text)}
    has_steps = known and any(not is_numeric(line[at]) for at in step_columns(line, request))
    return 2 * n_named + len(known) + bool(has_steps)


def _under_header(grid: Table, row: int, request: Request) -> Table:
    """The rows under a header, which may take two rows."""
    if row and not candidates(grid.line(row), "part", request):
        joined = _under_header(grid.take(slice(row - 1, None)), 0, request)
        if all(key_columns(joined.header, request)) and len(joined) < len(grid) - row:
            return joined
    table = grid.below(row)
    parts, machines = key_columns(table.header, request)
    if not (parts and len(table)):
        return table
    lower = table.line(0)
    if lower[parts[0]] and not is_title(lower[parts[0]]):
        return table
    titles = []
    group = ""  # A title in the upper row also holds for the blanks beside it.
    for above, own in zip(table.header, lower, strict=True):
        group = above or group
        titles.append(above if own in ("", above) else f"{group} {own}")
    new_parts, new_machines = key_columns(titles, request)
    are_titles = machines and all(topic(lower[at]) for at in machines)
    if are_titles or len(new_machines) > len(machines) or request.layout:
        header = titles if new_parts and new_machines else table.header
        return replace(table.below(0), header=header)
    return table


def _used_columns(header: Texts, request: Request) -> Positions:
    """The columns whose titles give them a role, the one of the parts first."""
    parts, machines = key_columns(header, request)
    others = [at for role in ROLES for at in candidates(header, role, request)]
    return list(dict.fromkeys(parts + machines + others)) or [0]


def _repeats_header(table: Table, request: Request) -> Bools:
    """Which rows have the titles of the used columns again, however they are spelled."""
    rows = table
    for at in reversed(_used_columns(table.header, request)):
        rows = rows.take(rows.where(spellings(table.header[at]).fullmatch, at))
    return np.isin(table.rows, rows.rows)


def _end_of(table: Table, request: Request) -> int:
    """The row at which the next table starts, or else the number of rows.

    Such a row follows a gap or starts with a title, and its machine has not been seen before. Two
    of its cells are titles, or are words where the rows above have numbers, or the reverse.
    """
    used = _used_columns(table.header, request)
    is_lone = table.n_filled == 1
    may_start = np.diff(table.rows, prepend=0) > 1
    may_start |= np.roll(is_lone, 1)
    may_start |= table.where(lambda text: _FEW_WORDS.fullmatch(text) and roles(text), used[0])
    machine, _ = table.distinct(used[:2][-1])  # or the part, if no other column is used
    is_new = (machine < 0) | (np.diff(np.maximum.accumulate(machine), prepend=-1) > 0)
    is_open = may_start & is_new & ~is_lone & ~_repeats_header(table, request)
    for row in np.flatnonzero(is_open[1:]) + 1:
        line = table.line(row)
        lower = table.line(min(row + 1, len(table) - 1))
        n_signs = sum(map(is_title, line))
        above = table.take(slice(min(row, TOP_ROWS)))
        for at in used:
            share = above.columns[at].share(is_numeric)
            if share == 1 and is_numeric(line[at]):
                break
            kinds = {is_numeric(text) for text in (line[at], lower[at]) if text}
            n_signs += (1 - share) in kinds and bool(above.columns[at].texts)
        else:
            if n_signs > 1:
                return int(row)
    return len(table)


def _without_clutter(table: Table, request: Request) -> Table:
    """A table without repeats of its header, totals, and lines of text."""
    parts, machines = key_columns(table.header, request)
    keys = parts[:1] + machines or [0]
    table = table.without(_repeats_header(table, request), "that repeat the header")
    is_short = np.count_nonzero(table.codes[:, keys], axis=1) < min(len(keys), 2)
    is_labelled = table.has(_REPORT_LABEL.fullmatch, keys) | table.has(TOTAL.fullmatch, machines)
    odd = table.take(is_short | table.where(_SUM.fullmatch, keys[0]) | (table.n_filled == 1))

    has_machine = odd.codes[:, machines].any(axis=1)
    has_name = odd.has(lambda text: not (is_numeric(text) or _SUM.fullmatch(text)), keys)
    is_sum = odd.has(_SUM.fullmatch) & ~has_name
    is_sum |= odd.where(_SUBTOTAL.fullmatch, keys[0]) & ~has_machine

    is_lone = (odd.n_filled == 1) & (table.width > 1)
    last = table.rows[table.n_filled > 1].max(initial=0)
    is_set_off = ~has_machine & (odd.rows > last) & (last + 1 not in table.rows)
    is_prose = odd.has(PROSE.search) & (~has_machine | (odd.rows > last).all())
    is_text = is_lone & (is_prose | is_set_off)
    is_text |= odd.has(_PAGE.search) & ~has_machine
    # A row of units, or of sums with no label, has no part, no machine and no step number.
    figures = candidates(table.header, "order", request) if parts and machines else ALL
    if parts or machines:
        is_text |= ~(odd.codes[:, keys].any(axis=1) | odd.has(is_numeric, figures))
    is_clutter = is_labelled | np.isin(table.rows, odd.rows[is_sum | is_text])
    return table.without(is_clutter, "of totals or text")
