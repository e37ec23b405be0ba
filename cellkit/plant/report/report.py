"""The report: a first page that stands alone for a manager, and then the details."""

import datetime
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import jinja2

from ... import plots
from ...arguments import FilePath, Record, instance, is_number, number
from ...display import cell_color
from ...errors import InputError, warn
from ...files.writing import check_output, write_file
from ...messages import REPORT, Audience, Call, Message
from ...method.design import Design
from ...shop.names import as_list
from ...widgets.figure import picture
from ...wording import Sentences, amount, called, counted, listing, percent, rounded, series
from ..advice import Advice, judge_cells
from ..advice.advice import MAX_SIZE
from ..advice.advising import MAX_TYPES
from ..floor.figures import FloorPicture
from ..floor.floor import Floor, fits_on_a_floor, has_positions, percent_change
from ..floor.laying_out import lay_out
from ..layout import layout_of
from ..lead_time.comparison import BreakEven, break_even, is_divided
from ..lead_time.queues import LARGEST, NO_SET_UPS, estimate, positive, station_list
from ..plans import Plan
from .tables import CellTable, busiest_machines, measure

_FOLDER = Path(__file__).parent
STYLE = (_FOLDER / "sections.css").read_text(encoding="utf-8")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_FOLDER), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_TEMPLATES.globals.update(
    CellTable=CellTable,
    busiest=busiest_machines,
    cell_color=cell_color,
    counted=counted,
    estimate=estimate,
    measure=measure,
    percent=percent,
)
_TITLE = "Manufacturing cells"
_SUFFIXES = (".html", ".htm")
_MOST_NAMED = 4  # machines in a sentence on the first page
_SET_ASIDE = "Set aside"  # `Shop.without` leaves a note that begins with these words
_METHODS = {
    "lcc": (
        "Oh and Cho's method, linear cell clustering (LCC). It joins machines that make the same "
        "parts and pass many pieces to each other"
    ),
    "single": "a tree of similar machines (single linkage)",
    "average": "a tree of similar machines (average linkage)",
    "complete": "a tree of similar machines (complete linkage)",
    "roc": "sorting the table of machines and parts (rank order clustering)",
    "dca": "sorting the table of machines and parts (direct clustering)",
    "art1": "a neural network that groups similar machines (ART1)",
    "p_median": "grouping the machines around the most typical ones (the p-median model)",
    "minimize_moves": "a search for the fewest moves between cells",
    "minimize_exceptions": (
        "a search for the fewest exceptional elements, which are visits of a part to a machine "
        "outside its cell"
    ),
    "maximize_efficacy": (
        "a search for the highest grouping efficacy, which is high when parts use all the machines "
        "of their own cell and no others"
    ),
    "plan_cells": "a search for the fewest moves between cells, which may divide a machine type",
    "advise": "a search for cells that make their parts from start to finish",
}


def write_report(
    result: Advice | Design | Plan,
    path: FilePath,
    floor: Floor | None = None,
    *,
    title: str = _TITLE,
    notes: Iterable[str] = (),
    period: float | None = None,
    move_time: float = 0,
    time_unit: str = "",
    length_unit: str = "",
    overwrite: bool = False,
) -> None:
    """Save a report as one HTML file, which needs no network and prints on about three pages.

    The first page stands alone: it has the verdict, what each cell makes, what the change takes,
    and what could not be judged.

    Args:
        result: Advice, a design or a plan. The last two get their verdict from `judge_cells`.
        path: The file to write. Its name ends in .html.
        floor: The result of `lay_out` for the same cells. With None, a floor is laid out only if
            the machine table says where every machine stands today, for up to 1,000 machines.
        title: The report's heading.
        notes: A sentence, or several, to add to the assumptions.
        period: The working time in which the shop's quantities are made, for the lead times. With
            None, each machine works for its capacity.
        move_time: The time for each move of a lot between cells or departments.
        time_unit: The word for the unit of the shop's times, such as "hours".
        length_unit: The word for the unit of the machines' positions, such as "m".
        overwrite: Whether to replace a file that someone else has written or saved again.
    """
    if not isinstance(result, Advice | Design | Plan):
        raise InputError(
            f"A report is on advice, a design or a plan, and not on a {type(result).__name__}.",
            Call("advise(shop)", "to get advice on a shop"),
        )
    check_output(path, _SUFFIXES, overwrite)
    notes = [notes] if isinstance(notes, str) else as_list(notes, "notes", "['A sentence.']")
    period = None if period is None else positive(period, "period")
    move_time = number(move_time, "move_time", high=LARGEST)
    if floor is not None:
        instance(floor, "floor", Floor, "Make one with lay_out.")
        if not floor.fits(layout_of(result)):
            raise InputError(
                "The floor was laid out for other cells than those of the report.",
                Call("lay_out(result)", "to get the floor of these cells"),
            )
    if isinstance(result, Design) and result.method == "advise":
        warn(
            "In the design of advice, the job shop and the shared machines count as cells.",
            "Report on the advice itself, and not on its design.",
        )

    advice, plan = result, None
    if not isinstance(advice, Advice):
        plan = advice
        shared = () if len(plan.shop.machines) > MAX_TYPES else None
        advice = judge_cells(plan.shop, plan, shared, max(MAX_SIZE, _max_size(plan)))
    if floor is None and fits_on_a_floor(advice) and has_positions(advice.shop):
        floor = lay_out(advice, progress=False)
    elif floor and set(floor.layout.station_names) == set(advice.station_names):
        floor = replace(floor, layout=advice)  # which may have found shared machines in the cells
    report = Report(advice, plan, floor, period, move_time, time_unit or "", length_unit or "")
    write_file(path, report.html(title, notes).encode(errors="replace"), _SUFFIXES, overwrite)


