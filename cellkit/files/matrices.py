"""The layouts that need no header: matrices, and the lists of benchmark problems.

A matrix is the largest block of marks, with the labels that touch it. All else is margin.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Call, Change, Do
from ..shop.building import MAX_MACHINES, refuse_large
from ..shop.operations import Ints
from .headers import PROSE, TOTAL, is_title, key, roles, sounds_like_a_machine, topic, words
from .opening import MAX_ROWS, check_size
from .stages import Columns, Draft, Request, UnclearColumns
from .tables import Table, folded, is_broken, refuse_broken
from .values import as_number, is_numeric, is_span, parse_amounts, parse_spans

_BLANK, _ZERO, _ONE, _NUMBER, _TEXT = range(5)  # the kinds of cells
_WEIGHTS = np.array([0, 4, 4, 1, 0])  # of each kind, in the search for the largest block
_ONES = re.compile(r"(?i)[x×✕✗✘✓✔√●•■*+]|yes|y|true|ja|oui|sí|wahr")
_ZEROS = re.compile(r"(?i)[-–—.·_]|no|n|false|nein|non|falsch")
_STEP_LIST = re.compile(r"\d+(?: ?[ ,;/&] ?\d+)+")
_MARGIN = re.compile(
    r"(row|col|column|binary|decimal|part|machine)?(weights?|wts?|values?|scores?|rank(ing)?s?|order"
    r"|equivalent|equiv|eq|counts?|ones)+|de|bw|no|nr|num|number|index|cell|family|group|available"
    r"|copies|onhand|units|legend|key|remarks?|notes?|price|cost|mass|2n\w*|(no|number)of\w+|가중치|순위"
)
_PART_NAME = re.compile(r"(?i)(p|j|part|job|comp\w*|item|product)\W?\d+")
_STEP_TITLE = re.compile(r"(o|s|t|machine|station|)\d+")
_SIZE = re.compile(r"(?i)\b(machines|parts)\W+(\d+)")
_MOST_IDLE = 100_000  # parts with no operation in a benchmark list
_TOP_ROWS = 40

Box = tuple[Ints, Ints]  # the positions of a block's rows, and of its columns


class NoMatrix(UnclearColumns):
    """A refusal of a block of numbers, which may be something else than a shop."""


def _kind(text: str) -> int:
    number = as_number(text)
    if number in (0, 1):
        return _ZERO + int(number)
    if _ONES.fullmatch(text) or _ZEROS.fullmatch(text):
        return _ONE if _ONES.fullmatch(text) else _ZERO
    if not text:
        return _BLANK
    return _NUMBER if is_numeric(text) or _STEP_LIST.fullmatch(text) or is_span(text) else _TEXT


def is_mark(text: str) -> bool:
    """Whether a cell could stand in a 0/1 matrix."""
    return _kind(text) <= _ONE


@dataclass(frozen=True)
class _Line:
    """A row (axis 0) or a column (axis 1) of a grid, as far as it runs along a block."""

    grid: Table
    kind_of: Ints  # of each of the grid's texts
    axis: int
    index: int
    along: Ints

    @cached_property
    def whole(self) -> Ints:
        return self.grid.codes[:, self.index] if self.axis else self.grid.codes[self.index]

    @cached_property
    def texts(self) -> list[str]:
        return self.grid.texts[self.whole[self.along]].tolist()

    @cached_property
    def kinds(self) -> Ints:
        return self.kind_of[self.whole[self.along]]

    @cached_property
    def title(self) -> str:
        """The nearest text before the block."""
        before = self.whole[: self.along[0]]
        return next(iter(self.grid.texts[before[self.kind_of[before] == _TEXT][::-1]]), "")

    @property
    def is_names(self) -> bool:
        """Whether the line could name the block's rows or columns: it is full, with no repeat."""
        is_distinct = len(set(self.texts) - {""}) == len(self.texts)
        return is_distinct and (self.kinds.max() > _ONE or len(self.texts) > 2)

    @property
    def is_weights(self) -> bool:
        """Whether the numbers double or halve, as in rank order clustering."""
        values = np.array([as_number(text) for text in self.texts if text])
        return len(values) > 2 and any(
            (a == 2 * b).all() for a, b in ((values[1:], values[:-1]), (values[:-1], values[1:]))
        )

    def error(self, place: int, fact: str, *remedies: Change | Do) -> InputError:
        """An error at one of the line's cells."""
        row, column = (
            (self.along[place], self.index) if self.axis else (self.index, self.along[place])
        )
        return self.grid.error(row, column, fact, *remedies)


