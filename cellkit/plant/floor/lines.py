"""A line: the machines of a cell, one after another."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...helpers.arguments import choice, is_number, whole_number
from ...helpers.display import Summarized, Summary
from ...helpers.wording import amount, listing
from ...optimize.clock import timed
from ...optimize.precision import TOO_WIDE, precision
from ...shop.inputs import items_of
from ...shop.names import as_list
from ...shop.operations import Floats
from .breeding import CUT_SHORT
from .charts import LARGEST, read_chart
from .hollier import by_ratio, by_smallest_sum
from .ordering import EXACT, exact_order, measure, searched_order

_AIMS = {"backtracking": (1, 1j), "distance": (1j, 1)}
_RULES = {"hollier1": by_smallest_sum, "hollier2": by_ratio}


@dataclass(frozen=True, repr=False)
class Line(Summarized):
    """An order of machines, and how the work flows along it. Immutable."""

    order: tuple[str, ...]
    in_sequence: float  # the flow to the next machine
    bypassing: float  # to one further ahead
    backtracking: float  # to an earlier one
    distance: float  # Σ flow × the way between centres
    proven: bool  # whether no order has less of what was minimized
    notes: tuple[str, ...]

    def outline(self) -> Summary:
        flows = self.in_sequence, self.bypassing, self.backtracking
        kinds = zip(("in sequence", "bypassing", "backtracking"), flows, strict=True)
        rows = [(kind, amount(flow), f"{flow / (sum(flows) or 1):.0%}") for kind, flow in kinds]
        order = " → ".join(self.order[:40]) + " → ..." * (len(self.order) > 40)
        headline = f"Line {order}: distance {amount(self.distance)}"
        return Summary(headline, ("steps", "flow", "share"), rows, self.notes)


def line_up(
    flow: Any,
    minimize: str = "backtracking",
    lengths: Any = None,
    method: str = "best",
    *,
    time_limit: float = 10,
    seed: int = 0,
    progress: bool = True,
) -> Line:
    """Order the machines of a from-to chart for the least "backtracking" or "distance".

    `lengths` is a dict by machine, or a list in the order of the rows; without it each is 1.
    The method "best" is exact up to 20 machines, where the other aim breaks ties, and searches
    beyond. "hollier1" and "hollier2" are rules that look at neither aim. The diagonal is no move.

    >>> line = line_up(pd.DataFrame([[0, 10, 0], [0, 0, 85], [70, 0, 0]], [*"ABD"], [*"ABD"]))
    >>> line.order, line.backtracking, line.proven
    (('B', 'D', 'A'), 10.0, True)
    """
    weights = _AIMS[choice(minimize, "minimize", _AIMS)]
    choice(method, "method", ["best", *_RULES])
    names, chart = read_chart(flow, "flow", "machine")
    chart, sizes = chart * (1 - np.eye(len(chart))), _lengths(lengths, names)
    seed, proven = whole_number(seed, "seed"), False
    with timed(time_limit, "Lining up", progress) as clock:
        if method in _RULES:
            order, why = _RULES[method](chart), f"This is Hollier's method {method[-1]}, a rule."
        elif len(names) <= EXACT:
            order, why = exact_order(chart, sizes, weights), TOO_WIDE
            terms = chart if minimize == "backtracking" else np.outer(chart, sizes)
            proven = precision(terms.ravel()).step > 0
        else:
            rules = [rule(chart) for rule in _RULES.values()]
            start = min(rules, key=lambda order: np.dot(weights, measure(chart, sizes, order)).real)
            order = searched_order(chart, sizes, weights, start, seed, clock)
            order = min(order, order[::-1], key=lambda order: measure(chart, sizes, order)[0])
            why = CUT_SHORT if clock.ran_out else f"A proof needs {EXACT} machines or fewer."
    back, distance = measure(chart, sizes, order)
    proven = proven or (back if minimize == "backtracking" else distance) == 0
    note = f"Proven: no order has less {minimize}." if proven else f"Not proven best. {why}"
    chart = chart[np.ix_(order, order)]
    flows = float(chart.trace(1)), float(np.triu(chart, 2).sum()), back
    return Line(tuple(names[k] for k in order), *flows, distance, proven, (note,))


def _lengths(lengths: Any, names: list[str]) -> Floats:
    if lengths is None:
        return np.ones(len(names))
    if not isinstance(lengths, Mapping | pd.Series):
        lengths = as_list(lengths, "lengths", "[2, 3.5]")
        if len(lengths) != len(names):
            raise InputError(f"lengths has {len(lengths)} entries. Give {len(names)}, one a row.")
        lengths = dict(zip(names, lengths, strict=True))
    given = items_of(lengths, "lengths", "{'Saw': 2.5}", "machine")
    if others := sorted(set(given) - set(names)):
        raise InputError(f"lengths has {listing(others, quote=True)}, which flow lacks. Drop it.")
    if bad := [m for m in names if not (is_number(given.get(m)) and 0 < given[m] <= LARGEST)]:
        raise InputError(
            f"lengths has no length for machine {listing(bad, quote=True)}. Give a number above 0."
        )
    return np.array([given[name] for name in names], float)
