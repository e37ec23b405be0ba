"""The layouts that need no header: matrices, and the lists of benchmark problems.

A matrix is the largest block of marks, with the labels that touch it. All else is margin.
An *axis* is 0 for rows and 1 for columns, and a *line* is a row or a column.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import Call, Message
from ..shop.names import selected
from ..shop.operations import Floats, Ints
from .finding import TOP_ROWS
from .headers import (
    PROSE,
    TOTAL,
    is_title,
    key,
    matching,
    roles,
    sounds_like_a_machine,
    topic,
    words,
)
from .opening import check_size
from .stages import Draft, Request, UnclearColumns, assigned
from .tables import BadText, Table, Texts, folded, offer, refuse_broken
from .values import as_number, is_numeric, is_span, parse_amounts, parse_spans

_BLANK, _ZERO, _ONE, _NUMBER, _TEXT = range(5)  # the kinds of cells
_WEIGHTS = np.array([0, 4, 4, 1, 0])  # of each kind, in the search for the largest block
_ZERO_MARK = r"[-–—.·_]|no|n|false|nein|non|falsch|0([.,]0+)?(e[+-]0+)?"
_ONE_MARK = r"[x×✕✗✘✓✔√●•■*+１]|yes|y|true|ja|oui|sí|wahr|1([.,]0+)?(e[+-]0+)?"
_MARK = re.compile(f"(?i)|{_ZERO_MARK}|{_ONE_MARK}")
_KINDS = {
    _BLANK: "",
    _ZERO: _ZERO_MARK,
    _ONE: _ONE_MARK,
    _NUMBER: r"\d+( ?[ ,;/&] ?\d+)*",  # as in a machine's steps 1 and 3
}
_MARGIN = re.compile(
    r"(row|col|column|binary|decimal|part|machine)?(weights?|wts?|values?|scores?|rank(ing)?s?|order"
    r"|equivalent|equiv|eq|counts?|ones)+|de|bw|no|nr|num|number|index|cell|family|group|available"
    r"|copies|onhand|units|legend|key|remarks?|notes?|price|cost|mass|(no|number)?of\w+|가중치|순위"
)
# The cells of a line, joined: weights written as powers, or a caption with a letter in each cell.
_NO_NAMES = r"(?i)(2\^\d+|2[⁰¹²³⁴-⁹]+)+|machines?|parts?|components?"
_POINTS_RIGHT = r"\w+ ?(→|-+>)"
_PART_NAME = r"(?i)(p|j|part|job|comp\w*|item|product)\W?\d+"
_STEP_TITLE = re.compile(r"(?i)(o|s|t|machine|station|)\W?\d+")
_PREAMBLE = re.compile(r"[:=]( |$)|^[#%/]")
_WORD = re.compile(r"[^\W\d]{2}")  # two letters in a row
_LEGEND = re.compile(r"\S+ \S+ \S|[:=]( |$)")  # as in "1 = the part visits it"
_AS_STEPS = offer("layout", "if each column is a step and holds machines", "steps")
_AS_MATRIX = offer("layout", "if each column is a machine", "matrix")
_ROWS_ARE = (
    "The rows are read as parts.",
    Message("The rows are read as machines.", offer("rows", "if they are parts", "parts")),
)
_SIGNS = {"machine": 1, "part": -1, "order": -1}  # of the topics of captions
_LEAST_VOTES = 0.5  # that decide which way a matrix lies
_MOSTLY_MARKS = 0.6  # the share of a line of sums that must stand beside nothing but marks
_NEARLY_FULL = 0.7  # the share of a line of working that must be filled
_MOST_IDLE = 100_000  # parts with no operation in a benchmark list


class NoMatrix(UnclearColumns):
    """A refusal of a block of numbers, which may be something else than a shop."""


def _kind(text: str) -> int:
    for kind, pattern in _KINDS.items():
        if re.fullmatch(pattern, text.lower()):
            return kind
    return _NUMBER if is_numeric(text) or is_span(text) else _TEXT


def is_mark(text: str) -> bool:
    """Whether a cell could stand in a 0/1 matrix."""
    return bool(_MARK.fullmatch(text))


class _Block:
    """Some rows and columns of a grid.

    Attributes:
        kind_of: The kind of each of the grid's texts.
        lines: The positions of the block's rows, and of its columns.
        kinds: The kind of each of the block's cells.
    """

    def __init__(self, grid: Table, kind_of: Ints, lines: list[Ints]) -> None:
        self.grid = grid
        self.kind_of = kind_of
        self.lines = lines
        self.rows, self.columns = lines
        self.codes = grid.codes[self.rows][:, self.columns]
        self.kinds = kind_of[self.codes]
        self.is_binary = self.kinds.max(initial=0) <= _ONE

    def keeping(self, axis: int, lines: Ints) -> "_Block":
        """The block with other rows or other columns."""
        both = list(self.lines)
        both[axis] = lines
        return _Block(self.grid, self.kind_of, both)

    def filled(self) -> "_Block":
        """The block without its empty rows and columns."""
        both = [self.lines[axis][self.kinds.any(axis=1 - axis)] for axis in (0, 1)]
        return _Block(self.grid, self.kind_of, both)


class _Line:
    """A row or a column of a grid, as far as it runs along a block.

    Attributes:
        whole: The codes of all its cells.
        has_label: Whether any of its cells before the block is filled.
        title: Its nearest text before the block.
    """

    def __init__(self, block: _Block, axis: int, index: int) -> None:
        self.axis = axis
        self.index = index
        self.whole = block.grid.codes.swapaxes(0, axis)[index]
        along = block.lines[1 - axis]
        self.texts = block.grid.texts[self.whole[along]].tolist()
        self.kinds = block.kind_of[self.whole[along]]
        before = self.whole[: along[0]]
        self.has_label = before.any()
        is_text = block.kind_of[before] == _TEXT
        self.title = ["", *block.grid.texts[before[is_text]]][-1]
        self.n_distinct = len(set(self.texts) - {""})
        self.is_distinct = self.n_distinct == len(self.texts)
        self.is_margin = bool(
            _MARGIN.fullmatch(key(self.title))
            or TOTAL.fullmatch(self.title)
            or topic(self.title) in ("quantity", "lot")
        )

    @property
    def is_unlike_names(self) -> bool:
        """Whether the numbers double or halve, as in rank order clustering, or it is a caption."""
        if re.fullmatch(_NO_NAMES, "".join(self.texts)):
            return True
        values = np.sort([as_number(text) for text in self.texts if text])
        return len(values) > 2 and (values[1:] == 2 * values[:-1]).all()


def read_matrix(grid: Table, request: Request) -> Draft | None:
    """The matrix on a sheet, or None if it has none."""
    grid = replace(grid, decimal=request.decimal)
    grid = _with_corner(grid.visible(request.hidden_rows is not False))
    kind_of: Any = np.array(list(map(_kind, grid.texts)), dtype=np.int8)
    area = _Block(grid, kind_of, _largest_block(kind_of[grid.codes]))
    if not area.kinds.any():
        return None
    named = {key(name) for names in request.named.values() for name in names}
    block = _peeled(
        area.filled(), lambda line, rest: key(line.title) in named or _is_margin(line, rest)
    )
    core = _peeled(block, _is_working)
    is_most = 2 * core.kinds.size >= block.kinds.size and min(core.kinds.shape) > 1
    if (
        is_most
        and core.is_binary
        and not (block.is_binary or request.in_place or _step_axes(block))
    ):
        block = core
    labels = [_labels(block, axis) for axis in (1, 0)]  # of the rows, and of the columns
    with grid.locating():
        n_rows, width = block.kinds.shape
        if width > 1 or block.is_binary:  # One column of numbers may be the steps of a table.
            _refuse_slips(block)
        is_small = width < 2 or (n_rows < 2 and grid.width > width + 1)
        is_full = (block.kinds > _ZERO).all() and not (block.is_binary or request.layout)
        is_named = all(line and line.is_distinct for line in labels)
        if is_small or ((is_full or n_rows < 2) and not is_named):
            return None
        for axis in (0, 1):
            block = block.keeping(axis, _with_idle(block, axis, area, labels))
        return _draft(block, labels, request)


def _with_corner(grid: Table) -> Table:
    """The grid of a text file whose header lacks its corner, with that header moved right."""
    row = (grid.n_filled == grid.width).argmax() - 1
    line = grid.line(row)
    if not grid.delimiter or row < 0 or line[-1] or not all(line[:-1]) or is_title(line[0]):
        return grid
    if all(map(is_mark, line)) or not all(map(is_mark, grid.cells(-1))):
        return grid
    codes = grid.codes.copy()
    codes[row] = np.roll(codes[row], 1)
    return replace(grid, codes=codes)


def _largest_block(kinds: Ints) -> list[Ints]:
    """The rows and the columns of the rectangle with no text in it that has the most marks."""
    n_rows, width = kinds.shape
    if n_rows > width:  # The loop below should be the short one.
        return _largest_block(kinds.T)[::-1]
    sums = np.zeros((n_rows + 1, width + 1), dtype=np.int32)
    places = np.arange(width)
    top, left, right = np.zeros((3, width), dtype=int)
    right += width
    best: tuple = (0, 0, 0, 0, 0)
    for row, line in enumerate(kinds, 1):
        sums[row, 1:] = sums[row - 1, 1:] + _WEIGHTS[line].cumsum()
        # Each cell has the rectangle that goes up from it as far as it can, and then sideways.
        is_text = line == _TEXT
        start = np.maximum.accumulate(is_text * (places + 1))
        stop = np.minimum.accumulate(np.where(is_text, places, width)[::-1])[::-1]
        top = np.where(is_text, row, top)
        left = np.where(is_text, 0, np.maximum(left, start))
        right = np.where(is_text, width, np.minimum(right, stop))
        scores = sums[row, right] - sums[row, left] - sums[top, right] + sums[top, left]
        at = scores.argmax()
        best = max(best, (scores[at], row, top[at], left[at], right[at]))
    _, bottom, highest, first, last = best
    return [np.arange(highest, bottom), np.arange(first, last)]


def _peeled(block: _Block, is_margin: Callable[[_Line, _Block], Any]) -> _Block:
    """A block without the lines at its edges that are margin."""
    for _ in range(TOP_ROWS):
        for axis, end in product((0, 1), (0, -1)):
            lines = block.lines[axis]
            line = _Line(block, axis, lines[end])
            if _NUMBER in line.kinds or line.is_margin:
                rest = block.keeping(axis, np.delete(lines, end))
                if rest.kinds.any() and is_margin(line, rest):
                    block = rest.filled()
                    break
        else:
            break
    return block


def _is_margin(line: _Line, rest: _Block) -> bool:
    """Whether a line holds totals, working, sizes, or numbers that serve as names."""
    is_plain = (rest.kinds <= _ONE).all(axis=line.axis)  # and not a corner of two margins
    values = [as_number(text or "0") for text in line.texts]
    is_sum = (rest.kinds == _ONE).sum(axis=line.axis) == values
    if line.is_margin:
        return _NUMBER in line.kinds or is_sum.all() or topic(line.title) == "quantity"
    if (
        is_plain.mean() > _MOSTLY_MARKS
        and is_sum[is_plain].all()
        and _NUMBER in line.kinds[is_plain]
    ):
        return True
    if line.index > rest.lines[line.axis][0]:
        return False
    is_short_row = line.axis == 0 and not (line.kinds[-1] or line.title)
    if is_short_row and rest.kinds[-1].all() and _ZERO in rest.kinds:
        return True  # a preamble, such as the numbers of machines and parts
    kinds = line.kinds[line.kinds > _BLANK]
    is_run = line.n_distinct == len(kinds) >= max(2, len(line.kinds) - 2) and _ZERO not in kinds[1:]
    others = _labels(rest, line.axis, beyond=line.index)
    is_first = (
        not others
        or others.is_unlike_names
        or line.is_unlike_names
        or others.n_distinct < len(kinds)
    )
    return is_run and is_first and "".join(line.texts).isdecimal()


def _is_working(line: _Line, rest: _Block) -> bool:
    """Whether a line at the edge of a 0/1 matrix is nearly full of other numbers."""
    has_numbers = (line.kinds == _NUMBER).sum() >= max(2, len(line.kinds) / 2)
    return has_numbers and (line.kinds > _ZERO).mean() > _NEARLY_FULL


def _sign(text: str) -> int:
    """1 if a short caption speaks first of machines, -1 if of parts, and otherwise 0."""
    own = words(re.sub(r"(?i)\bm/c", "machine", re.sub(r"\(\w\)", "", text)))
    if len(own) > 3 or re.search(r"(?i)\d|matri|table|chart", text):
        return 0
    return next((_SIGNS[topic(word)] for word in own if topic(word) in _SIGNS), 0)


def _labels(block: _Block, axis: int, beyond: int | None = None) -> Any:
    """The line outside a block that names its columns (axis 0) or its rows (axis 1), or None."""
    first, last = block.lines[axis][[0, -1]]
    before = range(first if beyond is None else beyond)[:-TOP_ROWS:-1]
    after = range(last + 1, block.grid.codes.shape[axis])[:1]

    def could_name(line: _Line) -> Any:
        # Above numbered rows may stand "No", or the title of a row of weights.
        is_titled = line.is_unlike_names or not re.search(r"(?i)^n|weight", line.title)
        is_working = line.is_margin and is_titled and _TEXT not in line.kinds
        whole = " ".join(block.grid.texts[line.whole])
        is_preamble = axis == 0 and block.grid.delimiter == " " and _PREAMBLE.search(whole)
        has_names = line.is_distinct and all(line.kinds == _TEXT) and not line.title
        # After the block, names must be plain texts, or a column whose title says what they are.
        is_placed = line.index < first or has_names or (axis and _sign(line.title))
        return np.mean(line.kinds > _BLANK) > 0.5 and is_placed and not (is_working or is_preamble)

    def rank(line: _Line) -> tuple:
        """The least is the best line of names. Weights are the worst.

        Of the others, one with a title is better, then one before the block, then one with
        distinct names, and then one with words.
        """
        is_described = re.search("name|material", key(line.title))
        is_usual = roles(line.title) & {"part", "machine"} and not is_described
        return (
            line.is_unlike_names,
            not _sign(line.title),
            line.index > last,
            not line.is_distinct,
            not is_usual,
            _TEXT not in line.kinds,
        )

    lines = [_Line(block, axis, index) for index in (*before, *after)]
    return min(filter(could_name, lines), key=rank, default=None)


def _names(block: _Block, axis: int, labels: Any) -> Texts:
    """The names of the rows or of the columns. Without labels, they are numbered."""
    if not labels:
        return _numbered(len(block.lines[axis]))
    names = block.grid.texts[labels.whole[block.lines[axis]]].tolist()
    refuse_broken(names)
    at = pd.Index(["", *names]).duplicated().argmax() - 1  # the first blank or repeat, or −1
    if at >= 0:
        index = block.lines[axis][at]
        row, column = (labels.index, index) if axis else (index, labels.index)
        raise NoMatrix(
            block.grid.error(
                row,
                column,
                f"the name {names[at]!r} is blank, or it is there twice. "
                "Give each a name of its own.",
            ).message
        )
    return names


def _refuse_slips(block: _Block) -> None:
    """Refuse a line beside the block that is part of the matrix, but for a stray value."""
    # The stray value may stand in a row or a column that is empty within the block.
    unbroken = [np.arange(lines[0], lines[-1] + 1) for lines in block.lines]
    block = _Block(block.grid, block.kind_of, unbroken)
    for axis, end in product((0, 1), (0, -1)):
        index = block.lines[axis][end] + (1 if end else -1)
        if index not in range(block.grid.codes.shape[axis]):
            continue
        line = _Line(block, axis, index)
        strays = selected(line.texts, line.kinds == _TEXT)
        is_names = line.is_distinct and not (_ZERO in line.kinds and _ONE in line.kinds)
        if not strays or line.is_margin or is_names:
            continue
        refuse_broken(strays, verbatim=False)
        stray = max(strays, key=len)
        # At least half of the filled cells are marks or numbers.
        has_marks = np.count_nonzero(line.kinds) >= 2 * len(strays)
        # Apart from blanks, there is the stray value and at most one other.
        is_sparse = _BLANK in line.kinds and line.n_distinct <= 2
        is_slip = is_sparse and line.has_label and not _WORD.search(stray)
        is_legend = not line.has_label and _LEGEND.search(stray)
        if is_slip or (has_marks and not is_legend):
            raise BadText(stray, "{} is not a mark. Write 1 or x, and 0 or nothing.")


def _with_idle(block: _Block, axis: int, area: _Block, labels: list) -> Ints:
    """The block's rows or columns, with the empty ones that have a name and leave no gap."""
    names = labels[axis]
    if not names or block.kinds.all():
        return block.lines[axis]
    lines = area.lines[axis]
    is_empty = ~area.keeping(1 - axis, block.lines[1 - axis]).kinds.any(axis=1 - axis)
    is_near = np.diff((block.grid.rows, block.grid.places)[axis], prepend=0)[lines] == 1
    is_named = [_is_name(text) for text in block.grid.texts[names.whole[lines]]]
    is_idle = is_empty & is_near & is_named & (lines > getattr(labels[1 - axis], "index", -1))
    return np.union1d(block.lines[axis], lines[is_idle])


