"""`similarity`: a coefficient, by name or as a user's function, for every pair of machines."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..arguments import choice, number
from ..errors import InputError
from ..shop.names import Names, as_names, positions, refuse_repeats
from ..shop.operations import Floats
from ..shop.shop import Shop, check_shop
from .coefficients import Ratio, commonality, gupta_seifoddini, handling, weighted

Coefficient = str | Callable

_RATIOS = {"commonality": commonality, "handling": handling, "gupta_seifoddini": gupta_seifoddini}

# The textbooks' coefficients of a 0/1 matrix, each as a numerator and a denominator. Of the parts,
# a visit both machines, b only the first, c only the second, and d neither.
_TEXTBOOK: dict[str, Callable] = {
    "jaccard": lambda a, b, c, d: (a, a + b + c),
    "sorensen": lambda a, b, c, d: (2 * a, 2 * a + b + c),
    "simple_matching": lambda a, b, c, d: (a + d, a + b + c + d),
    "rogers_tanimoto": lambda a, b, c, d: (a + d, a + d + 2 * (b + c)),
    "russell_rao": lambda a, b, c, d: (a, a + b + c + d),
    "yule": lambda a, b, c, d: (a * d - b * c, a * d + b * c),
    "ochiai": lambda a, b, c, d: (a, np.sqrt((a + b) * (a + c))),
    "wei_kern": lambda a, b, c, d: (a * (a + b + c + d - 1) + d, 1),
}
COEFFICIENTS = ("weighted", *_RATIOS, "gupta_seifoddini_times", *_TEXTBOOK)

_RESULT = "the coefficient function's result"


def similarity(
    shop: Shop, coefficient: Coefficient = "weighted", weight: float = 0.5
) -> pd.DataFrame:
    """The similarity of every pair of machines, with 0 on the diagonal (the paper's Table 4).

    Args:
        shop: The shop.
        coefficient: "weighted" is Oh and Cho's S = weight·C + (1 − weight)·H, "commonality" is C
            and "handling" is H. A shop without routings has S = C. The others are
            "gupta_seifoddini", "gupta_seifoddini_times" (for a shop with times), "wei_kern",
            "jaccard", "sorensen", "simple_matching", "rogers_tanimoto", "russell_rao", "yule" and
            "ochiai". Your own can be a function `f(shop)` that gives a symmetric table of
            machines × machines, or `f(shop, i, j)` that gives a number for two machines' names.
            Either may have one more parameter, `weight`.
        weight: The weight, from 0 to 1, for "weighted" or for a function that takes one.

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
        values = _checked(_own_table(shop, coefficient, weight), shop)
    elif choice(coefficient, "coefficient", COEFFICIENTS) == "weighted":
        share = weight if ops.ordered else 1
        values = weighted(commonality(ops).value(), handling(ops).value(), share)
    elif coefficient in _RATIOS:
        values = _RATIOS[coefficient](ops).value()
    elif coefficient in _TEXTBOOK:
        a = ops.shared_parts
        c = a.diagonal() - a
        values = Ratio(*_TEXTBOOK[coefficient](a, c.T, c, ops.n_parts - a - c - c.T)).value()
    else:
        values = _gupta_seifoddini_times(shop)
    np.fill_diagonal(values, 0)
    return values


def takes_weight(coefficient: Coefficient) -> bool:
    """Whether the coefficient has a weight to choose."""
    if callable(coefficient):
        return bool(_form_of(coefficient)[0])
    return choice(coefficient, "coefficient", COEFFICIENTS) == "weighted"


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
    refuse_repeats(names, "machine", "The pair")
    pair = positions(names, shop.machines, "machine", "the pair")
    part, source, target = ops.steps
    visited = ops.incidence[pair].sum(axis=0)
    between = np.isin(source, pair) & np.isin(target, pair)
    q = ops.totals(ops.quantity)
    x = (visited == 2).astype(int)
    y = (visited == 1).astype(int)
    n = np.bincount(part[between], minlength=ops.n_parts)
    b = np.maximum(n, 1)
    terms = {"q": q, "X": x, "Y": y, "n": n, "b": b, "q*n": q * n, "q*b": q * b}
    return pd.DataFrame(terms, pd.Index(shop.parts, name="part"))


def _gupta_seifoddini_times(shop: Shop) -> Floats:
    """Gupta and Seifoddini (1990): Σ q(X·t + n) / Σ q(X·t + n + Y).

    t is a part's smaller total time on the two machines over its larger, or 1 if both are 0.

    >>> shop = Shop.from_routings({1: ["A", "B"], 2: ["A"]}, times={1: [1, 2], 2: [5]})
    >>> float(_gupta_seifoddini_times(shop)[0, 1])  # (½ + 1) / (½ + 1 + 1)
    0.6
    """
    ops = shop.arrays
    routes = shop.routes
    if routes.time is None:
        raise InputError(
            "This coefficient needs times, and the shop has none. Read them with "
            "`read_shop(path, time=...)`, or choose 'gupta_seifoddini', which does without them."
        )
    first_routes = routes.time[routes.on_first_route]
    by_part = sparse.csr_array((first_routes, (ops.part, ops.machine)), ops.incidence.T.shape)
    above = ops.traffic.copy()
    for i, parts in enumerate(ops.incidence.tolil().rows):
        times = by_part[parts].tocoo()  # of machine i's parts, on each machine that they visit
        own = times.data[times.col == i][times.row]
        t = Ratio(np.minimum(times.data, own), np.maximum(times.data, own)).value()
        t[times.data == own] = 1
        above[i] += np.bincount(times.col, ops.quantity[parts][times.row] * t, ops.n_machines)
    alone = ops.shared_quantity.diagonal() - ops.shared_quantity  # on the column's machine only
    return Ratio(above, above + (alone + alone.T)).value()


def _form_of(function: Callable) -> tuple[str, bool]:
    """The name of the parameter that takes the weight, if any, and whether it takes a pair."""
    try:
        signature = inspect.signature(function)
        parameters = signature.parameters.values()
        needed = [p.name for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL]
        weight = needed[-1] if len(needed) in (2, 4) else ""
        if "weight" in signature.parameters.keys() - getattr(function, "keywords", ()):
            weight = "weight"  # unless `functools.partial` has fixed it
        takes_pair = len(set(needed) - {weight}) > 1
        signature.bind(*range(3 if takes_pair else 1), **({weight: 0} if weight else {}))
    except (TypeError, ValueError):
        raise InputError(
            "The coefficient function has the wrong parameters. Write it as f(shop), "
            "f(shop, weight), f(shop, i, j) or f(shop, i, j, weight)."
        ) from None
    return weight, takes_pair


def _own_table(shop: Shop, function: Callable, weight: float) -> Any:
    """What a user's function gives for every pair of machines."""
    weight_name, takes_pair = _form_of(function)
    if weight_name:
        function = partial(function, **{weight_name: weight})
    if takes_pair:
        names = shop.machines
        return [[function(shop, i, j) if i != j else 0 for j in names] for i in names]
    return function(shop)


def _checked(table: Any, shop: Shop) -> Floats:
    """What a user's coefficient function returned, in the shop's machine order."""
    names = shop.machines
    try:
        values = np.array(table, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != (len(names),) * 2:
        raise InputError(
            f"Make {_RESULT} a table of {len(names)} × {len(names)} numbers, with a row for each "
            "machine. A function f(shop, i, j) must give one number."
        )
    if isinstance(table, pd.DataFrame):
        values = values[_order(table.index, names)][:, _order(table.columns, names)]
    np.fill_diagonal(values, 0)
    is_sound = np.isfinite(values) & np.isclose(values, values.T, rtol=1e-9, atol=1e-12)
    if not is_sound.all():
        i, j = np.argwhere(~is_sound)[0]
        raise InputError(
            f"In {_RESULT}, machines {names[i]!r} and {names[j]!r} have {values[i, j]:g} one way "
            f"and {values[j, i]:g} the other. Make it symmetric and finite; 0/0 counts as 0."
        )
    return (values + values.T) / 2


def _order(labels: pd.Index, machines: Names) -> Any:
    """Where each of the shop's machines is among the labels of a table's rows or columns."""
    names = as_names(labels, _RESULT)
    if labels.equals(pd.RangeIndex(len(machines))) and set(names) != set(machines):
        return labels  # the table has no labels of its own
    refuse_repeats(names, "machine", _RESULT.capitalize())
    return np.argsort(positions(names, machines, "machine", _RESULT))
