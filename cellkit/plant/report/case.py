"""The facts that a report is written from."""

from dataclasses import dataclass
from functools import cached_property

from ...arguments import instance, is_number
from ...errors import InputError, warn
from ...messages import REPORT, Audience, Call, Do, Message
from ...method.design import Design
from ...shop.shop import Shop
from ..advice.advice import Advice
from ..advice.judging import judge_cells
from ..floor.floor import Floor
from ..lead_time.comparison import BreakEven, break_even
from ..lead_time.layouts import DIVIDING_METHODS, read_move_time, read_period
from ..plans.plan import Plan

Result = Advice | Design | Plan

# A cell may have this many machines, as in `advise`, unless its own search allowed more.
USUAL_MAX_SIZE = 15


@dataclass(frozen=True, eq=False)
class Case:
    """Some cells, with all that is known about them. See `case_of` for the attributes."""

    result: Result
    floor: Floor | None
    period: float | None
    move_time: float
    time_unit: str
    length_unit: str
    audience: Audience

    @property
    def shop(self) -> Shop:
        """The whole shop."""
        return self.result.shop

    @cached_property
    def advice(self) -> Advice:
        """The verdict on the cells, with the parts that they own."""
        if isinstance(self.result, Advice):
            return self.result
        return judge_cells(self.shop, self.result, max_size=max(USUAL_MAX_SIZE, self.max_size or 0))

    @property
    def max_size(self) -> int | None:
        """The most machines that the search allowed in a cell, if it had such a limit."""
        limit = self.result.settings.get("max_size", "none")
        return int(limit) if is_number(limit) else None

    @property
    def buying_plan(self) -> Plan | None:
        """The result, if it is a plan that buys machines."""
        if isinstance(self.result, Plan) and self.result.bought:
            return self.result
        return None

    @property
    def lead_times(self) -> BreakEven | None:
        """Today's lead time beside the cells', or None if the two cannot be compared."""
        return self._lead_times if isinstance(self._lead_times, BreakEven) else None

    @property
    def why_no_lead_times(self) -> Message | None:
        """What keeps the lead times of the cells from being compared, if anything does."""
        return self._lead_times if isinstance(self._lead_times, Message) else None

    @cached_property
    def _lead_times(self) -> BreakEven | Message | None:
        if not self.advice.cells:
            return None
        if isinstance(self.result, Design) and self.result.method in DIVIDING_METHODS:
            return Message(
                "Lead times were not compared, because this design does not say which machines "
                "are pooled today. That needs the whole plan or advice that it came from."
            )
        cells = self.result if isinstance(self.result, Plan) else self.advice
        try:
            return break_even(cells, self.period, move_time=self.move_time)
        except InputError as error:
            return error.message


def case_of(
    result: Result,
    floor: Floor | None = None,
    *,
    period: float | None = None,
    move_time: float = 0,
    time_unit: str = "",
    length_unit: str = "",
    audience: Audience = REPORT,
) -> Case:
    """Check the arguments of `write_report`. Nothing is worked out until a section needs it.

    `audience` is the reader for whom the remedies of messages are worded.
    """
    if not isinstance(result, Result):
        raise InputError(
            "A report is written on advice, a design or a plan, and not on a "
            f"{type(result).__name__}.",
            Call("advise(shop)", purpose="to get advice on a shop"),
        )
    if isinstance(result, Design) and result.method == "advise":
        warn(
            "In the design of advice, the job shop and the shared machines count as cells.",
            Do("Report on the advice itself, and not on its design."),
        )
    if floor is not None:
        instance(floor, "floor", Floor, "Make one with lay_out.")
        design = result if isinstance(result, Design) else result.design
        if floor.design != design:
            raise InputError(
                "The floor was laid out for other cells than those of the report.",
                Call("lay_out(result)", purpose="to get the floor of these cells"),
            )
    return Case(
        result=result,
        floor=floor,
        period=None if period is None else read_period(period),
        move_time=read_move_time(move_time),
        time_unit=str(time_unit or "").strip(),
        length_unit=str(length_unit or "").strip(),
        audience=audience,
    )