def _is_name(text: str) -> bool:
    return bool(text) and not (PROSE.search(text) or is_title(text) or _MARGIN.fullmatch(key(text)))


def _steps(block: _Block) -> pd.DataFrame:
    """The row (0), the column (1) and the "step" of each number in a block, by step."""
    row, column = np.nonzero(block.kinds > _ZERO)
    steps = [re.split(r"[ ,;/&]+", text) for text in block.grid.texts[block.codes[row, column]]]
    cells = pd.DataFrame({0: row, 1: column, "step": steps}).explode("step")
    return cells.assign(step=pd.to_numeric(cells["step"], errors="coerce")).sort_values("step")


def _step_axes(block: _Block) -> list[int]:
    """The axes along which the parts could lie, as each has the steps 1, 2, 3 or 10, 20, 30."""
    cells = _steps(block)
    unit = cells["step"].min()
    fits = [(cells["step"] == unit * (cells.groupby(axis).cumcount() + 1)).all() for axis in (0, 1)]
    return [axis for axis in (0, 1) if fits[axis] and unit in (1, 10)]


def _votes(block: _Block, names: list[Texts]) -> float:
    """How strongly names and captions say that the rows are machines, and not parts."""
    votes = 0.0
    for weight, own in zip((3, -3), names, strict=True):
        signs = [
            sounds_like_a_machine(name) - bool(re.fullmatch(_PART_NAME, name))
            for name in own[:TOP_ROWS]
        ]
        votes += weight * np.mean(signs)
    top = block.rows[0]
    left = block.columns[0]
    for row in range(len(block.grid))[max(top - 3, 0) : block.rows[-1] + 1][:TOP_ROWS]:
        line = block.grid.line(row)[: left + TOP_ROWS]
        if _PREAMBLE.search(" ".join(line)):
            continue
        for column, text in enumerate(line):
            sign = _sign(text)
            if not sign or text in names[0] + names[1]:
                continue
            if column < left and not re.match(_POINTS_RIGHT, text):
                votes += sign if row < top else 2 * sign  # in the corner, or beside the rows
            elif row < top:
                votes -= 2 * sign  # above the columns
    return votes