@dataclass(frozen=True)
class _Sheet:
    """A grid with the kind of each cell."""

    grid: Table
    request: Request

    @cached_property
    def kind_of(self) -> Ints:
        return np.array(list(map(_kind, self.grid.texts)), dtype=np.int8)

    @cached_property
    def kinds(self) -> Ints:
        return self.kind_of[self.grid.codes]

    def line(self, axis: int, index: int, box: Box) -> _Line:
        return _Line(self.grid, self.kind_of, axis, index, box[1 - axis])

    def inside(self, box: Box) -> Ints:
        """The kinds of a block's cells."""
        return self.kinds[box[0]][:, box[1]]

    def is_margin(self, title: str) -> bool:
        """Whether a title says that its line holds something else than marks."""
        named = [key(name) for role in self.request.named for name in self.request.titles(role)]
        is_known = _MARGIN.fullmatch(key(title)) or TOTAL.fullmatch(title) or key(title) in named
        return bool(is_known or roles(title) & {"quantity", "lot"} or topic(title) == "quantity")


def read_matrix(grid: Table, request: Request) -> Draft | None:
    """The matrix on a sheet, or None if it has none."""
    sheet = _Sheet(
        _with_corner(grid.visible(request.hidden_rows) if grid.hidden else grid), request
    )
    area = _largest_block(sheet.kinds)
    box = _peeled(sheet, _filled(sheet, area), _is_known_margin)
    if not len(box[0]):
        return None
    if sheet.inside(box).max() > _ONE and request.named.get("time") is not True:
        core = _peeled(sheet, box, _is_working)
        is_most = all(
            2 * len(own) >= len(whole) and len(own) > 1
            for own, whole in zip(core, box, strict=True)
        )
        if is_most and sheet.inside(core).max() == _ONE and not _step_axes(sheet, box):
            box = core
    is_binary = sheet.inside(box).max() <= _ONE
    labels = [_labels(sheet, axis, box) for axis in (1, 0)]  # of the rows, and of the columns
    is_small = min(map(len, box)) < 2 and not (
        all(labels) and sheet.grid.width == len(box[1]) + 1 and is_binary
    )
    is_dense = not is_binary and (sheet.inside(box) > _ZERO).all() and not all(labels)
    if is_small or (is_dense and not (request.layout or request.named.get("time"))):
        return None
    for axis, end in product((0, 1), (0, -1)):
        _refuse_slip(sheet, axis, box[axis][end] + (1 if end else -1), box, labels[1 - axis])
    for axis in (0, 1):
        if not labels[axis]:
            _refuse_faulty_labels(sheet, 1 - axis, box)
    box = (_with_idle(sheet, 0, area, box, labels), _with_idle(sheet, 1, area, box, labels))
    names = [
        list(
            map(
                str,
                sheet.line(line.axis, line.index, box).texts if line else range(1, len(own) + 1),
            )
        )
        for line, own in zip(labels, box, strict=True)
    ]
    with sheet.grid.locating(range(grid.width)):
        for line in filter(None, labels):
            refuse_broken(line.texts, request.verbatim)
        return _draft(sheet, box, labels, names)


