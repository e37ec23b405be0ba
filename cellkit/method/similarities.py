"""`similarity`: a coefficient, by name or as a user's function, for every pair of machines."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import choice, number
from ..errors import InputError
from ..shop.names import as_names, positions, refuse_repeats
from ..shop.operations import Floats, Ints
from ..shop.shop import Shop, check_shop
from .classic.coefficients import gupta_seifoddini_times, wei_kern
from .coefficients import commonality, gupta_seifoddini, handling, weighted

Coefficient = str | Callable[[Shop], Any]
_RATIOS = {f.__name__: f for f in (commonality, handling, gupta_seifoddini)}
_CLASSIC = {f.__name__: f for f in (gupta_seifoddini_times, wei_kern)}
COEFFICIENTS = ("weighted", *_RATIOS, *_CLASSIC)
_RESULT = "the coefficient function's result"


def similarity(
    shop: Shop, coefficient: Coefficient = "weighted", weight: float = 0.5
) -> pd.DataFrame:
    """The similarity of every pair of machines, with 0 on the diagonal (the paper's Table 4).

    Args:
        shop: The shop.
        coefficient: "weighted" is Oh and Cho's S = weight·C + (1 − weight)·H, "commonality" is C
            and "handling" is H. The others are "gupta_seifoddini", "gupta_seifoddini_times" (for a
            shop with times) and "wei_kern" (a score that can exceed 1). It can also be a function
            that takes the shop and returns a symmetric table of machines × machines.
        weight: The weight of commonality, from 0 to 1. Only "weighted" uses it.

    >>> import cellkit as ck
    >>> float(ck.similarity(ck.example(), "commonality").loc["2", "3"])
    0.25
    """
    values = similarity_values(shop, coefficient, weight)
    return pd.DataFrame(values, pd.Index(shop.machines, name="machine"), list(shop.machines))


def similarity_values(shop: Shop, coefficient: Coefficient, weight: float) -> Floats:
    """`similarity` as a plain array."""
    check_shop(shop)
    ops = shop.arrays
    weight = number(weight, "weight", 0, 1)
    if callable(coefficient):
        values = _checked(coefficient(shop), shop)
    elif choice(coefficient, "coefficient", COEFFICIENTS) == "weighted":
        values = weighted(commonality(ops).value(), handling(ops).value(), weight)
    elif coefficient in _RATIOS:
        values = _RATIOS[coefficient](ops).value()
    else:
        values = _CLASSIC[coefficient](shop)
    np.fill_diagonal(values, 0)
    return values


def similarity_terms(shop: Shop, first: Any, second: Any) -> pd.DataFrame:
    """What each part adds to the coefficients of two machines. The column sums give C and H.

    Args:
        shop: The shop.
        first: The name of one machine.
        second: The name of another.

    >>> import cellkit as ck
    >>> total = ck.similarity_terms(ck.example(), 2, 3).sum()
    >>> float(total["X"] / (total["X"] + total["Y"])), float(total["q*n"] / total["q*b"])
    (0.25, 0.345)
    """
    check_shop(shop)
    ops = shop.arrays
    names = as_names([first, second], "the pair")
    pair = positions(names, shop.machines, "machine", "the pair")
    if pair[0] == pair[1]:
        raise InputError(f"The pair is machine {names[0]!r} twice. Name two different machines.")
    machine, part = ops.ones
    steps = ops.steps
    visited = np.bincount(part[np.isin(machine, pair)], minlength=ops.n_parts)
    between = np.isin(steps.source, pair) & np.isin(steps.target, pair)
    q = ops.totals(ops.quantity)
    x = (visited == 2).astype(int)
    y = (visited == 1).astype(int)
    n = np.bincount(steps.part[between], minlength=ops.n_parts)
    b = np.maximum(n, 1)
    terms = {"q": q, "X": x, "Y": y, "n": n, "b": b, "q*n": q * n, "q*b": q * b}
    return pd.DataFrame(terms, pd.Index(shop.parts, name="part"))


def _checked(table: Any, shop: Shop) -> Floats:
    """What a user's coefficient function returned, in the shop's machine order."""
    size = len(shop.machines)
    try:
        values = np.array(table, dtype=np.float64)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != (size, size):
        raise InputError(f"Make {_RESULT} a table of {size} × {size} numbers, one row per machine.")
    if isinstance(table, pd.DataFrame):
        values = values[np.ix_(_order(table.index, shop), _order(table.columns, shop))]
    np.fill_diagonal(values, 0)
    _refuse(~np.isfinite(values), values, shop, "Return finite numbers; 0/0 counts as 0.")
    asymmetric = ~np.isclose(values, values.T, rtol=1e-9, atol=1e-12)
    _refuse(asymmetric, values, shop, "Return a symmetric table.")
    return (values + values.T) / 2


def _order(labels: pd.Index, shop: Shop) -> Ints:
    """Where each of the shop's machines is among the labels of a table's rows or columns."""
    size = len(shop.machines)
    is_unlabelled = labels.equals(pd.RangeIndex(size)) and set(map(str, labels)) != {*shop.machines}
    if is_unlabelled:
        return np.arange(size)
    names = as_names(labels, _RESULT)
    refuse_repeats(names, "machine", _RESULT.capitalize())
    return np.argsort(positions(names, shop.machines, "machine", _RESULT))


def _refuse(faulty: np.ndarray, values: Floats, shop: Shop, remedy: str) -> None:
    """Refuse the table if any of its entries is faulty, and name the first."""
    if faulty.any():
        i, j = np.argwhere(faulty)[0]
        raise InputError(
            f"In {_RESULT}, machines {shop.machines[i]!r} and {shop.machines[j]!r} have "
            f"{values[i, j]:g} one way and {values[j, i]:g} the other. {remedy}"
        )