def _refuse_chart(block: _Block, names: list[Texts], is_shop: bool) -> None:
    """Refuse a table whose rows and columns are the same machines, with nothing between equals."""
    rows, columns = (
        {re.sub(r"^(from|to) ", "", name): at for at, name in enumerate(folded(own))}
        for own in names
    )
    shared = rows.keys() & columns.keys()
    are_numbered = is_shop and "".join(shared).isdecimal()
    if are_numbered or len(shared) < max(2, max(block.kinds.shape) / 2):
        return
    diagonal = max(block.kinds[rows[name], columns[name]] for name in shared)
    if diagonal <= (_ZERO if is_shop else _ONE):
        raise NoMatrix(
            f"{block.grid.source} looks like a from-to chart, which has machines but no parts.",
            Call("line_up(chart)", purpose="to put its machines in a line"),
            offer("verbatim", "if parts and machines only have the same names", True),
        )


def _draft(block: _Block, labels: list, request: Request) -> Draft:
    grid = block.grid
    names = [_names(block, axis, labels[axis]) for axis in (0, 1)]
    has_times = "time" in request.in_place
    step_axes = [] if block.is_binary or has_times else _step_axes(block)
    if not request.verbatim:
        _refuse_chart(block, names, block.is_binary or bool(step_axes))
    votes = {"machines": 1, "parts": -1}.get(request.rows) or _votes(block, names)
    # The parts lie along this axis.
    axis = int(votes > 0) if abs(votes) >= _LEAST_VOTES else max(step_axes, default=1)
    is_one = block.kinds > _ZERO
    check_size(grid.source, is_one.sum())
    cells = pd.DataFrame(np.argwhere(is_one))
    unit = ""
    if axis in step_axes:
        is_packed = axis == 0 and (is_one[:, 1:] <= is_one[:, :-1]).all()
        if is_packed and not request.layout and all(map(_STEP_TITLE.fullmatch, names[1])):
            raise InputError(
                f"{grid.source}: each column could be a step or a machine.", _AS_STEPS, _AS_MATRIX
            )
        cells = _steps(block)
    elif has_times or (request.layout and not block.is_binary):
        position, used = pd.factorize(block.codes[is_one])
        times, unit = parse_spans(grid.texts[used].tolist(), grid)
        cells["time"] = times[position]
    elif not block.is_binary:
        raise _other_numbers(block)
    if not (votes or step_axes) and len(names[0]) > len(names[1]):
        raise InputError(
            f"{grid.source} does not show which way round it lies. "
            "As it stands, it has more machines than parts.",
            offer("rows", "to say what the rows are", "parts", "machines"),
        )
    table = grid.take(block.rows).visible(request.hidden_rows)
    header = grid.line(labels[1].index) if labels[1] else []
    return Draft(
        table=assigned(replace(table, header=header), "matrix"),
        machines=names[1 - axis],
        parts=names[axis],
        operations=cells.rename(columns={axis: "part", 1 - axis: "machine"}),
        facts=_quantities(block, 1 - axis, request),
        ordered=axis in step_axes,
        unit=unit,
        notes=[_ROWS_ARE[axis]],
    )


