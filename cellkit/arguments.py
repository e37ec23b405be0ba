"""The argument checks that several calls share."""

import math
from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from os import PathLike
from typing import Any

import numpy as np

from .errors import InputError

Record = dict[str, Any]  # values by name, such as settings or the row of a table
FilePath = str | PathLike[str]
GivenGroups = Iterable[Iterable[Any]]  # groups of machines or of parts, as a user gives them
ByName = Mapping[Any, float]  # a number for each of some machines or parts


def is_number(value: object) -> bool:
    """Whether `value` is a finite real number. True and False are not."""
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def number(value: Any, name: str, low: float = 0, high: float = math.inf) -> float:
    """The argument `name` as a float from `low` to `high`."""
    if not (is_number(value) and low <= value <= high):
        raise InputError(f"{name} is {_shown(value)}. Give a number {_span(low, high)}.")
    return float(value)


def whole_number(value: Any, name: str, low: int = 0, high: float = math.inf, why: str = "") -> int:
    """The argument `name` as an int from `low` to `high`; `why` explains the range."""
    if not (is_number(value) and value == int(value) and low <= value <= high):
        raise InputError(f"{name} is {_shown(value)}. Give a whole number {_span(low, high)}{why}.")
    return int(value)


def seeded(seed: Any) -> np.random.Generator:
    """The random numbers for the argument `seed`."""
    return np.random.default_rng(whole_number(seed, "seed"))


def choice(value: object, name: str, options: Collection[str]) -> str:
    """The argument `name`, which must be one of `options`."""
    if not (isinstance(value, str) and value in options):
        raise InputError(f"{name} is {value!r}. Choose one of {', '.join(map(repr, options))}.")
    return value


def instance(value: object, name: str, kind: type, remedy: str) -> None:
    """Refuse an argument of the wrong kind, such as a DataFrame in place of a Shop."""
    if not isinstance(value, kind):
        raise InputError(f"{name} is a {type(value).__name__}, not a {kind.__name__}. {remedy}")


def _shown(value: object) -> str:
    if isinstance(value, int) and abs(value) > 1e30:  # Python refuses to print the largest
        return "too large"
    return str(value) if isinstance(value, Real) else repr(value)


def _span(low: float, high: float) -> str:
    return f"of {low:,} or more" if high == math.inf else f"from {low:,} to {high:,}"
