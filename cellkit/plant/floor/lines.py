"""A line: the machines of a cell, one after another.

One measure is the aim, either "backtracking" or "distance", and the other breaks ties. The best
order comes from dynamic programming if the line is short, and from a search if it is long.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd

from ...arguments import choice, is_number, seeded
from ...compare.optimal.clock import CUT_SHORT, Clock, timed
from ...compare.optimal.precision import TOO_WIDE, precision
from ...display import Summarized, Summary
from ...errors import InputError
from ...messages import Message, Notes
from ...shop.inputs import items_of
from ...shop.names import Names, as_list
from ...shop.operations import Floats, Ints
from ...wording import amount, listing, percent
from .charts import LARGEST, read_chart

MAX_EXACT = 20  # machines; each one more doubles the time and the memory of `_exact_order`
_SETS_AT_ONCE = 2048  # so that the tables stay in the processor's cache

# For each aim: the search ends after this many trials, times machines², have found no better order.
_PATIENCE = {"backtracking": 3, "distance": 0.5}  # backtracking has more dead ends
_FEWEST_SHAKEN = 2  # a trial puts from this many machines to about half of them in random places
_ROUNDING = 1e-14  # a gain below this share of the largest possible cost is only rounding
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

    order: Names
    in_sequence: float
    bypassing: float
    backtracking: float
    distance: float
    proven: bool
    notes: Notes

    def outline(self) -> Summary:
        flows = {
            "in sequence": self.in_sequence,
            "bypassing": self.bypassing,
            "backtracking": self.backtracking,
        }
        total = sum(flows.values()) or 1
        rows = [(steps, amount(flow), percent(flow / total)) for steps, flow in flows.items()]
        shown = " -> ".join(self.order[:_MACHINES_SHOWN])
        if len(self.order) > _MACHINES_SHOWN:
            shown += " -> ..."
        headline = f"Line {shown}: distance {amount(self.distance)}"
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
    aim = choice(minimize, "minimize", _PATIENCE)
    rules = {"hollier1": _by_smallest_sum, "hollier2": _by_ratio}
    choice(method, "method", ["best", *rules])
    rng = seeded(seed)
    with timed(time_limit, "Lining up", progress) as clock:
        names, flow = read_chart(flow, "`flow`", "machine")
        np.fill_diagonal(flow, 0)
        lengths = _read_lengths(lengths, names)
        if method in rules:
            order = rules[method](flow)
            doubt = f"Hollier's method {method[-1]} is a rule of thumb."
        elif len(names) <= MAX_EXACT:
            order = _exact_order(flow, lengths, aim, clock)
            terms = np.outer(flow, lengths) if aim == "distance" else flow
            doubt = "" if precision(terms.ravel()).step else TOO_WIDE
        else:
            order = _searched_order(flow, lengths, aim, rng, clock)
            doubt = f"A proof is possible only for {MAX_EXACT} machines or fewer."
    if clock.ran_out:
        doubt = CUT_SHORT

    proven = not doubt or _cost(flow, lengths, aim, order)[0] == 0
    note = (
        f"Proven: no order has less {aim}." if proven else Message(doubt).after("Not proven best. ")
    )
    distance, backtracking = _cost(flow, lengths, "distance", order)
    flow = flow[order][:, order]
    return Line(
        order=tuple(names[machine] for machine in order),
        in_sequence=float(flow.trace(1)),
        bypassing=float(np.triu(flow, 2).sum()),
        backtracking=backtracking,
        distance=distance,
        proven=proven,
        notes=(note,),
    )


def _read_lengths(lengths: Any, names: list[str]) -> Floats:
    """The length of each machine."""
    if lengths is None:
        return np.ones(len(names))
    if not isinstance(lengths, Mapping | pd.Series):
        lengths = as_list(lengths, "lengths", "[2, 3.5]")
        if len(lengths) != len(names):
            raise InputError(
                f"`lengths` has {len(lengths)} entries, but there are {len(names)} machines.",
                "Give one length for each row of the from-to chart.",
            )
        lengths = dict(zip(names, lengths, strict=True))
    given = items_of(lengths, "lengths", "{'Saw': 2.5}", "machine")
    if unknown := [name for name in given if name not in names]:
        raise InputError(
            f"`lengths` names machine {listing(unknown, quote=True)}, which is not in the from-to "
            "chart.",
            "Correct the name, or leave it out.",
        )
    usable = {name for name, length in given.items() if is_number(length) and 0 < length <= LARGEST}
    if lacking := [name for name in names if name not in usable]:
        raise InputError(
            f"`lengths` has no length for machine {listing(lacking, quote=True)}.",
            "Give each machine a number above 0.",
        )
    return np.array([given[name] for name in names], float)


def _cost(flow: Floats, lengths: Floats, aim: str, order: Ints) -> tuple[float, float]:
    """The two measures of an order with the aim first, so that the lower cost is the better."""
    flow = flow[order][:, order]
    centre = lengths[order].cumsum() - lengths[order] / 2
    distance = float((flow * abs(centre[:, None] - centre)).sum())
    backtracking = float(np.tril(flow).sum())
    return (distance, backtracking) if aim == "distance" else (backtracking, distance)


# Hollier's rules (1963). A machine's From sum is the flow that leaves it, and its To sum is the
# flow that reaches it.


def _by_smallest_sum(flow: Floats) -> Ints:
    """Method 1: the smallest To sum goes to the front, or From sum to the back, and is struck out.

    Among equal To sums, or equal From sums, the lowest From/To ratio wins, and then the order of
    the chart. A machine whose two sums are equal is passed over. If all are, the first one goes to
    the front.
    """
    front: list[int] = []
    back: list[int] = []
    remains = np.ones(len(flow), bool)
    while remains.any():
        leaving = flow @ remains
        arriving = remains @ flow
        candidates = np.argsort(_ratio(leaving, arriving), kind="stable")
        candidates = candidates[(remains & (leaving != arriving))[candidates]]
        if len(candidates):
            smallest = np.minimum(leaving, arriving)[candidates].min()
            front.extend(candidates[arriving[candidates] == smallest][:1])
            back.extend(candidates[leaving[candidates] == smallest][:1])
        else:
            front.append(int(remains.argmax()))
        remains[front + back] = False
    return np.array(front + back[::-1])


def _by_ratio(flow: Floats) -> Ints:
    """Method 2: by falling From/To ratio, and on a tie the higher From sum first."""
    leaving = flow.sum(axis=1)
    return np.lexsort((-leaving, -_ratio(leaving, flow.sum(axis=0))))


def _ratio(leaving: Floats, arriving: Floats) -> Floats:
    """From / To, which is 0 for a machine with no flow."""
    return np.divide(leaving, arriving, out=np.where(leaving, np.inf, 0), where=arriving > 0)


# The best order


def _exact_order(flow: Floats, lengths: Floats, aim: str, clock: Clock) -> Ints:
    """The best order, in n·2ⁿ steps (Held and Karp, 1962; Picard and Queyranne, 1981).

    What a machine adds to the cost depends only on the set of machines after it, and not on their
    order. It adds their flow back to it, and its length times the mean of the traffic that passes
    its two ends. So the best order of each set follows from those of the sets one smaller.

    A set is numbered by its bits. A cost is a complex number, with the aim as its real part and the
    other measure as its imaginary part, since numpy compares complex numbers in that order.
    If the time runs out, the order is that of Hollier's method 2.
    """
    backtracking_unit, distance_unit = (1j, 1) if aim == "distance" else (1, 1j)
    traffic = flow + flow.T
    half_traffic = traffic.sum(axis=1) / 2
    bits = 1 << np.arange(len(flow))
    set_size = np.ravel(reduce(np.add.outer, [np.arange(2)] * len(flow)))
    cost = np.where(set_size, np.inf, 0j)
    first_machine = np.zeros_like(set_size)
    for size in range(1, len(flow) + 1):
        layer = np.flatnonzero(set_size == size)
        for start in range(0, len(layer), _SETS_AT_ONCE):
            if start and clock.expired():
                return _by_ratio(flow)
            sets = layer[start : start + _SETS_AT_ONCE, None]
            # Sets × machines. A machine that is not in the set leads to an infinite cost.
            rest = sets ^ bits
            is_member = rest < sets
            with_set = is_member @ traffic
            entering = (with_set * ~is_member).sum(axis=1, keepdims=True)
            passing = entering + with_set - half_traffic
            options = cost[rest] + backtracking_unit * (is_member @ flow)
            options += distance_unit * lengths * passing
            first_machine[sets] = first = options.argmin(axis=1, keepdims=True)
            cost[sets] = np.take_along_axis(options, first, axis=1)

    order = []
    remaining = bits.sum()
    while remaining:
        order.append(first_machine[remaining])
        remaining -= bits[order[-1]]
    return np.array(order)


def _searched_order(
    flow: Floats, lengths: Floats, aim: str, rng: np.random.Generator, clock: Clock
) -> Ints:
    """The best order that an iterated local search finds, from the better of Hollier's orders.

    Each trial puts some machines in random places, and then moves single machines for as long as
    that helps. The result becomes the present order unless it is worse.
    """
    cost_of = partial(_cost, flow, lengths, aim)
    n_machines = len(flow)
    start = min(_by_smallest_sum(flow), _by_ratio(flow), key=cost_of)
    best = _descend(flow, lengths, aim, start, clock)
    best_cost = cost_of(best)
    order = best
    since_best = 0  # trials since the best order was found
    while since_best < _PATIENCE[aim] * n_machines**2 and not clock.expired():
        n_shaken = _FEWEST_SHAKEN + rng.integers(n_machines // 2)
        place = np.argsort(order).astype(float)
        place[rng.permutation(n_machines)[:n_shaken]] = rng.uniform(-1, n_machines, n_shaken)
        trial = _descend(flow, lengths, aim, np.argsort(place), clock)
        cost = cost_of(trial)
        since_best += 1
        if cost[0] <= best_cost[0]:
            order = trial
        if cost < best_cost:
            best = trial
            best_cost = cost
            since_best = 0
    # A line has the same distance in both directions, so take the one with less backtracking.
    return min(best, best[::-1], key=partial(_cost, flow, lengths, "backtracking"))


def _descend(flow: Floats, lengths: Floats, aim: str, order: Ints, clock: Clock) -> Ints:
    """Move machines to other places in the line, for as long as that helps."""
    rounding = _ROUNDING * flow.sum() * (lengths.sum() if aim == "distance" else 1)
    while not clock.expired():
        change = _insertions(flow[order][:, order], lengths[order], aim)
        best_change = change.min(axis=1)
        n_helpful = np.count_nonzero(best_change < -rounding)
        if not n_helpful:
            break
        # Moves over separate stretches of the line do not affect each other, so make them all.
        targets = change.argmin(axis=1).tolist()
        line = order.tolist()
        touched = 0  # one bit for each place
        for source in np.argsort(best_change)[:n_helpful].tolist():
            target = targets[source]
            stretch = (2 << max(source, target)) - (1 << min(source, target))
            if not touched & stretch:
                touched |= stretch
                line.insert(target, line.pop(source))
        order = np.array(line)
    return order


def _insertions(flow: Floats, lengths: Floats, aim: str) -> Floats:
    """Places × places: the change in the aim if the machine in the one place moves to the other.

    A move is a run of passes, each past one neighbour, so its change is a running sum of theirs.
    """
    place = np.arange(len(flow))
    direction = np.sign(place - place[:, None])
    if aim == "distance":
        traffic = flow + flow.T
        # A machine's traffic with those to the left of each place, less that to the right of it.
        pull = 2 * traffic.cumsum(axis=1) - traffic - traffic.sum(axis=1)[:, None]
        passes = lengths * pull + lengths[:, None] * (direction * traffic - pull.diagonal())
    else:
        passes = flow - flow.T
    running = passes.cumsum(axis=1)
    return running - running.diagonal()[:, None] - passes * (direction < 0)