def _quantities(block: _Block, axis: int, request: Request) -> dict[str, Floats]:
    """The quantities, if a line in the margin has them, as a draft's facts."""
    named = request["quantity"]
    for index in np.setdiff1d(range(block.grid.codes.shape[axis]), block.lines[axis])[:TOP_ROWS]:
        line = _Line(block, axis, index)
        is_usual = named is None and "quantity" in roles(line.title)
        if (is_usual or (named and matching(named, line.title))) and line.kinds.any():
            texts = [text or line.title for text in line.texts]  # A blank is refused at the title.
            return {"quantity": parse_amounts(texts, block.grid, "quantity")}
    return {}


def _other_numbers(block: _Block) -> InputError:
    row, column = np.argwhere(block.kinds == _NUMBER)[0]
    error = block.grid.error(
        block.rows[row],
        block.columns[column],
        "this number is not a mark, and the numbers are not each part's steps 1, 2, 3. They may be "
        "times, or alternative machines for one step.",
        offer("time", "if they are times", True),
        _AS_STEPS,
        "Otherwise, correct the cell.",
    )
    if np.median(block.kinds[block.kinds > _ZERO]) == _ONE:
        return error
    return NoMatrix(error.message)


# The lists of benchmark problems

_SIZES = r"([1-9]\d{0,12}) ([1-9]\d{0,12})( [\d.]+)?"
_NUMBERS = r"(\d{1,9}(?: \d{1,9})*)( -1)* *"


