"""Whether a student's answer, in any natural form, says the same as an expected value."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from contextlib import suppress
from itertools import islice
from numbers import Real
from typing import Any

import pandas as pd

from ..errors import InputError
from ..messages import Do
from ..method.design import Design, evaluate
from ..shop.names import as_name
from ..shop.shop import Shop
from ..wording import counted, listing

_YES_NO = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_MOST_ITEMS = 1_000  # An iterator may never end.
_LONGEST_TEXT = 1_000  # Characters. Longer text is no answer, and would be slow to divide.
_FILLER_WORDS = ("machine", "machines", "alone")

# The marks that can divide a list. Only the first kind that occurs is used, so that a name may
# have a hyphen or a space in it.
_ITEM_MARKS = (r"-*>|[,;→&+\n]|\band\b|\bthen\b", r"[-–]", r"\s+")
_CELL_BORDER = re.compile(
    r"""
    \bcell\s*\w+\s*(?:[:=]|[-–]\s|(?=[(\[{])|(?:has|holds|is|contains)\b)  # "cell 1:", "cell A has"
    | \bcell\s*\d+\s+(?=\d)                                                # "cell 1 1, 7"
    | [^\W\d]+\s+\d+\s*[:=]                                                # "group 1:"
    | (?:\w+\s+cell|['"]?\w+['"]?)\s*[:=]                                  # "first cell:", "C1 ="
    | [()\[\]{}|;/\n] | \.\s
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NOUN = re.compile(r"^(?:(?:machine|part|cell)s? |m(?=\d+$))")  # "machine 3" and "M3" are both 3
_LONGEST = 200  # Characters. Longer text is not one number, and could be slow to work out.
_MOST_DECIMALS = 9  # A value with more decimals than this counts as not rounded.
_SLACK = 2e-3  # The relative error that rounding in the middle of a calculation may cause.

_OPERATIONS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_PYTHON_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "^": "**", "[": "(", "]": ")"}
)
_EQUALS = re.compile(r"[=≈]|:(?!\d)|\bis\b")
_REMARK = re.compile(r"(?<=[\w%])\s+\([^()]*\)[\s.]*$")  # as in "64 cases (63%)"
_SHARE = re.compile(r"[a-z ]*\bof\b[a-z ]*(?=\d)")  # as in "64 cases out of the 101"
_AMONG_WORDS = re.compile(
    r"[\sa-z~$€£'\"]*(?P<sum>.*[\d)])\s*(?P<percent>%|per ?cent)?[\sa-z.!'\"-]*"
)


def same(answer: Any, expected: Any) -> bool:
    """Read `answer` as the type of `expected`, and compare. Another form is an `InputError`.

    >>> same("27/160", 0.16875), same(0.17, 0.16875), same(0.2, 0.16875), same("7, 1", {"1", "7"})
    (True, True, False, True)
    """
    if isinstance(expected, Design):
        return same(as_cells(answer), set(map(frozenset, expected.cells)))
    if pd.api.types.is_bool(expected):
        return _as_truth(answer) == expected
    if isinstance(expected, Real):
        return any(rounds_to(float(expected), value) for value in as_numbers(answer))
    if isinstance(expected, str):
        return _name(answer) == _name(expected)
    if isinstance(expected, Mapping | pd.Series | pd.DataFrame):
        return _same_entries(_entries(answer), _entries(expected))
    return _same_items(as_items(answer), expected)


def as_numbers(answer: Any) -> list[float]:
    """The values that an answer may stand for: "63%" is 63 or 0.63."""
    if pd.api.types.is_list_like(answer):  # a column of one row, or 1,837, which Python splits
        answer = ",".join(map(str, as_items(answer)))
    return readings(_plain(str(answer)))


def readings(typed: str) -> list[float]:
    """The values that some text may stand for. Nothing in the text is run as Python.

    >>> readings("H = (22+395+27)/4000"), readings("1,837 moves"), readings("50%")
    ([0.111], [1837.0, 1.837], [50.0, 0.5])
    >>> readings("3 out of 4 cases")
    [3.0, 0.75]
    """
    values = _values(_last_statement(typed)) if len(typed) <= _LONGEST else []
    if not values:
        raise InputError(
            "That answer cannot be read as a number.",
            Do("Give one number, such as 120, 3/8 or 0.375."),
        )
    return values


def rounds_to(exact: float, value: float) -> bool:
    """Whether `value` is `exact`, as someone who works by hand would write it.

    A whole number must be exact. Any other may be rounded to two digits, or cut off at three.
    """
    if exact == round(exact):
        return math.isclose(value, exact, abs_tol=1e-9)
    fewest = max(0, 1 - math.floor(math.log10(abs(exact))))  # the decimals that give two digits
    places = fewest
    while places < _MOST_DECIMALS and value != round(value, places):
        places += 1
    if places > fewest and value == math.trunc(exact * 10**places) / 10**places:
        return True
    half_a_digit = 0.500001 * 10**-places
    return abs(value - exact) <= max(half_a_digit, _SLACK * min(abs(exact), 1))


def _last_statement(typed: str) -> str:
    """The result in text such as "H = 444/4000 = 0.111 (rounded)", with Python's signs."""
    text = typed.lower().translate(_PYTHON_SIGNS)
    text = re.sub(r"(?<=[\d)])\s*x\s*(?=[\d(])", "*", text)
    statements = [part.strip() for part in _EQUALS.split(text) if part.strip()]
    return _REMARK.sub("", statements[-1]) if statements else ""


def _values(text: str) -> list[float]:
    """The values of a number or a sum that may have words around it. Empty if it has none."""
    sides = _SHARE.split(text)
    if len(sides) == 2:
        counts = _values(sides[0])
        totals = [total for total in _values(sides[1]) if total]
        shares = [count / total for count in counts for total in totals]
        return counts + shares if shares else []
    found = _AMONG_WORDS.fullmatch(text)
    if not found:
        return []
    values = []
    for spelling in _spellings(found["sum"]):
        with suppress(SyntaxError, ValueError, ArithmeticError):
            values.append(_work_out(ast.parse(spelling, mode="eval").body))
    values = [value for value in values if math.isfinite(value)]
    if found["percent"]:
        values += [value / 100 for value in values]
    return values


def _spellings(text: str) -> list[str]:
    """The text as Python would write it, with a comma read as a thousands or a decimal mark."""
    text = re.sub(r"(?<=\d)\s(?=\d{3}\b)", "", text)
    with_thousands = re.sub(r"(?<=\d)(?<!\b0),(?=\d{3}\b)", "", text)
    with_decimals = re.sub(r"(?<=\d),(?=\d)", ".", text)
    spellings = dict.fromkeys([with_thousands, with_decimals])
    plain = [spelling for spelling in spellings if re.fullmatch(r"[\d\s.e()*/+-]+", spelling)]
    return [re.sub(r"(?<![\d.])0+(?=\d)", "", spelling) for spelling in plain]  # 007 is 7


def _work_out(node: ast.expr) -> float:
    """The value of plain arithmetic. Anything else is a `ValueError`."""
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return float(node.value)
    if isinstance(node, ast.UnaryOp) and type(node.op) in _OPERATIONS:
        return _OPERATIONS[type(node.op)](_work_out(node.operand))
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATIONS:
        return _OPERATIONS[type(node.op)](_work_out(node.left), _work_out(node.right))
    raise ValueError("not arithmetic")


def with_ranges(text: str) -> str:
    return text


def as_items(answer: Any) -> list[Any]:
    """A list, from any collection, one name or number, or text such as "4 → 6, 1"."""
    if isinstance(answer, str):
        return _split_items(_plain(answer))
    if isinstance(answer, Iterable):
        return list(islice(answer, _MOST_ITEMS))
    return [answer]


def as_cells(answer: Any) -> list[list[Any]]:
    """Cells, from a design, a panel, lists, a dict either way round, or text.

    >>> as_cells("cell 1: 1,7; cell 2: 4 and 6"), as_cells({"Saw": "A", "Mill": "A", "Drill": "B"})
    ([['1', '7'], ['4', '6']], [['Saw', 'Mill'], ['Drill']])
    """
    answer = getattr(answer, "design", answer)
    if isinstance(answer, Design):
        groups: Any = answer.cells
    elif isinstance(answer, str):
        groups = _split_cells(_plain(answer))
    elif isinstance(answer, Mapping | pd.Series):
        groups = _groups(dict(answer))
    elif isinstance(answer, Iterable):
        groups = as_items(answer)
    else:
        raise InputError(
            "That answer cannot be read as cells.",
            Do('Write the machines of each cell in quotes, in the form "1, 2; 3, 4, 5".'),
        )
    cells = map(_machines_of, groups)
    return [cell for cell in cells if cell]


def as_design(answer: Any, shop: Shop, n_cells: int) -> Design:
    """The design that an answer describes. It may also be each machine's cell, in their order."""
    cells = [_spelled_out(cell, shop.machines) for cell in as_cells(answer)]
    if len(cells) == len(shop.machines) > n_cells and all(len(cell) == 1 for cell in cells):
        labels = [cell[0] for cell in cells]
        cells = _groups(dict(zip(shop.machines, labels, strict=True)))
    known = {_name(machine): machine for machine in shop.machines}
    given = [_name(machine) for cell in cells for machine in cell]
    if sorted(given) != sorted(known):
        raise InputError(
            _misplaced(given, known, absent="is in none of your cells"),
            Do(f"Put each of the machines {listing(shop.machines)} in exactly one cell."),
        )
    if len(cells) != n_cells:
        raise InputError(f"The question asks for {counted(n_cells, 'cell')}, not {len(cells)}.")
    return evaluate(shop, [[known[_name(machine)] for machine in cell] for cell in cells])


def as_order(answer: Any, machines: Collection[str]) -> list[str]:
    """The machines in the order that an answer gives. It must name each of them once."""
    known = {_name(machine): machine for machine in machines}
    given = [_name(item) for item in _spelled_out(as_items(answer), machines)]
    if sorted(given) != sorted(known):
        raise InputError(
            _misplaced(given, known, absent="is missing from your order"),
            Do(f"Name each of the machines {listing(list(machines))} once."),
        )
    return [known[name] for name in given]


def _misplaced(given: list[str], known: Mapping[str, str], absent: str) -> str:
    """The first reason why the given names are not the known machines, once each."""
    unknown = [name for name in given if name not in known]
    if unknown:
        return f"The shop has no machine {listing(unknown[:1], quote=True)}."
    name = next(name for name in known if given.count(name) != 1)
    if name in given:
        return f"Machine {known[name]} is named more than once."
    return f"Machine {known[name]} {absent}."


def _same_items(items: list[Any], expected: Collection[Any]) -> bool:
    if len(items) != len(expected):
        return False
    if isinstance(expected, Set):
        return all(any(same(item, value) for item in items) for value in expected)
    return all(map(same, items, expected))


def _same_entries(given: dict[str, Any], wanted: dict[str, Any]) -> bool:
    return given.keys() == wanted.keys() and all(same(given[key], wanted[key]) for key in wanted)


def _plain(text: str) -> str:
    """The text with ordinary digits and commas in place of the wide ones of an Asian keyboard."""
    if len(text) > _LONGEST_TEXT:
        raise InputError("That answer is too long to read.", Do("Give only the result."))
    return unicodedata.normalize("NFKC", text)


def _machines_of(cell: Any) -> list[Any]:
    if isinstance(cell, str):
        cell = _CELL_BORDER.sub(",", _plain(cell))
    return as_items(cell)


def _split_items(text: str) -> list[str]:
    text = text.strip(" .()[]{}\n")
    mark = next((mark for mark in _ITEM_MARKS if re.search(mark, text)), ",")
    items: list[str] = []
    for piece in re.split(mark, text):
        name = piece.strip(" '\"\n")
        if re.fullmatch(r"[\d ]*", name):  # several numbers with a comma missing, or nothing
            items += name.split()
        elif name.lower() not in _FILLER_WORDS:
            items.append(name)
    return items


def _split_cells(text: str) -> list[str]:
    """The text of each cell."""
    pieces = [piece for piece in _CELL_BORDER.split(text) if piece.strip(" ,")]
    if len(pieces) != 1:
        return pieces
    text = pieces[0].strip()
    if "," not in text or re.search(r",\S+\s|\s\S+,\S", text):  # "1-7 4-6" or "1,7 4,6"
        return text.split()
    return text.split(",")  # "1 7, 4 6"


def _groups(table: dict[Any, Any]) -> list[Any]:
    """The machines of each cell, from a dict of each cell's machines or of each machine's cell."""
    values = list(table.values())
    if any(pd.api.types.is_list_like(value) or "," in str(value) for value in values):
        return values
    return [[key for key in table if table[key] == label] for label in dict.fromkeys(values)]


def _spelled_out(items: list[Any], names: Collection[str]) -> list[Any]:
    """Read "167" as 1, 6 and 7, if every name that could be meant is one character."""
    if len(items) != 1 or not all(len(name) == 1 for name in names):
        return items
    letters = list(str(items[0]))
    return letters if set(letters) <= set(names) else items


def _as_truth(answer: Any) -> bool:
    first_word = re.split(r"[\s.,:;!]", str(answer).strip().lower())[0]
    if first_word not in _YES_NO:
        raise InputError("That answer is neither yes nor no.", Do("Answer with True or False."))
    return _YES_NO[first_word]


def _name(value: Any) -> str:
    return _NOUN.sub("", as_name(value, "your answer").casefold())


def _entries(table: Any) -> dict[str, Any]:
    if not isinstance(table, Mapping | pd.Series | pd.DataFrame):
        raise InputError(
            "That answer cannot be read as a table.",
            Do("Give a value for each name, such as {'A': 1, 'B': 2}."),
        )
    return {_name(key): value for key, value in table.items()}
