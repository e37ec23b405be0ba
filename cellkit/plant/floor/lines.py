"""A line: the machines of a cell, one after another."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arguments import choice, is_number, whole_number
from ...compare.optimal.clock import CUT_SHORT, Clock, timed
from ...compare.optimal.precision import TOO_WIDE, precision
from ...display import Summarized, Summary
from ...errors import InputError
from ...messages import Do, Message
from ...shop.inputs import items_of
from ...shop.names import as_list
from ...shop.operations import Floats, Ints
from ...wording import amount, listing
from .charts import LARGEST, read_chart
from .hollier import by_ratio, by_smallest_sum
from .ordering import MAX_EXACT, exact_order, measure, searched_order

_AIMS = ("backtracking", "distance")
_RULES = {"hollier1": by_smallest_sum, "hollier2": by_ratio}
_MACHINES_SHOWN = 40


@dataclass(frozen=True, repr=False)
class Line(Summarized):
    """An order of machines, and how the work flows along it. Immutable.

    Attributes:
        order: The machines, from the start of the line to its end.
        in_sequence: The flow to the next machine.
        bypassing: The flow to a machine further ahead.
        backtracking: The flow to an earlier machine.
        distance: Σ flow × the distance between the machines' centres.
        proven: Whether no order has less of what was minimized.
        notes: Whether the order is proven best, and if not, why not.
    """

    order: tuple[str, ...]
    in_sequence: float
    bypassing: float
    backtracking: float
    distance: float
    proven: bool
    notes: tuple[str, ...]

    def outline(self) -> Summary:
        flows = {
            "in sequence": self.in_sequence,
            "bypassing": self.bypassing,
            "backtracking": self.backtracking,
        }
        total = sum(flows.values()) or 1
        rows = [(steps, amount(flow), f"{flow / total:.0%}") for steps, flow in flows.items()]
        shown = list(self.order[:_MACHINES_SHOWN])
        if len(self.order) > _MACHINES_SHOWN:
            shown.append("...")
        headline = f"Line {' -> '.join(shown)}: distance {amount(self.distance)}"
        return Summary(headline, ("steps", "flow", "share"), rows, self.notes)


class _Ordered(NamedTuple):
    """What one of the methods found."""

    order: Ints
    doubt: str | None  # why the order is not proven best, or None if it is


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
    """Put the machines of a from-to chart in the best order along a line.

    Args:
        flow: A square DataFrame or array of the flow from the row's machine to the column's. Its
            diagonal is ignored.
        minimize: The aim: "backtracking" or "distance".
        lengths: The length of each machine, as a dict by machine or as a list in the order of the
            rows. Without it, each length is 1.
        method: "best" is exact up to 20 machines, where the other aim breaks ties, and is a search
            for more. "hollier1" and "hollier2" are Hollier's rules, which ignore `minimize`.
        time_limit: The most seconds to search for.
        seed: The same seed repeats the order, unless the time runs out, which the notes then say.
        progress: Whether a long search shows a progress bar.

    >>> line = line_up(pd.DataFrame([[0, 10, 0], [0, 0, 85], [70, 0, 0]], [*"ABD"], [*"ABD"]))
    >>> line.order, line.backtracking, line.proven
    (('B', 'D', 'A'), 10.0, True)
    """
    aim = choice(minimize, "minimize", _AIMS)
    choice(method, "method", ["best", *_RULES])
    names, chart = read_chart(flow, "flow", "machine")
    chart = chart * (1 - np.eye(len(chart)))
    length = _read_lengths(lengths, names)
    seed = whole_number(seed, "seed")
    with timed(time_limit, "Lining up", progress) as clock:
        if method in _RULES:
            order = _RULES[method](chart)
            doubt: str | None = f"Hollier's method {method[-1]} is a rule of thumb."
        elif len(names) <= MAX_EXACT:
            order, doubt = _exactly(chart, length, aim, clock)
        else:
            order, doubt = _by_search(chart, length, aim, seed, clock)

    measures = measure(chart, length, order)
    if doubt is None or getattr(measures, aim) == 0:
        proven = True
        note = Message(f"Proven: no order has less {aim}.")
    else:
        proven = False
        note = Message(doubt).after("Not proven best. ")
    in_order = chart[np.ix_(order, order)]
    return Line(
        order=tuple(names[machine] for machine in order),
        in_sequence=float(in_order.trace(1)),
        bypassing=float(np.triu(in_order, 2).sum()),
        backtracking=measures.backtracking,
        distance=measures.distance,
        proven=proven,
        notes=(note,),
    )


def _exactly(flow: Floats, lengths: Floats, aim: str, clock: Clock) -> _Ordered:
    terms = flow if aim == "backtracking" else np.outer(flow, lengths)
    is_precise = precision(terms.ravel()).step > 0
    return _Ordered(exact_order(flow, lengths, aim, clock), None if is_precise else TOO_WIDE)


def _by_search(flow: Floats, lengths: Floats, aim: str, seed: int, clock: Clock) -> _Ordered:
    by_rules = [rule(flow) for rule in _RULES.values()]
    start = min(by_rules, key=lambda order: getattr(measure(flow, lengths, order), aim))
    found = searched_order(flow, lengths, aim, start, seed, clock)
    # A line has the same distance in both directions, so take the one with less backtracking.
    found = min(found, found[::-1], key=lambda order: measure(flow, lengths, order).backtracking)
    if clock.ran_out:
        return _Ordered(found, CUT_SHORT)
    return _Ordered(found, f"A proof is possible only for {MAX_EXACT} machines or fewer.")


def _read_lengths(lengths: Any, names: list[str]) -> Floats:
    """The length of each machine."""
    if lengths is None:
        return np.ones(len(names))
    if not isinstance(lengths, Mapping | pd.Series):
        lengths = as_list(lengths, "lengths", "[2, 3.5]")
        if len(lengths) != len(names):
            raise InputError(
                f"`lengths` has {len(lengths)} entries, but there are {len(names)} machines.",
                Do("Give one length for each row of the from-to chart."),
            )
        lengths = dict(zip(names, lengths, strict=True))
    given = items_of(lengths, "lengths", "{'Saw': 2.5}", "machine")
    unknown = sorted(set(given) - set(names))
    if unknown:
        raise InputError(
            f"`lengths` names machine {listing(unknown, quote=True)}, which is not in the from-to "
            "chart.",
            Do("Correct the name, or leave it out."),
        )
    lacking = [name for name in names if not _is_length(given.get(name))]
    if lacking:
        raise InputError(
            f"`lengths` has no length for machine {listing(lacking, quote=True)}.",
            Do("Give each machine a number above 0."),
        )
    return np.array([given[name] for name in names], float)


def _is_length(value: Any) -> bool:
    return is_number(value) and 0 < value <= LARGEST