def _with_corner(grid: Table) -> Table:
    """The grid of a text file whose header lacks its corner, with that header moved right."""
    if not grid.delimiter or len(grid) < 2:
        return grid
    lengths = np.count_nonzero(grid.codes, axis=1)
    row = int((lengths == grid.width).argmax()) - 1
    line = grid.line(row)
    is_short = (
        row >= 0
        and all(line[:-1])
        and not line[-1]
        and not is_title(line[0])
        and not re.search(r"[/\\]", line[0])
    )
    if not is_short or all(map(is_mark, line)) or all(map(is_mark, grid.cells(0)[row + 1 :])):
        return grid
    if not is_mark(grid.line(row + 1)[-1]) or not all(map(is_mark, grid.cells(-1))):
        return grid
    codes = grid.codes.copy()
    codes[row] = np.roll(codes[row], 1)
    return replace(grid, codes=codes)


def _largest_block(kinds: Ints) -> Box:
    """The rectangle with no text in it that has the most marks."""
    if len(kinds) > kinds.shape[1]:  # the loop below should be the short one
        return _largest_block(kinds.T)[::-1]
    n_rows, width = kinds.shape
    sums = np.zeros((n_rows + 1, width + 1), dtype=np.int32)
    places = np.arange(width)
    top, left, right = np.zeros(width, int), np.zeros(width, int), np.full(width, width)
    best = (0, 0, 0, 0, 0)
    for row, line in enumerate(kinds):
        sums[row + 1, 1:] = sums[row, 1:] + _WEIGHTS[line].cumsum()
        is_text = line == _TEXT
        # For each cell, this is the rectangle that goes up as far as it can, and then sideways.
        start = np.maximum.accumulate(np.where(is_text, places + 1, 0))
        stop = np.minimum.accumulate(np.where(is_text, places, width)[::-1])[::-1]
        top = np.where(is_text, row + 1, top)
        left = np.where(is_text, 0, np.maximum(left, start))
        right = np.where(is_text, width, np.minimum(right, stop))
        scores = sums[row + 1, right] - sums[row + 1, left] - sums[top, right] + sums[top, left]
        at = scores.argmax()
        if scores[at] >= max(best[0], 1):
            best = (scores[at], top[at], row + 1, left[at], right[at])
    return np.arange(*best[1:3]), np.arange(*best[3:])


def _filled(sheet: _Sheet, box: Box) -> Box:
    """A block without its empty rows and columns."""
    kinds = sheet.inside(box)
    return box[0][kinds.any(axis=1)], box[1][kinds.any(axis=0)]


def _peeled(sheet: _Sheet, box: Box, is_margin: Callable[[_Sheet, _Line, Box], bool]) -> Box:
    """A block without the lines at its edges that are margin."""
    for axis, end in product((0, 1), (0, -1)):
        if len(box[axis]) > 1:
            others = box[axis][:-1] if end else box[axis][1:]
            rest = (box[0], others) if axis else (others, box[1])
            if is_margin(sheet, sheet.line(axis, box[axis][end], box), rest):
                inner = _filled(sheet, rest)
                n_peeled = sheet.kinds.shape[axis] - len(inner[axis])
                return _peeled(sheet, inner, is_margin) if n_peeled < 10 * _TOP_ROWS else inner
    return box


def _is_known_margin(sheet: _Sheet, line: _Line, rest: Box) -> bool:
    """Whether a line holds totals, working, sizes or numbers that serve as names."""
    kinds = line.kinds
    has_numbers = _NUMBER in kinds
    is_titled = sheet.is_margin(line.title)
    if not (has_numbers or is_titled):
        return False
    others = sheet.inside(rest)
    sums = (others == _ONE).sum(axis=line.axis)
    is_sum = np.array([as_number(text or "0") for text in line.texts]) == sums
    is_plain = (others <= _ONE).all(axis=line.axis)
    if is_titled:
        return has_numbers or bool(
            is_sum.all()
            or (kinds == _ONE).all()
            and TOTAL.fullmatch(line.title) is None
            and topic(line.title) == "quantity"
        )
    if (
        is_plain.sum() > max(1, len(kinds) - 3)
        and is_sum[is_plain].all()
        and _NUMBER in kinds[is_plain]
    ):
        return True
    if line.index > rest[line.axis][0]:
        return False
    if (
        line.axis == 0
        and _BLANK in kinds
        and others[-1].all()
        and _ZERO in others[-1]
        and not line.title
    ):
        return True  # a preamble, such as the numbers of machines and parts
    texts = list(filter(None, line.texts))
    is_run = len(set(texts)) == len(texts) >= max(2, len(kinds) - 2) and all(
        map(str.isdecimal, texts)
    )
    with_line = (
        (rest[0], np.r_[line.index, rest[1]])
        if line.axis
        else (np.r_[line.index, rest[0]], rest[1])
    )
    inner = tuple(
        own[1:] if axis != line.axis and not kinds[0] else own for axis, own in enumerate(with_line)
    )
    known = _labels(sheet, line.axis, (inner[0], inner[1]))
    return is_run and (
        known is None or known.is_weights or known.index > line.index or line.is_weights
    )


