"""The dicts and tables from which users make a shop in code, checked and turned into arrays."""

from collections.abc import Mapping, Sequence
from operator import length_hint
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import Record, is_number
from ..errors import InputError
from ..messages import Call, Change
from ..wording import counted, listing
from .building import refuse_large
from .names import as_list, as_name, as_names, positions, refuse_repeats, selected
from .operations import Floats

_ONE_OF = {"quantities": "quantity", "lots": "lot size", "counts": "count"}

PartRoutes = dict[str, list[str]]  # one part's routes by name, in order of preference


def items_of(mapping: Any, place: str, example: str, kind: str = "part") -> Record:
    """A dict or a Series as a dict whose keys are names."""
    if not isinstance(mapping, Mapping | pd.Series):
        raise InputError(f"{place} is a {type(mapping).__name__}.", f"Give a dict like {example}.")
    items = list(mapping.items())
    names = [as_name(name, place) for name, _ in items]
    refuse_repeats(names, kind, place)
    return dict(zip(names, (value for _, value in items), strict=True))


def numbers_in(mapping: Any, argument: str, kind: str = "part") -> Record:
    """A dict or a Series that must have a number for each of its names."""
    given = items_of(mapping, argument, "{'P1': 22}" if kind == "part" else "{'Saw': 2}", kind)
    for name, value in given.items():
        if not is_number(value):
            fact = f"The {_ONE_OF[argument]} of {kind} {name!r} is {value!r:.60}."
            raise InputError(fact, "Give a finite number.")
    return given


def by_part(mapping: Any, parts: Sequence[str], argument: str) -> Floats | None:
    """The number for each of `parts`, with NaN for one that `mapping` leaves out."""
    if mapping is None:
        return None
    given = numbers_in(mapping, argument)
    positions(given, parts, "part", argument)
    return np.array([given.get(part, np.nan) for part in parts], dtype=float)


def quantities_of(quantities: Any, parts: Sequence[str]) -> Floats | None:
    """The quantity of each of `parts`, from a mapping that must hold exactly those."""
    amounts = by_part(quantities, parts, "quantities")
    if amounts is None:
        return None
    missing = selected(parts, np.isnan(amounts))
    if missing:
        raise InputError(
            f"The quantities have no entry for part {listing(missing, quote=True)}.",
            "Give every part a quantity.",
            Change("omit", "quantities", purpose="to count each part as 1"),
        )
    return amounts


def products_of(products: Any, parts: Sequence[str]) -> list[str] | None:
    """The product of each of `parts`. One that `products` leaves out is a product of its own."""
    if products is None:
        return None
    given = items_of(products, "products", "{'Order 1': 'Shaft'}")
    positions(given, parts, "part", "products")
    return [as_name(given.get(part, part), "products") for part in parts]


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
        routes[part] = _all_routes(part, routes[part]["1"], entry)
    return routes


def times_of(
    times: Any, routes: Mapping[str, PartRoutes], argument: str = "times"
) -> list[float] | None:
    """The time of every operation of `routes`, in their order. `argument` is for messages."""
    if times is None:
        return None
    given = items_of(times, argument, "{'P1': [2.5, 4]}")
    positions(given, list(routes), "part", argument)
    flat: list[float] = []
    for part, own in routes.items():
        place = f"the {argument} of part {part!r}"
        lists = _list_for_each_route(given.get(part, []), own, place)
        if len(lists) != len(own):
            raise InputError(
                f"Part {part!r} has {counted(len(own), 'route')}, and {argument} for {len(lists)}.",
                "Give one list of times for each route, like [[2.5, 4], [3, 1]].",
            )
        for route, values in zip(own.values(), lists, strict=True):
            if len(values) != len(route) or not all(map(is_number, values)):
                raise InputError(
                    f"{values!r:.60} in {place} does not fit the route {listing(route)}.",
                    f"Give {counted(len(route), 'number')}, one for each operation.",
                )
            flat += values
    return flat


def ones_of(matrix: Any) -> tuple[list[str], list[str], np.ndarray]:
    """The machines and the parts of a 0/1 matrix, and whether each of its entries is 1."""
    frame = matrix if isinstance(matrix, pd.DataFrame) else _numbered_frame(matrix)
    refuse_large(len(frame))
    machines = as_names(frame.index, "the matrix's row labels")
    parts = as_names(frame.columns, "the matrix's column labels")
    refuse_repeats(machines, "machine", "The matrix")
    refuse_repeats(parts, "part", "The matrix")
    ones = frame.eq(1).to_numpy(dtype=bool, na_value=False)
    is_valid = ones | frame.eq(0).to_numpy(dtype=bool, na_value=False)
    if not is_valid.all():
        row, column = np.argwhere(~is_valid)[0]
        raise InputError(
            f"The matrix holds '{frame.iat[row, column]}' for machine {machines[row]!r} and part "
            f"{parts[column]!r}.",
            "Use the numbers 0 and 1.",
            Call("read_shop(matrix)", purpose="to read blanks and marks such as x"),
        )
    refuse_large(len(frame), int(np.count_nonzero(ones)))
    return machines, parts, ones


def _numbered_frame(matrix: Any) -> pd.DataFrame:
    """An array or a list of rows, with its rows and columns numbered from 1."""
    values = matrix if isinstance(matrix, np.ndarray) else np.asarray(matrix, dtype=object)
    if values.ndim != 2:
        raise InputError("The matrix is not a table.", "Give rows of equal length.")
    labels = (range(1, length + 1) for length in values.shape)
    return pd.DataFrame(np.asarray(values), *labels)


def _route(routing: Any, part: str) -> list[str]:
    if isinstance(routing, set | frozenset):
        raise InputError(
            f"The routing of part {part!r} is a set, which has no order.", "Give a list."
        )
    return as_names(routing, f"the routing of part {part!r}")


def _all_routes(part: str, first: list[str], alternatives: Any) -> PartRoutes:
    """One part's routes, from its routing and a list or a dict of alternatives."""
    place = f"the alternatives of part {part!r}"
    example = "[['Saw', 'Drill']]"
    named = {}
    if isinstance(alternatives, Mapping):
        named = items_of(alternatives, place, example, "route")
    given = named.values() or as_list(alternatives, place, example)
    routes = [_route(route, part) for route in given]
    names = list(named)
    if routes[:1] != [first]:
        routes.insert(0, first)
        names.insert(0, "1")
    if not named:
        names = [str(number) for number in range(1, len(routes) + 1)]
    refuse_repeats(names, "route", f"With its routing as '1', {place}")
    return dict(zip(names, routes, strict=True))


def _list_for_each_route(times: Any, routes: PartRoutes, place: str) -> list[list[Any]]:
    """One part's times, which are a dict by machine, one list, or a list for each route."""
    if isinstance(times, Mapping):
        by_machine = items_of(times, place, "{'Saw': 2.5}")
        return [[by_machine.get(machine) for machine in route] for route in routes.values()]
    items = as_list(times, place, "[2.5, 4]")
    if items and all(np.ndim(item) == 1 for item in items):
        return [list(item) for item in items]
    return [items]
