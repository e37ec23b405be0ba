"""Similarity coefficients: how much two machines belong together.

For machines i, j and a part with quantity q: X = 1 if the part visits both, Y = 1 if it visits
exactly one, n counts how often i and j are neighbours in its routing, and b = max(n, 1).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .errors import InputError, choice, number
from .names import as_names, positions, refuse_repeats
from .operations import Floats, Operations
from .shop import Shop, check_shop

Coefficient = str | Callable[[Shop], Any]
COEFFICIENTS = ("weighted", "commonality", "handling", "gupta_seifoddini")


class Ratio(NamedTuple):
    """A coefficient for every pair of machines, before the division."""

    above: Floats
    below: Floats

    def value(self) -> Floats:
        """The quotient, with 0/0 as 0."""
        return np.divide(self.above, self.below, np.zeros_like(self.above), where=self.below > 0)


def commonality(ops: Operations) -> Ratio:
    """C = ΣX / Σ(X + Y): the Jaccard coefficient of McAuley (1972)."""
    return Ratio(ops.shared_parts, _either(ops.shared_parts))


def handling(ops: Operations) -> Ratio:
    """H = Σ q·n / Σ q·b, over all parts of the shop. Here b = 1 + max(n − 1, 0)."""
    return Ratio(ops.traffic, ops.quantity.sum() + ops.repeat_traffic)


def gupta_seifoddini(ops: Operations) -> Ratio:
    """Σ q(X + n) / Σ q(X + n + Y): Gupta and Seifoddini (1990), without processing times."""
    return Ratio(ops.shared_quantity + ops.traffic, _either(ops.shared_quantity) + ops.traffic)


def weighted(c: Any, h: Any, weight: Any) -> Any:
    """S = (f_c·C + f_h·H) / (f_c + f_h), where weight = f_c / (f_c + f_h)."""
    return weight * c + (1 - weight) * h


def _either(both: Floats) -> Floats:
    """Σ(X + Y) from ΣX: what visits i, plus what visits j, less what was counted twice."""
    own = both.diagonal()
    return own[:, None] + own - both


def similarity(
    shop: Shop, coefficient: Coefficient = "weighted", weight: float = 0.5
) -> pd.DataFrame:
    """The similarity of every pair of machines, with 0 on the diagonal (the paper's Table 4).

    `coefficient` is "weighted" (Oh and Cho's S = weight·C + (1 − weight)·H), "commonality" (C),
    "handling" (H), "gupta_seifoddini", or a function that takes the shop and returns a symmetric
    table of machines × machines. Only "weighted" uses `weight`.

    >>> import cellkit as ck
    >>> float(ck.similarity(ck.example(), "commonality").loc["2", "3"])
    0.25
    """
    values = similarity_values(shop, coefficient, weight)
    return pd.DataFrame(values, pd.Index(shop.machines, name="machine"), list(shop.machines))


def similarity_values(shop: Shop, coefficient: Coefficient, weight: float) -> Floats:
    """`similarity` as a plain array."""
    check_shop(shop)
    ops, weight = shop._ops, number(weight, "weight", 0, 1)
    if callable(coefficient):
        values = _checked(coefficient(shop), shop)
    elif choice(coefficient, "coefficient", COEFFICIENTS) == "weighted":
        values = weighted(commonality(ops).value(), handling(ops).value(), weight)
    else:
        formulas = {f.__name__: f for f in (commonality, handling, gupta_seifoddini)}
        values = formulas[coefficient](ops).value()
    np.fill_diagonal(values, 0)
    return values


def similarity_terms(shop: Shop, first: Any, second: Any) -> pd.DataFrame:
    """What each part adds to the coefficients of two machines. The column sums give C and H.

    >>> import cellkit as ck
    >>> total = ck.similarity_terms(ck.example(), 2, 3).sum()
    >>> float(total["X"] / (total["X"] + total["Y"])), float(total["q*n"] / total["q*b"])
    (0.25, 0.345)
    """
    check_shop(shop)
    ops, names = shop._ops, as_names([first, second], "the pair")
    pair = positions(names, shop.machines, "machine", "the pair")
    if pair[0] == pair[1]:
        raise InputError(f"The pair is machine {names[0]!r} twice. Name two different machines.")
    (machine, part), steps = ops.ones, ops.steps
    visited = np.bincount(part[np.isin(machine, pair)], minlength=ops.n_parts)
    between = np.isin(steps.source, pair) & np.isin(steps.target, pair)
    q, n = ops.totals(ops.quantity), np.bincount(steps.part[between], minlength=ops.n_parts)
    x, y, b = (visited == 2).astype(int), (visited == 1).astype(int), np.maximum(n, 1)
    terms = {"q": q, "X": x, "Y": y, "n": n, "b": b, "q*n": q * n, "q*b": q * b}
    return pd.DataFrame(terms, pd.Index(shop.parts, name="part"))


def _checked(table: Any, shop: Shop) -> Floats:
    """What a user's coefficient function returned, in the shop's machine order."""
    size, place = len(shop.machines), "the coefficient function's result"
    try:
        values = np.array(table, dtype=np.float64)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != (size, size):
        raise InputError(f"Make {place} a table of {size} × {size} numbers, one row per machine.")
    if isinstance(table, pd.DataFrame):
        for axis, labels in enumerate(table.axes):
            if not labels.equals(pd.RangeIndex(size)) or set(map(str, labels)) == {*shop.machines}:
                names = as_names(labels, place)
                refuse_repeats(names, "machine", place.capitalize())
                order = np.argsort(positions(names, shop.machines, "machine", place))
                values = values.take(order, axis)
    np.fill_diagonal(values, 0)
    for fault, remedy in (
        (~np.isfinite(values), "Return finite numbers; 0/0 counts as 0."),
        (~np.isclose(values, values.T, rtol=1e-9, atol=1e-12), "Return a symmetric table."),
    ):
        for i, j in np.argwhere(fault):
            raise InputError(
                f"In {place}, machines {shop.machines[i]!r} and {shop.machines[j]!r} have "
                f"{values[i, j]:g} one way and {values[j, i]:g} the other. {remedy}"
            )
    return (values + values.T) / 2