def _is_working(sheet: _Sheet, line: _Line, rest: Box) -> bool:
    """Whether a line at the edge of a 0/1 matrix is nearly full of other numbers."""
    return (line.kinds == _NUMBER).sum() >= max(2, len(line.kinds) / 2) and (
        line.kinds > _ZERO
    ).mean() > 0.7


def _labels(sheet: _Sheet, axis: int, box: Box) -> _Line | None:
    """The line outside a block that names its columns (axis 0) or its rows (axis 1)."""
    first, last = box[axis][[0, -1]]
    before = range(first - 1, max(first - _TOP_ROWS, -1), -1)
    after = range(last + 1, sheet.kinds.shape[axis])[:axis]
    lines = [sheet.line(axis, index, box) for index in (*before, *after)]
    lines = [
        line for line in lines if line.is_names and (line.index < first or _subject(line.title))
    ]
    lines = [
        line
        for line in lines
        if _TEXT in line.kinds
        or not sheet.is_margin(line.title)
        or re.match(r"(?i)n[or]|num", line.title)
    ]

    def rank(line: _Line) -> tuple[bool, ...]:
        is_described = (
            topic(line.title) == "description"
            or key(line.title).endswith("name")
            or key(line.title) == "material"
        )
        return (
            line.is_weights,
            not _subject(line.title),
            is_described,
            _TEXT not in line.kinds,
            axis == 0 and not line.title,
        )

    return min(lines, key=rank, default=None)


def _subject(text: str) -> str:
    """Whether a short caption speaks first of "machines" or of "parts", or "" if of neither."""
    own = words(re.sub(r"(?i)\bm/c", "machine", text))
    subjects = [{"order": "part"}.get(about, about) for about in map(topic, own)]
    found = [about + "s" for about in subjects if about in ("machine", "part")]
    is_caption = len(own) <= 3 and not re.search(r"(?i)\d|matri|table|chart", text)
    return found[0] if found and is_caption else ""


def _refuse_slip(sheet: _Sheet, axis: int, index: int, box: Box, labels: _Line | None) -> None:
    """Refuse a line beside the block that is part of the matrix, but for a stray value."""
    if not 0 <= index < sheet.kinds.shape[axis] or (labels and labels.index == index):
        return
    line = sheet.line(axis, index, box)
    strays = np.flatnonzero(line.kinds == _TEXT)
    texts = [line.texts[at] for at in strays]
    if not texts or sheet.is_margin(line.title):
        return
    n_marks = np.isin(line.kinds, (_ZERO, _ONE)).sum()
    is_short = max(map(len, texts)) == 1 and _BLANK in line.kinds and line.title
    if (
        n_marks >= len(texts)
        and not PROSE.search(texts[0])
        and not _subject(texts[0])
        or is_short
        or any(map(is_broken, texts))
    ):
        with sheet.grid.locating(range(sheet.grid.width)):
            refuse_broken(texts)
        fact = f"{texts[0]!r:.60} is not a mark of the matrix."
        raise line.error(strays[0], fact, Do("Write 1 or x, and 0 or nothing."))


