"""The arguments of `read_shop`, checked and sorted by what they are for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arguments import choice
from ...errors import InputError
from ...messages import Change
from .headers import Wanted
from .state import Reading

# The arguments that name a column.
ROLES = (
    "part",
    "machine",
    "order",
    "quantity",
    "routing",
    "time",
    "alternative",
    "setup",
    "lot",
    "start",
    "end",
    "product",
)
_MAY_BE_TRUE = ("time", "alternative")  # these can also stand in no column of their own
_OPTIONS = {
    "rows": ("machines", "parts"),
    "layout": ("steps", "matrix"),
    "decimal": (".", ","),
    "time_per": ("piece", "batch"),
}


@dataclass(frozen=True)
class Request:
    """What the user asks for: the columns, the other sources, and the state to start from."""

    wanted: Wanted
    reading: Reading
    sheet: str | int | None
    quantities: Any = None
    counts: Any = None
    machine_table: Any = None


def make_request(arguments: Mapping[str, Any]) -> Request:
    """The request for these arguments of `read_shop`. One that is None is not given."""
    given = {name: value for name, value in arguments.items() if value is not None}
    wanted = {role: given.pop(role) for role in ROLES if role in given}
    sheet = given.pop("sheet", None)
    quantities = given.pop("quantities", None)
    counts = given.pop("counts", None)
    machine_table = given.pop("machine_table", None)
    return Request(wanted, Reading(**given), sheet, quantities, counts, machine_table)


def check_request(request: Request) -> None:
    """Refuse arguments of the wrong type, and those that contradict each other."""
    reading = request.reading
    for name, options in _OPTIONS.items():
        if getattr(reading, name) is not None:
            choice(getattr(reading, name), name, options)
    if not isinstance(reading.separator, str | None):
        raise InputError(f"`separator` is {reading.separator!r}. Give text, such as '>'.")
    for name in ("bookings", "skip_blank_machines"):
        if not isinstance(getattr(reading, name), bool | np.bool_ | None):
            raise InputError(f"`{name}` is {getattr(reading, name)!r}. Give True or False.")
    for role, name in request.wanted.items():
        if name is True and role not in _MAY_BE_TRUE:
            raise InputError(f"{role} is True. Give a column's header, or False for none.")
    _refuse_contradictions(request.wanted)


def _refuse_contradictions(wanted: Wanted) -> None:
    if wanted.get("machine") and wanted.get("routing"):
        raise InputError(
            "A column of machines and a column of routings are both given.",
            Change("omit", "routing", purpose="if each row is one operation"),
            Change("omit", "machine", purpose="if one cell holds a whole routing"),
        )
    if wanted.get("end") and not wanted.get("start"):
        raise InputError("The end of the work is given, but not its start.", Change("set", "start"))
    if wanted.get("start") and wanted.get("time"):
        raise InputError(
            "The start of the work and its time are both given.",
            Change("omit", "time", purpose="to take the time from start to end"),
            Change("omit", "start", purpose="to use the column of times"),
        )
