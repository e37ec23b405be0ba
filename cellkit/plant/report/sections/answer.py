"""The answer at a glance: the verdict, the key figures, and what it takes to act on it."""

import math
from typing import NamedTuple

from ....display import escape
from ....wording import counted, listing
from ...advice.advice import Advice
from ...advice.verdicts import percent
from ...lead_time.stations import rounded, station_name
from ...plans.plan import Plan
from ...plans.wording import machine_named
from ..case import Case
from ..wording import bullets, change, measure, paragraphs

MOST_NAMED = 4  # A sentence on the first page names at most this many machines.


class KeyFigure(NamedTuple):
    """A large figure, and the words that follow it."""

    value: str
    meaning: str


def verdict(case: Case) -> str:
    """The verdict with its reason, and anything that speaks against acting on it."""
    advice = case.advice
    objections = _objections(case)
    mood = "some" if objections and advice.verdict == "cells" else advice.verdict
    warnings = "".join(f"<p><b>{escape(objection)}</b></p>" for objection in objections)
    return (
        f'<div class="ck-verdict ck-{mood}">{paragraphs(_proposal(case))}'
        f'<p class="ck-headline">{escape(advice.headline)}</p>'
        f"{warnings}{paragraphs([advice.reason])}</div>"
    )


def key_figures(case: Case) -> str:
    """A tile for each figure that the data allows."""
    figures = [
        _in_one_cell(case.advice),
        _unseen(case.advice),
        _crossing(case.advice),
        _distance(case),
        _lead_time(case),
        _cost(case),
    ]
    tiles = "".join(
        f"<div><b>{escape(figure.value)}</b> {escape(figure.meaning)}</div>"
        for figure in figures
        if figure
    )
    return f'<div class="ck-tiles">{tiles}</div>' if tiles else ""


def next_steps(case: Case) -> str:
    """Where to begin, what to buy, which machines move, and how far set-ups must fall."""
    if case.advice.verdict == "none":
        return ""
    steps: list[str] = []
    is_recommended = case.advice.cell_table["recommended"]
    recommended = [str(cell) for cell in is_recommended.index[is_recommended]]
    if not is_recommended.all():
        cells = "cell" if len(recommended) == 1 else "cells"
        steps.append(f"Form only {cells} {listing(recommended)}, and keep the rest as a job shop.")
    if case.advice.pilot is not None and len(recommended) > 1:
        steps.append(f"Try cell {case.advice.pilot} first, as a pilot.")
    if case.buying_plan:
        steps.append(_what_to_buy(case.buying_plan))
    if case.floor and case.floor.today:
        _, which_move = case.floor.comparison
        steps.append(which_move)
    if case.lead_times and case.lead_times.verdict in ("slower", "overloaded"):
        steps.append(case.lead_times.condition)
    return bullets(steps, case.audience)


def _proposal(case: Case) -> list[str]:
    """What a design or a plan proposes. Advice says that in its own headline."""
    if isinstance(case.result, Advice):
        return []
    stations = case.advice.stations
    n_machines = stations["count"][stations["cell"] > 0].sum()
    action = (
        f"arrange {counted(n_machines, 'machine')} in {counted(len(case.advice.cells), 'cell')}"
    )
    if case.buying_plan:
        action = f"buy {counted(sum(case.buying_plan.bought.values()), 'machine')} and {action}"
    return [f"The proposal is to {action}."]


def _objections(case: Case) -> list[str]:
    """The verdict is about routings. Loads and lead times may still speak against the cells."""
    if case.advice.verdict == "none":
        return []
    overloaded = _overloaded(case)
    if overloaded:
        return [f"But there is too much work for {listing(overloaded, MOST_NAMED)}."]
    found = case.lead_times
    if found and found.cells and found.verdict == "slower":
        longer = percent(found.cells.mean / found.today.mean - 1)
        return [f"But unless set-ups fall, work would take {longer} longer to get through."]
    return []


