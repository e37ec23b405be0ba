"""Numbers as students type them, and how closely they must agree with an exact value."""

import ast
import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress

from ...errors import InputError
from ...messages import Do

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
