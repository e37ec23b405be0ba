"""What the cells would change: the machines to buy, the floor, and the lead time."""

import math

from .... import plots
from ....display import escape
from ...plans.plan import Plan
from ..case import Case
from ..pictures import captioned, floor_picture, picture
from ..wording import bullets, measure, paragraphs, table

_BREAK_EVEN_INCHES = (7, 4.2)
_LEAD_TIME_ROWS = {
    "waiting": "Waiting",
    "set-up": "Set-up",
    "running": "Running",
    "moving": "Moving",
    "lead time": "Lead time",
    "lots in process": "Lots in process",
}


def purchases(case: Case) -> str:
    """What a plan buys, where it goes, and how soon it pays back."""
    if not isinstance(case.result, Plan):
        return ""
    return bullets(case.result.advice, case.audience)


def floor(case: Case) -> str:
    """The new floor, its distance against today's, and the machines that move."""
    if case.floor is None:
        return ""
    caption = "Each outlined area is a cell. " if case.advice.cells else ""
    caption += "A distance is the sum of the ways that all the pieces travel."
    if not case.floor.in_user_units:
        caption += " The floor is a sketch, on which neighbours are one step apart."
    notes = []
    if case.floor.today:
        today = measure(case.floor.today.distance, case.length_unit)
        new = measure(case.floor.distance, case.length_unit)
        unit = "" if case.length_unit else ", in the unit of the machines' positions"
        _, which_move = case.floor.comparison
        notes.append(f"The pieces travel {today} today and {new} on this floor{unit}.")
        notes.append(which_move)
    notes += case.floor.notes
    return captioned(floor_picture(case.floor), caption) + bullets(notes, case.audience)


def lead_time(case: Case) -> str:
    """Today's lead time beside the cells', with the break-even."""
    found = case.lead_times
    if found is None:
        return ""
    unit = case.time_unit or "the unit of the operations' times"
    opening = (
        f"{found.headline} A lead time is the working time from the release of a lot to its "
        f"completion, in {unit}."
    )
    rows = []
    for name, values in found.table.iterrows():
        entries = ["-" if math.isnan(value) else measure(value) for value in values]
        rows.append([escape(_LEAD_TIME_ROWS[name]), *entries])
    beside = table(["Mean", "Today", "Cells"], rows, "ck-figures ck-times")
    if found.can_cut_set_ups:
        image = picture(plots.lead_time_by_setup, found, *_BREAK_EVEN_INCHES)
        beside += captioned(image, "The cells are faster than today below the dashed line.")
    return (
        paragraphs([opening])
        + f'<div class="ck-beside">{beside}</div>'
        + bullets(found.notes, case.audience)
    )
