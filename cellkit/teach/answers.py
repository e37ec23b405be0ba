"""The one reader of students' answers, for `check` and for the homework.

Typed text is read as a number, a list or cells. Nothing in it is ever run as Python.
"""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Set
from contextlib import suppress
from itertools import chain, islice
from numbers import Real
from typing import Any

import pandas as pd
from pandas.api.types import is_bool, is_list_like

from ..arguments import Record, is_number
from ..errors import InputError
from ..method.design import Design, evaluate
from ..shop.names import as_name
from ..shop.shop import Shop
from ..wording import counted, listing

_LONGEST_TEXT = 400  # Characters. Longer text is no answer, and would be slow to work out.
_MOST_ITEMS = 1_000  # An iterator may never end.
_MOST_DECIMALS = 9  # A value with more decimals than this counts as not rounded.
_SLACK = 2e-3  # The relative error that rounding in the middle of a calculation may cause.
_TABLE = Mapping | pd.Series | pd.DataFrame

_OPERATIONS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}
_PYTHON_SIGNS = str.maketrans("−–×·÷⁄[]", "--**//()", "'’")
_REMARK = re.compile(r"(?<=[\w%])\s+\([^()]*\)[\s.]*$")  # as in "64 cases (63%)"
_SHARE = re.compile(r"[a-z ]*\bof\b[a-z ]*(?=\d)")  # as in "64 cases out of the 101"
_AMONG_WORDS = re.compile(r'[\sa-z~$€£"+]*(?P<sum>.*[\d)])\s*(?P<percent>%|per ?cent)?[\sa-z.!"-]*')

# The marks that can divide a list. Only the first kind that occurs is used, so that a name may
# have a hyphen or a space in it.
_ITEM_MARKS = (r"<?-*>|[,;、→↔&+\n]|\band\b|\bthen\b|\bwith\b", r"[-–]", r"\s+")
_FILLER_WORD = re.compile(r"(?i)machines?|parts?|pair|merge|along|alone")
_NUMBERED = re.compile(r"(?i)[mp]?\d++")  # a name such as 3, M3 or P3
_NOUN = re.compile(r"^(?:(?:machine|part|cell)s? |[mp](?=\d+$))")  # "machine 3" and "M3" are 3
_RANGE = re.compile(r"(?i)\b([mp]?)(\d{1,3}) ?(?:[-–—~]|\.\.\.?|to|through) ?\1?(\d{1,3})\b")
_CELL_BORDER = re.compile(
    r"""(?ix)
    \bcell\s*\w+\s*(?:[:=]|[-–]\s|(?=[(\[{])|(?:has|holds|is|contains)\b)  # "cell 1:", "cell A has"
    | \bcell\s*\d+\s+(?=\d)                                                # "cell 1 1, 7"
    | \b[^\W\d]+\s+\w+\s*[:=]                                              # "first cell:"
    | \b(?:family\s?|[cf])\d?\s*(?=[({])                                   # "F1 {P1, P4}"
    | ['"]?\b\w+['"]?\s*[:=]                                               # "C1 ="
    | [()\[\]{}|;/\n] | \.\s
    """
)


def same(answer: Any, expected: Any) -> bool:
    """Read `answer` as the type of `expected`, and compare. Another form is an `InputError`.

    >>> same("27/160", 0.16875), same(0.17, 0.16875), same(0.2, 0.16875), same("7, 1", {"1", "7"})
    (True, True, False, True)
    """
    if isinstance(expected, str):
        expected = _meaning(expected)
    if is_bool(expected):
        return _as_truth(answer) == expected
    if isinstance(expected, Real):
        return any(_rounds_to(float(expected), value) for value in as_numbers(answer))
    if isinstance(expected, str):
        return _name(answer) == _name(expected)
    if isinstance(expected, _TABLE):
        given, wanted = _entries(answer), _entries(expected)
        return given.keys() == wanted.keys() and all(same(given[k], wanted[k]) for k in wanted)
    if _is_cells(expected):
        return _named_cells(answer) == _named_cells(expected)
    items = as_items(answer)
    if len(items) != len(expected):
        return False
    if isinstance(expected, Set):
        return all(any(same(item, value) for item in items) for value in expected)
    return all(map(same, items, expected))


def _meaning(text: str) -> Any:
    """An expected value that a lecturer has written as text: a number, cells, a list or a name."""
    if re.fullmatch(r"\d*[./]\d+%?|\d+%", text):
        return as_numbers(text)[0]
    if re.search("[;|{]", text):
        return as_cells(text)
    return as_items(text) if re.search("[,>→]", text) else text