def _refuse_faulty_labels(sheet: _Sheet, axis: int, box: Box) -> None:
    """Refuse a block without labels whose neighbour is mostly filled, as labels are."""
    for index in range(box[axis][0] - 1, max(box[axis][0] - 3, -1), -1):
        line = sheet.line(axis, index, box)
        is_filled = line.kinds > _BLANK
        is_text = (
            sheet.grid.delimiter == " "
            and axis == 0
            and not line.title
            or any(map(PROSE.search, line.texts))
        )
        if (
            is_filled.mean() <= 0.5
            or len(set(line.texts) - {""}) < 2
            or is_text
            or sheet.is_margin(line.title)
        ):
            continue
        at = int((pd.Series(line.texts).duplicated() | ~is_filled).argmax())
        fact = f"{line.texts[at]!r} is there twice." if line.texts[at] else "the name is missing."
        error = line.error(at, fact, Do("Give each machine and each part one name of its own."))
        raise (UnclearColumns if axis else InputError)(error.message)


def _with_idle(
    sheet: _Sheet, axis: int, area: Box, box: Box, labels: Sequence[_Line | None]
) -> Ints:
    """The block's rows or columns, with the empty ones that have a name and no zeros."""
    names, across = labels[axis], labels[1 - axis]
    numbers = sheet.grid.columns if axis else sheet.grid.rows
    if names is None or sheet.inside(box).all():
        return box[axis]
    kept = set(box[axis].tolist())
    for index in np.setdiff1d(area[axis], box[axis]):
        name = sheet.grid.texts[names.whole[index]]
        is_name = name and not (
            PROSE.search(name) or _subject(name) and is_title(name) or sheet.is_margin(name)
        )
        is_near = index - 1 in kept and numbers[index] == numbers[index - 1] + 1
        is_inside = (across.index if across else box[axis][0]) < index < box[axis][-1]
        if is_name and (is_near or is_inside) and not sheet.line(axis, index, box).kinds.any():
            kept.add(index)
    return np.array(sorted(kept))


def _steps(sheet: _Sheet, box: Box) -> pd.DataFrame:
    """The row (0), the column (1) and the "step" of each whole number in a block."""
    row, column = np.nonzero(sheet.inside(box) > _ZERO)
    texts = pd.Series(sheet.grid.texts[sheet.grid.codes[box[0][row], box[1][column]]], dtype=object)
    steps = pd.DataFrame({0: row, 1: column, "step": texts.str.split(r"[ ,;/&]+")}).explode("step")
    return steps.assign(step=pd.to_numeric(steps["step"], errors="coerce"))


def _step_axes(sheet: _Sheet, box: Box) -> list[int]:
    """The axes along which the parts could lie, as each has the steps 1, 2, 3 or 10, 20, 30."""
    steps = _steps(sheet, box).sort_values("step")
    unit = steps["step"].min()
    ranks = [steps.groupby(axis).cumcount().to_numpy() + 1 for axis in (0, 1)]
    return [
        axis for axis in (0, 1) if unit in (1, 10) and (steps["step"] == unit * ranks[axis]).all()
    ]


