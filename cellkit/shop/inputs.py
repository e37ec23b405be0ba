"""The dicts and tables from which users make a shop in code, checked and turned into arrays."""

from collections.abc import Mapping, Sequence
from operator import length_hint
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.arguments import is_number
from ..helpers.wording import counted, listing
from .building import bad_quantity, refuse_large
from .names import as_list, as_name, as_names, positions, refuse_repeats, selected
from .operations import Floats, Ints

PartRoutes = dict[str, list[str]]  # one part's routes by name, in order of preference


def items_of(mapping: Any, place: str, example: str, kind: str = "part") -> dict[str, Any]:
    """A dict or a Series as a dict whose keys are names."""
    if not isinstance(mapping, Mapping | pd.Series):
        raise InputError(f"{place} is a {type(mapping).__name__}. Give a dict like {example}.")
    items = list(mapping.items())
    names = [as_name(name, place) for name, _ in items]
    refuse_repeats(names, kind, place)
    return dict(zip(names, (value for _, value in items), strict=True))


def quantities_of(quantities: Any, parts: Sequence[str]) -> Floats | None:
    """The quantity of each of `parts`, from a mapping that must hold exactly those."""
    if quantities is None:
        return None
    given = items_of(quantities, "quantities", "{'P1': 22}")
    for name, value in given.items():
        if not is_number(value):
            raise bad_quantity(name, repr(value))
    amounts = np.full(len(parts), np.nan)
    amounts[positions(given, parts, "part", "quantities")] = list(given.values())
    if missing := selected(parts, np.isnan(amounts)):
        raise InputError(
            f"quantities has no entry for part {listing(missing, quote=True)}. "
            "Give every part a quantity, or leave quantities out to count each as 1."
        )
    return amounts


def counts_of(counts: Any, machines: Sequence[str]) -> Floats | None:
    """How many of each of `machines` are on hand. One that `counts` leaves out is there once."""
    if counts is None:
        return None
    given = items_of(counts, "counts", "{'Saw': 2}", "machine")
    for name, value in given.items():
        if not is_number(value):
            raise InputError(f"The count of machine {name!r} is {value!r}. Give a whole number.")
    values = np.ones(len(machines))
    values[positions(given, machines, "machine", "counts")] = list(given.values())
    return values


def routes_of(routings: Any, alternatives: Any) -> dict[str, PartRoutes]:
    """Each part's routing, then its alternatives. These may begin with the routing itself."""
    given = items_of(routings, "routings", "{'P1': ['Saw', 'Mill']}")
    refuse_large(0, sum(map(length_hint, given.values())))
    routes = {part: {"1": _route(routing, part)} for part, routing in given.items()}
    if alternatives is None:
        return routes
    others = items_of(alternatives, "alternatives", "{'P1': [['Saw', 'Drill']]}")
    positions(others, list(routes), "part", "alternatives")
    for part, entry in others.items():
        place, example = f"the alternatives of part {part!r}", "[['Saw', 'Drill']]"
        named = items_of(entry, place, example, "route") if isinstance(entry, Mapping) else {}
        listed = [_route(route, part) for route in named.values() or as_list(entry, place, example)]
        names, first = list(named), routes[part]["1"]
        if listed[:1] != [first]:
            names, listed = ["1", *names], [first, *listed]
        names = names if named else [str(k + 1) for k in range(len(listed))]
        refuse_repeats(names, "route", f"With its routing as '1', {place}")
        routes[part] = dict(zip(names, listed, strict=True))
    return routes


def times_of(times: Any, routes: Mapping[str, PartRoutes]) -> list[float] | None:
    """The time of every operation of `routes`, in their order."""
    if times is None:
        return None
    given = items_of(times, "times", "{'P1': [2.5, 4]}")
    positions(given, list(routes), "part", "times")
    flat: list[float] = []
    lists: list[Any]
    for part, own in routes.items():
        place, entry = f"the times of part {part!r}", given.get(part, [])
        if isinstance(entry, Mapping):  # by machine
            lists = [[*map(items_of(entry, place, "").get, route)] for route in own.values()]
        else:
            lists = as_list(entry, place, "[2.5, 4]")
            nested = lists and all(np.ndim(item) == 1 for item in lists)
            lists = [list(item) for item in lists] if nested else [lists]
        if len(lists) != len(own):
            raise InputError(
                f"Part {part!r} has {counted(len(own), 'route')}, and times for {len(lists)}. "
                "Give one list of times for each route, like [[2.5, 4], [3, 1]]."
            )
        for route, values in zip(own.values(), lists, strict=True):
            if len(values) != len(route) or not all(map(is_number, values)):
                raise InputError(
                    f"{values!r:.60} in {place} does not fit the route {listing(route)}. "
                    f"Give {counted(len(route), 'number')}, one for each operation."
                )
            flat += values
    return flat


def ones_of(frame: Any) -> tuple[list[str], list[str], Ints, Ints]:
    """The machines and parts of a 0/1 matrix, and the machine and the part of each 1."""
    if not isinstance(frame, pd.DataFrame):
        values = np.asarray(frame, dtype=None if isinstance(frame, np.ndarray) else object)
        if values.ndim != 2:
            raise InputError("The matrix is not a table. Give rows of equal length.")
        frame = pd.DataFrame(values, *(range(1, size + 1) for size in values.shape))
    refuse_large(len(frame))
    machines = as_names(frame.index, "the matrix's row labels")
    parts = as_names(frame.columns, "the matrix's column labels")
    refuse_repeats(machines, "machine", "The matrix")
    refuse_repeats(parts, "part", "The matrix")
    ones, zeros = (frame.eq(v).to_numpy(dtype=bool, na_value=False) for v in (1, 0))
    if not (ones | zeros).all():
        i, k = np.argwhere(~(ones | zeros))[0]
        raise InputError(
            f"The matrix holds '{frame.iat[i, k]}' for machine {machines[i]!r} and part "
            f"{parts[k]!r}. Use the numbers 0 and 1; read_shop also takes blanks and x."
        )
    refuse_large(len(frame), int(np.count_nonzero(ones)))
    op_machine, op_part = np.nonzero(ones)
    return machines, parts, op_machine, op_part


def _route(routing: Any, part: str) -> list[str]:
    if isinstance(routing, set | frozenset):
        raise InputError(f"The routing of part {part!r} is a set: no order. Give a list.")
    return as_names(routing, f"the routing of part {part!r}")