def plain(text: str) -> str:
    """The text with ordinary digits and commas in place of the wide ones of an Asian keyboard."""
    if len(text) > _LONGEST_TEXT:
        raise InputError("That answer is too long to read.", "Give only the result.")
    return unicodedata.normalize("NFKC", text)


def _as_truth(answer: Any) -> bool:
    word = re.match(r"(?i)\s*(?:(yes|y|true)|no|n|false)\b", str(answer))
    if not word:
        raise InputError("That answer is neither yes nor no.", "Answer with True or False.")
    return bool(word[1])


def _name(value: Any) -> str:
    return _NOUN.sub("", as_name(value, "your answer").casefold())


def _entries(table: Any) -> Record:
    return {_name(key): value for key, value in table.items()}


# Numbers


def as_numbers(answer: Any) -> list[float]:
    """The values that an answer may stand for, the likeliest first.

    >>> as_numbers("H = (22+395+27)/4000"), as_numbers("1,837 moves"), as_numbers("50%")
    ([0.111], [1837.0, 1.837], [0.5, 50.0])
    >>> as_numbers("3 out of 4 cases")
    [0.75, 3.0]
    """
    if is_number(answer):
        return [float(answer)]
    if is_list_like(answer):  # a column of one row, or 1,837, which Python splits
        answer = ",".join(map(str, as_items(answer)))
    text = plain(str(answer)).lower().translate(_PYTHON_SIGNS).replace("^", "**")
    text = re.sub(r"(?<=[\d)])\s*x\s*(?=[\d(])", "*", text)
    text = re.sub(r"(?<=\d):(?=\d)", "/", text)
    result = re.split(r"[=≈:]|\bis\b", text.rstrip("= "))[-1]
    values = _values(_REMARK.sub("", result))
    if not values:
        raise InputError(
            "That answer cannot be read as a number.",
            "Give one number, such as 120, 3/8 or 0.375.",
        )
    return list(dict.fromkeys(values))


def _values(text: str) -> list[float]:
    """The values of a number or a sum that may have words around it. Empty if it has none."""
    sides = _SHARE.split(text)
    if len(sides) == 2:
        counts, totals = map(_values, sides)
        shares = [count / total for count in counts for total in totals if total]
        return shares and shares + counts
    found = _AMONG_WORDS.fullmatch(text)
    if not found:
        return []
    values = []
    for marks in r"\s,", r"\s", r"\s.":  # The marks between thousands. Any other comma is a point.
        spelling = re.sub(rf"(?<=\d)(?<!\b0)[{marks}](?=\d{{3}}\b)", "", found["sum"])
        spelling = re.sub(r"(?<![\d.])0+(?=\d)", "", spelling.replace(",", "."))  # 007 is 7
        if re.fullmatch(r"[\d\s.e()*/+-]+", spelling):
            with suppress(SyntaxError, KeyError, ValueError, ArithmeticError):
                values.append(_work_out(ast.parse(spelling, mode="eval").body))
    if found["percent"]:
        values = [value / 100 for value in values] + values
    return list(filter(math.isfinite, values))


def _work_out(node: ast.expr) -> float:
    """The value of plain arithmetic. Anything else is a `KeyError` or a `ValueError`."""
    if isinstance(node, ast.UnaryOp):
        return _OPERATIONS[type(node.op)](_work_out(node.operand))
    if isinstance(node, ast.BinOp):
        return _OPERATIONS[type(node.op)](_work_out(node.left), _work_out(node.right))
    return float(ast.unparse(node))


def _rounds_to(exact: float, value: float) -> bool:
    """Whether `value` is `exact`, as someone who works by hand would write it.

    A whole number must be exact. Any other may be rounded to two digits, or cut off at three.
    """
    if exact.is_integer():
        return math.isclose(value, exact, abs_tol=1e-9)
    fewest = max(0, 1 - math.floor(math.log10(abs(exact))))  # the decimals that give two digits
    places = fewest
    while places < _MOST_DECIMALS and value != round(value, places):
        places += 1
    if places > fewest and value == math.trunc(exact * 10**places) / 10**places:
        return True
    half_a_digit = 0.500001 * 10**-places
    return abs(value - exact) <= max(half_a_digit, _SLACK * min(abs(exact), 1))


# Lists and cells


def with_ranges(text: str) -> str:
    """The text with each range written out. Without this, a dash only divides two names.

    >>> with_ranges("M1-M3, M7; P9 to P10")
    'M1&M2&M3, M7; P9&P10'
    """

    def written_out(found: re.Match[str]) -> str:
        letter, first, last = found.groups()
        names = [f"{letter}{number}" for number in range(int(first), int(last) + 1)]
        return "&".join(names) or found[0]

    return _RANGE.sub(written_out, text[: _LONGEST_TEXT + 1])