def read_list(grid: Table, request: Request) -> Draft | None:
    """A line of sizes, then a line for each machine's parts or for each job, or else None."""
    top = [" ".join(grid.line(row)).strip() for row in range(len(grid))[:TOP_ROWS]]
    start = next((row for row, text in enumerate(top) if re.fullmatch(r"[\d. ]+", text)), 0)
    sizes = re.fullmatch(_SIZES, top[start])
    has_header = grid.delimiter != " " and (grid.n_filled[:start] > 2).any()
    if request.layout or not sizes or has_header:
        return None
    n_lines = int(sizes[1])
    size = int(sizes[2])
    found = {
        row: re.fullmatch(_NUMBERS, " ".join(grid.line(row))) for row in range(start + 1, len(grid))
    }
    table = assigned(grid.take(list(filter(found.get, found))), "list")
    lines = [list(map(int, match[1].split())) for match in found.values() if match]
    highest = max((number for line in lines for number in line[1:]), default=0)
    plain = [_job(line, size) for line in lines]
    flexible = [_flexible_job(line, size) for line in lines]
    is_flexible = all(flexible) and not all(len(dict(job)) == len(job) > 0 for job in plain)
    if highest <= 1 or (sizes[3] and not is_flexible):
        return None  # a matrix under its sizes or its labels
    if len(lines) != n_lines or size > highest + _MOST_IDLE:
        raise grid.error(
            start,
            None,
            f"the file claims {n_lines:,} machines or jobs, but lines are missing or left "
            "over, or the size is past the limits. "
            "Correct the file.",
        )
    jobs = flexible if is_flexible else plain
    machines = [str(line[0]) for line in lines]
    are_parts = all(0 not in line and len(set(line[1:])) == len(line) - 1 for line in lines)
    if are_parts and highest <= size and len(set(machines)) == n_lines:
        pairs = [(part - 1, at) for at, line in enumerate(lines) for part in line[1:]]
        operations = pd.DataFrame(pairs, columns=["part", "machine"])
        return Draft(table, machines, _numbered(size), operations, ordered=False)
    if not all(jobs):
        raise InputError(
            f"{grid.source} is neither a job shop, plain or flexible, nor a list of each machine's "
            "parts. A machine may be listed twice, or numbers are too large or left over. "
            "Correct the file.",
        )
    steps = [(at, *step) for at, job in enumerate(jobs) for step in job]
    operations = pd.DataFrame(steps, columns=["part", "machine", "time"])
    operations["machine"], used = pd.factorize(operations["machine"])
    notes = ["It is a flexible job shop, and each operation's first machine is used."] * is_flexible
    return Draft(table, list(map(str, used)), _numbered(n_lines), operations, notes=notes)


def _numbered(count: int) -> Texts:
    return list(map(str, range(1, count + 1)))


def _job(line: list[int], n_machines: int) -> list:
    """The machine and the time of each step, or nothing if the line is not such pairs."""
    fits = len(line) % 2 == 0 and max(line[::2], default=0) <= n_machines
    return list(zip(line[::2], line[1::2], strict=True)) if fits else []


def _flexible_job(line: list[int], n_machines: int) -> list:
    """The same for a line that counts its steps, and for each step its choices of a machine."""
    steps = []
    n_steps, *rest = line
    while rest:
        n_choices, *rest = rest
        choices = _job(rest[: 2 * n_choices], n_machines)
        if not 0 < n_choices == len(choices):
            return []
        steps.append(choices[0])
        rest = rest[2 * n_choices :]
    return steps if len(steps) == n_steps else []