@dataclass(frozen=True, eq=False)
class Report:
    """Some cells with all that is known about them, in words. It never searches.

    Each method below `section` gives what the section of its name shows, or nothing if that section
    has nothing to say.

    Attributes:
        advice: The verdict on the cells.
        plan: The plan or the design that `advice` judges, or None if it is the advice itself.
        floor: The floor of the cells, or None.
        period, move_time, time_unit, length_unit: As for `write_report`.
        audience: The reader for whom the remedies of messages are worded.
    """

    advice: Advice
    plan: Plan | Design | None = None
    floor: Floor | None = None
    period: float | None = None
    move_time: float = 0
    time_unit: str = ""
    length_unit: str = ""
    audience: Audience = REPORT

    def html(self, title: str = _TITLE, notes: Iterable[object] = ()) -> str:
        """The whole document."""
        today = datetime.date.today()
        template = _TEMPLATES.get_template("report.html.j2")
        return template.render(report=self, title=title, notes=notes, today=today)

    def section(self, name: str) -> str:
        """A macro of `sections.html.j2` as HTML with no heading, or "" if it has nothing to say."""
        macros = _TEMPLATES.get_template("sections.html.j2").make_module({"report": self})
        # A dollar sign gets an element of its own, or Jupyter would typeset $x$.
        return str(getattr(macros, name)()).strip().replace("$", "<span>$</span>")

    def worded(self, notes: Iterable[object]) -> list[str]:
        """Notes with the remedies that the reader can act on, and with none repeated."""
        messages = (getattr(note, "message", note) for note in notes)  # a warning has one
        sentences = (
            one.worded(self.audience) if isinstance(one, Message) else str(one) for one in messages
        )
        return list(dict.fromkeys(filter(None, sentences)))

    # The first page

    def proposal(self) -> str:
        """What a design or a plan proposes. Advice says that in its own headline."""
        advice = self.advice
        action = (
            f"arrange {counted(advice.sizes.sum(), 'machine')} in {counted(advice.n_cells, 'cell')}"
        )
        if advice.bought:
            action = f"buy {counted(sum(advice.bought.values()), 'machine')} and {action}"
        return f"The proposal is to {action}."

    def objection(self) -> str:
        """What the lead times have to say against a verdict for cells."""
        found = self._break_even
        if self.advice.verdict == "none" or not found or found.verdict in ("faster", "same"):
            return ""
        if found.cells is None:
            return f"But there is too much work for {station_list(found.overloads)}."
        longer = percent(found.cells.mean / found.today.mean - 1)
        unless = ""
        if ways := found.ways:
            unless = "unless set-ups fall, " if ways[-1].cut else "unless lots shrink, "
        return f"But {unless}work would take {longer} longer to get through."

    def key_figures(self) -> Iterator[tuple[str, str]]:
        """Each figure that the data allows, with the words that follow it."""
        advice = self.advice
        if advice.cells:
            meaning = "of the quantity is made in one cell"
            if advice.shared:
                meaning += ", apart from shared machines"
            if advice.in_recommended_cells < advice.in_one_cell:
                meaning += f", and {percent(advice.in_recommended_cells)} in a recommended one"
            yield percent(advice.in_one_cell), meaning

            meaning = "on parts that the cells were not formed from"
            if advice.unseen is None:
                yield "Not tested", meaning
            else:
                doubt = ", but too few to rely on" if advice.too_few_parts else ""
                yield percent(advice.unseen), f"in a test {meaning}{doubt}"

            if (moves := advice.traffic) and moves.total:
                meaning = "of all moves cross a border"
                if moves.shared:
                    meaning += (
                        f"; {percent(moves.share('shared'))} are trips to or from shared machines"
                    )
                yield percent(moves.share("crossing")), meaning
        if self.floor and self.floor.today:
            yield _against_today(
                "distance", self.floor.distance, self.floor.today.distance, self.length_unit
            )
        if found := self._break_even:
            if found.cells:
                name = "lead time with the purchase" if advice.bought else "lead time"
                yield _against_today(name, found.cells.mean, found.today.mean, self.time_unit)
            else:
                today = measure(found.today.mean, self.time_unit)
                yield "Overloaded", f"so queues grow without end; today's lead time is {today}"
        if self._buying:
            yield _cost(self._buying)

    def next_steps(self) -> Sentences:
        """Where to begin, what to buy, which machines move, and how far set-ups must fall."""
        advice = self.advice
        if advice.verdict == "none":
            return
        is_recommended = advice.cell_table["recommended"]
        numbers = [f"cell {cell}" for cell in is_recommended.index[is_recommended]]
        if 0 < len(numbers) < advice.n_cells:
            yield f"If you go ahead, form only {series(numbers)}, and keep the rest as a job shop."
        if advice.pilot and len(numbers) > 1:
            yield f"Try cell {advice.pilot} first, as a pilot."
        if plan := self._buying:
            names = [f"{n:,} more of {called('machine', name)}" for name, n in plan.bought.items()]
            yield f"Buy {listing(names, _MOST_NAMED)}."
            if not plan.payback()["holds"].all():
                yield "Read the section on purchases first, as not every saving is sure."
        if self.floor:
            yield from self.floor.comparison[1:]
        if self._break_even and self.objection():
            yield self._break_even.condition

    def unknowns(self) -> Sentences:
        """What could not be judged, each with the data that it would need."""
        advice = self.advice
        shop = advice.shop
        yield from advice.unknowns
        if not advice.cells:
            return
        for note in shop.notes:
            if note.startswith(_SET_ASIDE):
                yield f"{note} No figure here counts their work, or the moves to them."
        if self.why_no_lead_times:
            yield self.why_no_lead_times
        else:
            fact = "The lead times compare layouts, and do not promise delivery dates."
            if shop.moves and not self.move_time:
                fact += (
                    " They leave out the time for moves. That needs the time that one move takes."
                )
            yield fact
        if not (self.floor and self.floor.today):
            why = "That needs a floor to be laid out."
            if not shop.arrays.ordered:
                why = "That needs the order of the operations, and the position of every machine."
            elif not fits_on_a_floor(advice):
                why = "The plant has too many machines to lay out on one floor."
            elif not has_positions(shop):
                why = "That needs the position of every machine."
            yield f"The distance could not be compared with today's. {why}"
        if self._buying and self._buying.payback()["payback"].hasnans:
            yield (
                "Not every purchase has a payback. That needs the machine's price, the cost of one "
                "move, and a plan without the purchase to compare with."
            )
        yield (
            "The cost of the change is not counted. That needs estimates for moving the machines "
            "and for the output that is lost meanwhile."
        )

    # The other pages

    def floor_section(self) -> Record:
        """The new floor, its distance against today's, and the machines that move."""
        floor = self.floor
        if floor is None:
            return {}
        caption = "Each outlined area is a cell or the job shop. " if floor.has_cells else ""
        caption += "The distance is how far all the pieces travel together."
        if not floor.in_user_units:
            caption += " The floor is a sketch, on which neighbours are one step apart."
        elif self.length_unit:
            caption += f" Lengths are in {self.length_unit}."
        notes = floor.comparison + floor.notes
        image = picture(partial(plots.floor, floor), *FloorPicture([floor]).inches)
        return {"image": image, "caption": caption, "notes": notes}

    def evidence_picture(self) -> dict[str, str]:
        """The parts that use each machine, by cell, if there is no floor to show."""
        advice = self.advice
        if self.floor or not advice.cells or not advice.shop.arrays.quantity.any():
            return {}
        caption = (
            "Each row is a machine type in one place, and each column is a part. The blocks on the "
            "diagonal are the cells. A mark beside them is work for which a part must leave "
            "its cell."
        )
        matrix = partial(plots.matrix, advice, title="Which parts use which machines")
        return {"image": picture(matrix, 10, 6.5), "caption": caption}

    def lead_time(self) -> Record:
        """Today's lead time beside the cells', with the break-even."""
        found = self._break_even
        if not found:
            return {}
        table = found.table
        if NO_SET_UPS in found.notes:
            table = table.drop("set-up")
        unit = self.time_unit or "the unit of the operations' times"
        section = {
            "opening": f"{found.headline} A lead time is the working time from the release of a "
            f"lot to its completion, in {unit}.",
            "rows": table.itertuples(),
            "notes": [note for note in found.notes if note != NO_SET_UPS],
        }
        if found.can_cut_set_ups:
            section["image"] = picture(partial(plots.lead_time_by_setup, found), 7.5, 4.4)
            section["caption"] = "The cells are faster than today below the dashed line."
        return section

    def origin(self) -> Sentences:
        """How a design or a plan was found. Advice says that among its findings."""
        plan = self.plan
        if plan is None:
            return
        method, _, trimmed = getattr(plan, "method", "plan_cells").partition(", ")
        if method in _METHODS:
            yield f"The cells come from {_METHODS[method]}."
        else:
            yield "The cells were given, and not found by a search."
        if trimmed:
            yield "Machines were then moved to meet the limits on the size of a cell."
        if largest := _max_size(plan):
            smallest = plan.settings.get("min_size") or 1
            yield f"A cell could have from {smallest:,} to {counted(largest, 'machine')}."
        if isinstance(plan, Design):
            yield from plan.outline().notes
        elif plan.proven:
            yield "It is proven that no plan within these limits has fewer moves between cells."
        else:
            yield (
                f"The plan has {counted(plan.moves, 'move')} between cells. A better one may "
                f"exist, but none within these limits has fewer than {amount(plan.bound)}."
            )

    def assumptions(self) -> Sentences:
        """The data that was used, and the meaning of the report's terms."""
        advice = self.advice
        # A doubt about a machine, which a note quotes, is settled once the machine table has it.
        described = [kind for kind in advice.shop.types if kind.on_hand > 1 or not kind.is_plain]
        quoted = [repr(member.name) for kind in described for member in kind.members]
        notes = self.worded(advice.shop.outline().notes)
        yield " ".join(note for note in notes if not any(name in note for name in quoted))
        if self.floor:
            yield "Each machine takes one location, whatever its size, with no aisles or walls."
        if not advice.cells:
            return
        if advice.traffic:
            yield (
                "A move is one piece going from one machine to the next. It crosses a border if it "
                "enters or leaves a cell, the job shop or the shared machines. All moves count "
                "alike."
            )
        if advice.shop.operation_loads is not None:
            yield (
                "A load is all the time that the work takes on a machine. A percentage beside it "
                "is the share of the machine's capacity."
            )
        yield "The workbook of these cells lists all their parts and machines."

    # What several sections need

    @property
    def why_no_lead_times(self) -> Message | None:
        """What keeps the lead times of the cells from being compared, if anything does."""
        return self._lead_times if isinstance(self._lead_times, Message) else None

    @property
    def _break_even(self) -> BreakEven | None:
        return self._lead_times if isinstance(self._lead_times, BreakEven) else None

    @cached_property
    def _lead_times(self) -> BreakEven | Message | None:
        if not self.advice.cells:
            return None
        if self.plan and is_divided(layout_of(self.plan)):
            return Message(
                "Lead times were not compared, because this design does not say which machines "
                "are pooled today. That needs the whole plan or advice that it came from."
            )
        try:
            return break_even(self.advice, self.period, move_time=self.move_time)
        except InputError as error:
            return error.message

    @property
    def _buying(self) -> Plan | None:
        return self.plan if isinstance(self.plan, Plan) and self.plan.bought else None


def _max_size(result: Plan | Design) -> int:
    """The most machines that the search allowed in a cell, or 0 if it had no such limit."""
    limit: Any = result.settings.get("max_size")
    return int(limit) if is_number(limit) else 0


def _against_today(name: str, new: float, today: float, unit: str) -> tuple[str, str]:
    """The key figure for a distance or a lead time."""
    change = "No change" if math.isclose(new, today) else percent_change(today, new)
    return change, f"{name}: {measure(new, unit)}, against {measure(today, unit)} today"


def _cost(plan: Plan) -> tuple[str, str]:
    """The key figure for a plan's purchases."""
    machines = counted(sum(plan.bought.values()), "machine")
    price = plan.payback()["price"].sum(skipna=False)
    if math.isnan(price):
        return machines, "to buy, at a price that is not known"
    meaning = f"to buy {machines}"
    saving = plan.total_saving  # the savings of single purchases may overlap
    if saving.money > 0:
        doubt = "" if saving.proven else " at the earliest,"
        years = rounded(price / saving.money, 2)
        meaning += f", paid back in {years} years{doubt} if the quantities are yearly"
    elif saving.money <= 0:  # it may be NaN
        meaning += ", never paid back by the moves saved"
    return measure(price), meaning
