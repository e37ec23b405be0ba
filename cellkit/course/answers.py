"""Whether a student's answer, in any natural form, says the same as an expected value."""

import math
import re
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any

import pandas as pd

from ..design.design import Design
from ..design.evaluation import evaluate
from ..errors import InputError
from ..helpers.wording import listing
from ..shop.names import as_name
from ..shop.shop import Shop

_YES_NO = {"yes": True, "true": True, "no": False, "false": False}
_MOST_ITEMS = 10_000  # an iterator may never end
_NUMBER = re.compile(r"(?:.*=)?[\sa-z≈~]*(-?[\d.,/ ]*\d(?:e-?\d\d?)?) ?(%?)[\sa-z.-]*", re.I)


def same(answer: Any, expected: Any) -> bool:
    """Read `answer` as the type of `expected`, and compare. Another form is an `InputError`.

    >>> same("27/160", 0.16875), same(0.17, 0.16875), same(0.2, 0.16875), same("7, 1", {"1", "7"})
    (True, True, False, True)
    """
    if isinstance(expected, Design):
        return same(as_cells(answer), set(map(frozenset, expected.cells)))
    if pd.api.types.is_bool(expected):
        if (word := str(answer).strip(" .").lower()) not in _YES_NO:
            raise InputError("Answer with True or False.")
        return _YES_NO[word] == expected
    if isinstance(expected, Real):
        return any(_rounds_to(float(expected), value) for value in _readings(answer))
    if isinstance(expected, str):
        return _name(answer) == _name(expected)
    if isinstance(expected, Mapping | pd.Series | pd.DataFrame):
        given, wanted = _entries(answer), _entries(expected)
        return given.keys() == wanted.keys() and all(same(given[k], wanted[k]) for k in wanted)
    items = as_items(answer)
    if isinstance(expected, Set):
        found = (any(same(item, value) for item in items) for value in expected)
        return len(items) == len(expected) and all(found)
    return len(items) == len(expected) and all(map(same, items, expected))


def as_items(answer: Any) -> list[Any]:
    """A list, from any collection, one name or number, or text such as "4 → 6, 1"."""
    if isinstance(answer, str):
        text = answer.strip(" .()[]{}")
        marks = (r"-*>|[,;→&+]|\band\b", r"[-–]", r"\s+")  # the first that occurs divides it
        items = re.split(next((mark for mark in marks if re.search(mark, text)), ","), text)
        return [name for item in items if (name := item.strip(" '\"\n"))]
    return list(islice(answer, _MOST_ITEMS)) if isinstance(answer, Iterable) else [answer]


def as_cells(answer: Any) -> list[list[Any]]:
    """Cells, from a design, a board, lists, text such as "{1, 7} {4, 6}", or a dict either way."""
    answer = getattr(answer, "design", answer)
    if isinstance(answer, Design):
        answer = answer.cells
    elif isinstance(answer, str):
        answer = re.findall(r"[(\[{]([^()\[\]{}]+)", answer) or re.split("[|;/\n]", answer)
    elif isinstance(answer, Mapping | pd.Series):
        cell = dict(answer)
        answer = list(cell.values())
        if not any(map(pd.api.types.is_list_like, answer)):
            answer = [[m for m in cell if cell[m] == label] for label in dict.fromkeys(answer)]
    if not isinstance(answer, Iterable):
        raise InputError("Give cells as lists of machines, such as [[1, 2], [3, 4, 5]].")
    return [machines for machines in map(as_items, as_items(answer)) if machines]


def as_design(answer: Any, shop: Shop, n_cells: int) -> Design:
    """The design that an answer describes. It may also be each machine's cell, in their order."""
    cells = as_cells(answer)
    if len(cells) == len(shop.machines) > n_cells and all(len(cell) == 1 for cell in cells):
        cells = as_cells({m: cell[0] for m, cell in zip(shop.machines, cells, strict=True)})
    known = {_name(machine): machine for machine in shop.machines}
    if sorted(_name(machine) for cell in cells for machine in cell) != sorted(known):
        raise InputError(f"Put each of the machines {listing(shop.machines)} in exactly one cell.")
    if len(cells) != n_cells:
        raise InputError(f"Make {n_cells} cells, not {len(cells)}.")
    return evaluate(shop, [[known[_name(machine)] for machine in cell] for cell in cells])


def _name(value: Any) -> str:
    return re.sub(r"^(machine|part|cell) ", "", as_name(value, "your answer").casefold())


def _entries(table: Any) -> dict[str, Any]:
    if not isinstance(table, Mapping | pd.Series | pd.DataFrame):
        raise InputError("Give a value for each name, such as {'A': 1, 'B': 2}.")
    return {_name(key): value for key, value in table.items()}


def _readings(answer: Any) -> list[float]:
    """What a number may stand for: "63%" is 63 or 0.63, and "1,837" is 1837 or 1.837."""
    if pd.api.types.is_list_like(answer):  # a column of one row, or 1,837, which Python splits
        answer = ",".join(map(str, as_items(answer)))
    found = _NUMBER.fullmatch(str(answer)[:200].replace("−", "-"))
    text, percent = found.groups() if found else ("", "")
    text = re.sub(r" (?=\d{3}\b)| *(?=/)|(?<=/) *", "", text)
    spellings = {re.sub(r",(?=\d{3}\b)", "", text), re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", text)}
    try:
        values = [float(Fraction(s)) for s in spellings if "," not in s]
        return [values[0], *values[1:], *(value / 100 for value in values if percent)]
    except (ValueError, ArithmeticError, IndexError):
        raise InputError("Give one number, such as 120, 3/8 or 0.375.") from None


def _rounds_to(exact: float, value: float) -> bool:
    """A whole number must be exact. Another may be rounded to two digits, or cut off at three."""
    if exact == round(exact):
        return math.isclose(value, exact, abs_tol=1e-9)
    fewest = max(0, 1 - math.floor(math.log10(abs(exact))))
    places = next((p for p in range(fewest, 9) if value == round(value, p)), 9)
    cut_off = places > fewest and value == math.trunc(exact * 10**places) / 10**places
    slack = 2e-3 * min(abs(exact), 1)  # for rounding on the way
    return cut_off or abs(value - exact) <= max(0.500001 * 10**-places, slack)