def _part_axis(
    sheet: _Sheet, box: Box, labels: Sequence[_Line | None], names: Sequence[list[str]]
) -> int | None:
    """0 if the rows are parts, 1 if the columns are, or None if nothing in the sheet says it."""
    if sheet.request.rows:
        return int(sheet.request.rows == "machines")
    votes = 0.0  # for machines as rows
    for sign, own in zip((1, -1), names, strict=True):
        share = np.mean(
            [
                sounds_like_a_machine(name) - bool(_PART_NAME.fullmatch(name))
                for name in own[:_TOP_ROWS]
            ]
        )
        votes += 3 * sign * share
    top, left = box[0][0], box[1][0]
    corner = (labels[1].index if labels[1] else top - 1, labels[0].index if labels[0] else left - 1)
    rows = np.arange(max(top - 3, 0), box[0][-1] + 1)
    for row, column in np.argwhere(sheet.kinds[rows, : box[1][-1] + 1] == _TEXT)[
        : 5 * _TOP_ROWS
    ] + (rows[0], 0):
        text = sheet.grid.texts[sheet.grid.codes[row, column]]
        is_name = (labels[1] and row == corner[0] and column >= left) or (
            labels[0] and column == corner[1] and row >= top
        )
        sign = 0 if is_name else {"machines": 1, "parts": -1, "": 0}[_subject(text)]
        if column >= left or (row == corner[0] and column < corner[1] and labels[1] and False):
            votes -= 2 * sign  # a caption above the columns
        else:
            votes += sign * (2 if row >= top else 1 if row >= corner[0] else 0.5)
    preamble = " ".join(" ".join(sheet.grid.line(row)) for row in range(min(top, _TOP_ROWS)))
    for word, number in _SIZE.findall(preamble):
        sign = 1 if word.lower() == "machines" else -1
        votes += 2 * sign * ((int(number) == len(box[0])) - (int(number) == len(box[1])))
    return None if abs(votes) < 0.5 else int(votes > 0)


def _refuse_chart(sheet: _Sheet, box: Box, names: Sequence[list[str]], is_shop: bool) -> None:
    """Refuse a table whose rows and columns are the same machines, with nothing between equals."""
    rows, columns = (
        pd.Index([re.sub(r"^(from|to) ", "", name) for name in folded(own)]) for own in names
    )
    shared = rows.intersection(columns)
    if (
        sheet.request.verbatim
        or len(shared) < max(2, max(map(len, names)) / 2)
        or rows.has_duplicates
        or columns.has_duplicates
    ):
        return
    kinds = sheet.inside(box)
    diagonal = kinds[rows.get_indexer(shared), columns.get_indexer(shared)]
    is_empty = diagonal.max() <= _ZERO or (not is_shop and diagonal.max() <= _ONE)
    if is_empty and not (is_shop and all(map(str.isdecimal, shared))):
        raise NoMatrix(
            f"{sheet.grid.source} looks like a from-to chart, which has machines but no parts.",
            Call("line_up(chart)", purpose="to put its machines in a line"),
            Change("set", "verbatim", [True], "if parts and machines only have the same names"),
        )