def _overloaded(case: Case) -> list[str]:
    """The stations that have more work than working time, the worst first."""
    stations = case.advice.stations
    if case.lead_times:
        stations = case.lead_times.overloads
    elif "utilization" in stations:
        stations = stations[stations["utilization"].round(9) > 1]
    else:
        return []
    worst_first = stations.sort_values("utilization", ascending=False, kind="stable")
    return [
        f"{station_name(row.machine, row.cell)} ({row.utilization:.0%})"
        for row in worst_first.itertuples()
    ]


def _in_one_cell(advice: Advice) -> KeyFigure | None:
    if not advice.cells:
        return None
    meaning = "of the quantity is made in one cell"
    if advice.shared:
        meaning += ", apart from shared machines"
    if advice.in_recommended_cells < advice.in_one_cell:
        meaning += f", and {percent(advice.in_recommended_cells)} in a recommended one"
    return KeyFigure(percent(advice.in_one_cell), meaning)


def _unseen(advice: Advice) -> KeyFigure | None:
    if not advice.cells:
        return None
    meaning = "on parts that the cells were not formed from"
    if advice.unseen is None:
        return KeyFigure("Not tested", meaning)
    if advice.too_few_parts:
        meaning += ", but too few to rely on"
    return KeyFigure(percent(advice.unseen), f"in a test {meaning}")


def _crossing(advice: Advice) -> KeyFigure | None:
    moves = advice.moves
    if not advice.cells or moves is None or moves.total == 0:
        return None
    meaning = "of all moves cross a border"
    if moves.to_shared:
        meaning += f"; {percent(moves.share('to_shared'))} are trips to or from shared machines"
    return KeyFigure(percent(moves.share("crossing")), meaning)


def _distance(case: Case) -> KeyFigure | None:
    if case.floor is None or case.floor.today is None:
        return None
    today = case.floor.today.distance
    new = case.floor.distance
    unit = case.length_unit
    meaning = f"distance: {measure(new, unit)}, against {measure(today, unit)} today"
    return KeyFigure(change(today, new, "less", "more").capitalize(), meaning)


def _lead_time(case: Case) -> KeyFigure | None:
    found = case.lead_times
    if found is None:
        return None
    today = measure(found.today.mean, case.time_unit)
    if found.cells is None:
        return KeyFigure("Overloaded", f"so queues grow without end; today's lead time is {today}")
    meaning = f"lead time: {measure(found.cells.mean, case.time_unit)}, against {today} today"
    if case.buying_plan:
        meaning += " without the purchase"
    value = change(found.today.mean, found.cells.mean, "shorter", "longer")
    return KeyFigure(value.capitalize(), meaning)


def _cost(case: Case) -> KeyFigure | None:
    if case.buying_plan is None:
        return None
    payback = case.buying_plan.payback()
    machines = counted(payback["buy"].sum(), "machine")
    price = payback["price"].sum(skipna=False)
    if math.isnan(price):
        return KeyFigure(machines, "to buy, at a price that is not known")
    meaning = f"to buy {machines}"
    saving = case.buying_plan.total_saving  # the savings of single purchases may overlap
    if saving.money > 0:
        meaning += f", paid back in {rounded(price / saving.money, 2)} years"
        if not saving.proven:
            meaning += " at the earliest,"
        meaning += " if the quantities are yearly"
    elif saving.money <= 0:
        meaning += ", never paid back by the moves saved"
    return KeyFigure(measure(price), meaning)


def _what_to_buy(plan: Plan) -> str:
    names = [f"{count:,} more of {machine_named(name)}" for name, count in plan.bought.items()]
    sentence = f"Buy {listing(names, MOST_NAMED)}."
    payback = plan.payback()
    is_doubtful = (payback["moves saved"] > 0) & ~payback["holds"]
    doubtful = [machine_named(name) for name in payback["machine"][is_doubtful]]
    if not doubtful:
        return sentence
    return f"{sentence} The saving depends on only a few parts for {listing(doubtful, MOST_NAMED)}."