def as_items(answer: Any) -> list:
    """A list, from any collection, one name or number, or text such as "4 → 6, 1"."""
    if not isinstance(answer, str):
        return list(islice(answer, _MOST_ITEMS)) if is_list_like(answer) else [answer]
    text = plain(answer).strip(" .()[]{}\n")
    mark = next((mark for mark in _ITEM_MARKS if re.search(mark, text)), ",")
    items = []
    for piece in re.split(mark, text):
        name = piece.strip(" '\"\n")
        others = _FILLER_WORD.sub("", _NUMBERED.sub("", name))
        if name.startswith("-") or others.strip(" -–"):
            items.append(name)
        else:  # nothing but numbered names, perhaps with a comma missing
            items += _NUMBERED.findall(name)
    return items


def as_cells(answer: Any) -> list[list]:
    """Cells, from a design, a panel, lists, a dict either way round, or text.

    >>> as_cells("cell 1: 1,7; cell 2: 4 and 6"), as_cells({"Saw": "A", "Mill": "A", "Drill": "B"})
    ([['1', '7'], ['4', '6']], [['Saw', 'Mill'], ['Drill']])
    """
    answer = getattr(answer, "design", answer)
    groups = getattr(answer, "cells", answer)
    if isinstance(groups, str):
        groups = _split_cells(plain(groups))
    elif isinstance(groups, _TABLE):
        groups = _groups(dict(groups))
    elif not isinstance(groups, Iterable):
        raise InputError(
            "That answer cannot be read as cells.",
            'Write the machines of each cell in quotes, in the form "1, 2; 3, 4, 5".',
        )
    cells = [
        as_items(_CELL_BORDER.sub(",", plain(group)) if isinstance(group, str) else group)
        for group in as_items(groups)
    ]
    return list(filter(None, cells))


def as_design(answer: Any, shop: Shop, n_cells: int) -> Design:
    """The design that an answer describes. It may also be each machine's cell, in their order."""
    cells = [_spelled_out(cell, shop.machines) for cell in as_cells(answer)]
    labels = list(chain(*cells))
    if len(labels) == len(cells) == len(shop.machines) > n_cells:
        cells = _groups(dict(zip(shop.machines, labels, strict=True)))
    machines = iter(as_order(chain(*cells), shop.machines))
    if len(cells) != n_cells:
        raise InputError(f"The question asks for {counted(n_cells, 'cell')}, not {len(cells)}.")
    return evaluate(shop, [list(islice(machines, len(cell))) for cell in cells])


def as_order(answer: Any, machines: Collection[str]) -> list[str]:
    """The machines in the order that an answer gives. It must name each of them once."""
    known = {_name(machine): machine for machine in machines}
    given = [_name(item) for item in _spelled_out(as_items(answer), machines)]
    remedy = f"Name each of the machines {listing(machines)} exactly once."
    for name in [*given, *known]:
        if name not in known:
            raise InputError(f"The shop has no machine {name!r:.60}.", remedy)
        if given.count(name) != 1:
            fault = "is named more than once" if name in given else "is missing"
            raise InputError(f"Machine {known[name]} {fault}.", remedy)
    return [known[name] for name in given]


def _is_cells(expected: Any) -> bool:
    """Whether it is a design, or lists of different names, which a matrix of numbers is not."""
    if isinstance(expected, Design):
        return True
    items = list(chain(*expected)) if all(map(is_list_like, expected)) else []
    return all(isinstance(item, str | int) for item in items) and 0 < len(set(items)) == len(items)


def _named_cells(answer: Any) -> list:
    return sorted(sorted(map(_name, cell)) for cell in as_cells(answer))


def _split_cells(text: str) -> list[str]:
    """The text of each cell."""
    pieces = [piece for piece in _CELL_BORDER.split(text) if piece.strip(" ,")]
    if len(pieces) != 1:
        return pieces
    text = pieces[0].strip()
    if "," not in text or re.search(r",\S+\s|\s\S+,\S", text):  # "1-7 4-6" or "1,7 4,6"
        return text.split()
    return text.split(",")  # "1 7, 4 6"


def _groups(table: dict) -> list:
    """The machines of each cell, from a dict of each cell's machines or of each machine's cell."""
    values = list(table.values())
    if any(is_list_like(value) or "," in str(value) for value in values):
        return values
    return [[key for key in table if table[key] == label] for label in dict.fromkeys(values)]


def _spelled_out(items: list, names: Collection[str]) -> list:
    """Read "167" as 1, 6 and 7, if every name that could be meant is one character."""
    letters = list("".join(map(str, items)))
    is_run = len(items) == 1 and max(map(len, names)) == 1 and set(letters) <= set(names)
    return letters if is_run else items