def _draft(
    sheet: _Sheet, box: Box, labels: Sequence[_Line | None], names: Sequence[list[str]]
) -> Draft:
    grid, request = sheet.grid, sheet.request
    kinds = sheet.inside(box)
    is_binary = kinds.max() <= _ONE
    wants_times = request.named.get("time") is True
    axis = _part_axis(sheet, box, labels, names)
    step_axes = [] if is_binary or wants_times else _step_axes(sheet, box)
    _refuse_chart(sheet, box, names, is_binary or bool(step_axes))
    notes = []
    if axis is None:
        if len(step_axes) != 1 and not any(labels) and len(box[0]) > len(box[1]):
            refuse_large(len(box[1]))
            raise InputError(
                f"{grid.source} has {len(box[0]):,} rows and {len(box[1]):,} columns with no "
                "names. If the rows are machines, there are more machines than parts.",
                Change("set", "rows", ["parts", "machines"], "to say what the rows are"),
            )
        axis = max(step_axes, default=1)
        notes.append("Nothing in the file says what the rows are.")
    notes.append(f"The rows are read as {('parts', 'machines')[axis]}.")
    refuse_large(len(box[1 - axis]))
    check_size(grid.source, np.count_nonzero(kinds > _ZERO))
    row, column = np.nonzero(kinds > _ZERO)
    if not len(row):
        raise NoMatrix(
            f"{grid.source} holds an empty matrix.", Do("Mark each operation with 1 or x.")
        )
    cells = pd.DataFrame({0: row, 1: column})
    unit = ""
    if axis in step_axes:
        is_packed = ((kinds[:, 1:] > _ZERO) <= (kinds[:, :-1] > _ZERO)).all() and axis == 0
        if (
            is_packed
            and not request.layout
            and all(_STEP_TITLE.fullmatch(key(name)) for name in names[1])
        ):
            raise InputError(
                f"{grid.source}: each column could be a step or a machine.",
                Change("set", "layout", ["steps"], "if the cells hold machines"),
                Change("set", "layout", ["matrix"], "if they hold step numbers"),
            )
        cells = _steps(sheet, box).sort_values("step")
    elif wants_times or not is_binary:
        position, used = pd.factorize(grid.codes[box[0][row], box[1][column]])
        if not (wants_times or request.layout):
            raise _other_numbers(sheet, box)
        times, unit = parse_spans(grid.texts[used].tolist(), "", request.decimal, grid.delimiter)
        cells["time"] = times[position]
        notes.append("The numbers in the matrix are read as times.")
    operations = cells.rename(columns={axis: "route", 1 - axis: "machine"})

    facts = {}
    outside = np.setdiff1d(np.arange(sheet.kinds.shape[1 - axis]), box[1 - axis])[:_TOP_ROWS]
    lines = [sheet.line(1 - axis, index, box) for index in outside]
    for role in ("quantity", "lot"):
        named = [key(name) for name in request.titles(role)]
        is_open = role == "quantity" and role not in request.named
        own = [
            line
            for line in lines
            if key(line.title) in named
            or (is_open and role in roles(line.title) and line.kinds.any())
        ]
        if own and (role == "lot" or request.quantities is None):
            if "" in own[0].texts:
                raise own[0].error(
                    own[0].texts.index(""), f"the {role} is missing.", Do("Fill it in.")
                )
            facts[role] = parse_amounts(own[0].texts, role, request.decimal, grid.delimiter)
            notes.append(f"The {role} of each part is from {own[0].title!r}.")
    table = replace(
        grid.take(box[0]), header=tuple(grid.line(labels[1].index)) if labels[1] else ()
    )
    return Draft(
        table,
        Columns("matrix"),
        names[1 - axis],
        names[axis],
        operations,
        None,
        facts,
        axis in step_axes,
        unit,
        notes,
    )


def _other_numbers(sheet: _Sheet, box: Box) -> InputError:
    row, column = np.argwhere(sheet.inside(box) == _NUMBER)[0]
    line = sheet.line(0, box[0][row], box)
    error = line.error(
        column,
        f"{line.texts[column]!r} is not a mark, and the numbers of the matrix are not each part's "
        "steps 1, 2, 3. They may be times, or alternative machines for one step.",
        Change("set", "time", [True], "if they are times"),
        Change("set", "layout", ["steps"], "if each column is a step and holds machines"),
        Do("Otherwise, correct the cell."),
    )
    kinds = sheet.inside(box)
    is_slip = 4 * (kinds == _NUMBER).sum() < (kinds == _ONE).sum()
    return (InputError if is_slip else NoMatrix)(error.message)


# The lists of benchmark problems


def read_list(grid: Table, request: Request) -> Draft | None:
    """A line of sizes, then a line for each machine's parts or for each job, or else None."""
    top = [" ".join(grid.line(row)).split() for row in range(min(len(grid), _TOP_ROWS))]
    start = next((row for row, line in enumerate(top) if all(map(is_numeric, line))), None)
    if (
        request.layout
        or start is None
        or len(top[start]) not in (2, 3)
        or not all(map(str.isdecimal, top[start][:2]))
    ):
        return None
    has_header = any(
        len(list(filter(None, grid.line(row)))) > 1 and not top[row][0].startswith("#")
        for row in range(start)
    )
    if grid.delimiter != " " and (has_header or not grid.codes[start, 0]):
        return None
    n_lines, size = map(int, top[start][:2])
    lines = [" ".join(grid.line(row)).split() for row in range(len(grid))]
    rows = [
        row
        for row in range(start + 1, len(grid))
        if all(re.fullmatch(r"-1|\d{1,9}(\.\d+)?", word) for word in lines[row])
    ]
    body = [[float(word) for word in lines[row] if word != "-1"] for row in rows]
    if not size or all(number <= 1 for line in body for number in line[1:]) or not all(body):
        return None
    table = grid.take(rows)
    jobs = [_job(line, size) for line in body]
    flexible = [_flexible_job(line, size) for line in body]
    has_choices = all(flexible) and not all(job and len(dict(job)) == len(job) for job in jobs)
    if len(top[start]) == 3 and not has_choices:
        return None
    heads = [line[0] for line in body]
    lists_parts = (
        all(len(set(line[1:])) == len(line) - 1 and 0 not in line[1:] for line in body)
        and 0 not in heads
    )
    is_list = (
        lists_parts
        and len(top[start]) == 2
        and (
            not (has_choices or all(jobs))
            or (len(set(heads)) == len(heads) and max(map(max, body)) <= max(size, n_lines))
        )
    )
    kind = "machines" if is_list else "jobs"
    if size > (MAX_ROWS if is_list else MAX_MACHINES) or (
        is_list and size > sum(map(len, body)) + _MOST_IDLE
    ):
        raise grid.error(
            start,
            None,
            f"the file claims {n_lines:,} × {size:,}, which is past the limits.",
            Do("Correct the line."),
        )
    if len(body) != n_lines:
        fact = f"the file claims {n_lines:,} {kind}, but {len(body):,} lines follow, so some are missing or left over."
        raise grid.error(start, None, fact, Do("Correct the file."))
    if is_list:
        return _machine_list(table, body, size)
    jobs = flexible if has_choices else jobs
    if not all(jobs):
        fact = f"this is not a job of a plain or a flexible job shop with {size:,} machines, or numbers are left over."
        raise table.error(
            [not job for job in jobs], None, fact, Do("Give a machine and a time for each step.")
        )
    visits = pd.DataFrame(
        [(at, *step) for at, job in enumerate(jobs) for step in job],
        columns=["route", "machine", "time"],
    )
    visits["machine"], machines = pd.factorize(visits["machine"])
    notes = ["It is a flexible job shop, and each operation's first machine is used."] * has_choices
    parts = [str(number + 1) for number in range(n_lines)]
    return Draft(
        table, Columns("list"), [f"{name:.0f}" for name in machines], parts, visits, notes=notes
    )


def _job(line: list[float], n_machines: int) -> list[tuple[float, float]]:
    """The machine and the time of each step, or nothing if the line is not such pairs."""
    fits = len(line) % 2 == 0 and all(name <= n_machines and name % 1 == 0 for name in line[::2])
    return list(zip(line[::2], line[1::2], strict=True)) if fits else []


def _flexible_job(line: list[float], n_machines: int) -> list[tuple[float, float]]:
    """The same for a line that counts its steps, and for each step its choices of a machine."""
    steps = []
    at = 1
    while at < len(line):
        end = at + 1 + 2 * int(line[at])
        choices = _job(line[at + 1 : end], n_machines)
        if not choices or end > len(line):
            return []
        steps.append(choices[0])
        at = end
    return steps if len(steps) == line[0] else []


def _machine_list(table: Table, body: list[list[float]], n_parts: int) -> Draft:
    machines = [f"{line[0]:.0f}" for line in body]
    is_repeat = pd.Series(machines).duplicated().to_numpy()
    if is_repeat.any():
        raise table.error(is_repeat, None, "the machine is listed twice.", Do("Keep one line."))
    is_unfit = [any(part > n_parts or part % 1 for part in line[1:]) for line in body]
    if any(is_unfit):
        raise table.error(
            is_unfit,
            None,
            f"the parts must be numbers from 1 to {n_parts:,}.",
            Do("Correct the line."),
        )
    pairs = [(int(part) - 1, at) for at, line in enumerate(body) for part in line[1:]]
    parts = [str(number + 1) for number in range(n_parts)]
    return Draft(
        table,
        Columns("list"),
        machines,
        parts,
        pd.DataFrame(pairs, columns=["route", "machine"]),
        ordered=False,
    )
