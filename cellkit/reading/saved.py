"""A shop that cellkit saved, opened exactly: every name is a name, whatever it looks like."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..design.sheets import SAVED_QUANTITY
from ..errors import InputError, warn
from ..helpers.wording import listing
from ..shop.building import MAX_MACHINES, MAX_QUANTITY
from ..shop.operations import Floats, Ints
from ..shop.saving import ANY_ORDER, COUNT, FORMAT, HEADER, RANK, ROUTE, TIME, UNUSED, VERSION
from ..shop.shop import Shop, amended, build_shop
from .headers import Wanted, key
from .source import Book
from .table import Table
from .values import Reading, numbers

_TITLES = {key(title): title for title in (*HEADER, ROUTE, RANK, TIME, COUNT)}
_ARGUMENTS = {"order": "step", "time": TIME}  # those that differ from their column's title


def read_saved(book: Book, title: str, wanted: Wanted, reading: Reading) -> Shop | None:
    """The shop on a sheet, or None if it is for the general reader and its checks.

    Format 2 says what it is, and may have been edited. Format 1 has no mark, and a user's export
    may have its headers. It counts as saved only if it is just what the writer would write.
    """
    table = book.sheets[title]()
    lines = [table.line(row) for row in range(min(len(table), 20))]
    top = next((k for k, line in enumerate(lines) if {*HEADER[:3]} <= {*map(key, line)}), 0)
    header = lines[top] if lines else []
    marks = [title for title in header if re.fullmatch(rf"{FORMAT} \S+", title)]
    if marks and marks != [f"{FORMAT} {VERSION}"]:
        raise InputError(
            f"{table.source} is in {marks[0]}, and this cellkit reads up to format {VERSION}. "
            "Update cellkit."
        )
    columns = {_TITLES[key(title)]: c for c, title in enumerate(header) if key(title) in _TITLES}
    if len(columns) < sum(key(title) in _TITLES for title in header):
        return None
    for argument, value in wanted.items():
        own = _ARGUMENTS.get(argument, argument)
        if value is False and own in ("quantity", TIME):
            columns.pop(own, None)
        elif value != own:
            return None
    if not ({*HEADER[:3]} <= {*columns} and len(body := table.below(top))):
        return None
    in_design = title == "Operations" and {"Summary", "Machines", "Parts"} <= {*book.sheets}
    if marks or {RANK, COUNT} & {*columns}:
        known = {*_TITLES, "", *map(key, marks)}
        if unknown := [name for name in header if key(name) not in known]:
            warn(f"{table.source}: a saved shop has no column {listing(unknown)}. It is not read.")
        shop = _shop(body, columns, reading)
    elif book.ours and top == 0 and tuple(header) == HEADER:
        try:
            shop = _shop(body, columns, reading)
        except InputError:
            return None
        if not (in_design or _as_written(body, shop)):
            return None
    else:
        return None
    return with_parts_sheet(book, shop) if in_design and "quantity" in columns else shop


def with_parts_sheet(book: Book, shop: Shop, replaced: bool = False) -> Shop:
    """The shop with the quantities that were edited on a design's sheet Parts.

    `replaced` says that the user gave the shop, and then its own quantities hold.
    """
    table = book.sheets[book.sheet_name("Parts")]()
    top = next((k for k in range(min(len(table), 20)) if "part" in table.line(k)), None)
    if top is None or "quantity" not in (body := table.below(top)).header:
        return shop
    part, names = body.names(body.header.index("part"))
    body, known = body.take(part >= 0), pd.Index(shop.parts).get_indexer(names)[part[part >= 0]]
    body, known, column = body.take(known >= 0), known[known >= 0], body.header.index("quantity")
    given, own = _numbers(body, column, Reading()), shop.arrays.quantity[known]
    saved = own
    if informed := SAVED_QUANTITY in body.header and not replaced:
        saved = _numbers(body, body.header.index(SAVED_QUANTITY), Reading())

    def differ(one: Floats, other: Floats) -> np.ndarray:
        return ~np.isclose(one, other, rtol=1e-14, atol=0)  # Excel keeps 15 digits

    edited = differ(given, saved) & differ(given, own)
    if not edited.any():
        return shop
    which = f"the quantity of part {listing([shop.parts[k] for k in known[edited]], quote=True)}"
    if replaced:
        return amended(shop, notes=[f"The given shop overrules {which} on the sheet Parts."])
    if not informed or (edited & differ(own, saved)).any():
        note = f"The sheets Parts and Operations disagree on {which}. Operations is used."
        warn(f"{book.name}: {note} Give both the same quantity.")
        return amended(shop, notes=[note])
    body.require(edited & np.isnan(given), column, "quantity")
    quantity = shop.arrays.quantity.copy()
    quantity[known[edited]] = given[edited]
    return amended(shop, quantity, notes=[f"The sheet Parts has changed {which}."])


def _as_written(body: Table, shop: Shop) -> bool:
    """Whether parts are in their order, steps run from 1, and nothing is left to the row above."""
    part, parts = replace(body, delimiter=None).names(0)
    step, steps = body.names(1)
    ops, words = shop.arrays, [UNUSED, ANY_ORDER]
    given = np.array([int(s) if s.isdecimal() else -(s not in words) for s in steps])[step]
    counting = np.arange(len(ops.part)) - ops.starts[ops.part] + 1
    return (
        tuple(parts) == shop.parts
        and body.codes[part >= 0, 3].all()
        and (part[given != 0] >= 0).all()
        and (not ops.ordered or np.array_equal(given[given != 0], counting))
    )


def _shop(body: Table, columns: dict[str, int], reading: Reading) -> Shop:
    exact = replace(body, delimiter=None)  # a name may hold commas and line breaks together
    (part, parts), (machine, machines) = (exact.names(columns[t]) for t in ("part", "machine"))
    index, steps, _ = body.distinct(columns["step"])
    body.require(index < 0, columns["step"], "step")
    unused, unordered = (
        np.array([s == word for s in steps])[index] for word in (UNUSED, ANY_ORDER)
    )
    busy = ~unused | ((part >= 0) & (machine >= 0))
    body.require(busy & (part < 0), columns["part"], "part")
    body.require(busy & (machine < 0), columns["machine"], "machine")

    def each(title: str, owner: Ints, size: int, default: float | None = None) -> Floats | None:
        """The one number of each owner, which may stand in any or all of its rows."""
        if title not in columns:
            return None
        limits = (1, MAX_MACHINES) if title == COUNT else ()
        values, result = _numbers(body, columns[title], reading, *limits), np.full(size + 1, np.nan)
        given = np.flatnonzero(~np.isnan(values) & (owner >= 0))
        result[owner[given]] = values[given]
        for row in given[values[given] != result[owner[given]]]:
            message = f"these rows must have the same {title}. Change it in all of them."
            raise body.error(owner == owner[row], columns[title], message)
        if default is None:
            body.require(np.isnan(result[owner]) & (owner >= 0), columns[title], title)
        return np.nan_to_num(result[:-1], nan=default or 0)

    name, names = exact.names(columns[ROUTE]) if ROUTE in columns else (0 * part, ["1"])
    body.require((name < 0) & (part >= 0), columns.get(ROUTE, 0), ROUTE)
    route = np.full(len(body), -1)
    route[part >= 0], pairs = pd.factorize((part * len(names) + name)[part >= 0])
    rank = each(RANK, route, len(pairs), MAX_QUANTITY)
    preferred = np.argsort(np.zeros(len(pairs)) if rank is None else rank, kind="stable")
    routes = [(k // len(names), names[k % len(names)]) for k in pairs[preferred].tolist()]

    rows, ordered = np.flatnonzero(busy), not unordered[busy].all()
    step = _numbers(body.take(rows), columns["step"], reading) if ordered else machine[rows]
    order = np.lexsort((step, route[rows]))
    rows, step = rows[order], step[order]
    for k in np.flatnonzero((np.diff(step) == 0) & (np.diff(route[rows]) == 0)):
        message = f"part {parts[part[rows[k]]]!r} has this step twice. Number its steps once each."
        raise body.error(rows[k : k + 2], columns["step"], message)
    time = each(TIME, np.where(busy, np.arange(len(body)), -1), len(body))
    return build_shop(
        machines,
        parts,
        machine[rows],
        np.argsort(preferred)[route[rows]],
        each("quantity", part, len(parts)),
        ordered,
        [f"Read {body.source}, as a shop that cellkit saved."],
        times=None if time is None else time[rows],
        routes=routes,
        counts=each(COUNT, machine, len(machines), 1),
    )


def _numbers(
    body: Table, column: int, reading: Reading, low: int = 0, high: float = MAX_QUANTITY
) -> Floats:
    """A column's numbers. They were saved without thousands marks, so 1.125 is no riddle."""
    commas = any("," in value for value in body.distinct(column)[1] if isinstance(value, str))
    mark = "." if body.delimiter == "," else "," if body.delimiter and commas else None
    values = numbers(body, column, Reading(decimal=reading.decimal or mark))
    for row in np.flatnonzero((values < low) | (values > high)):
        raise body.error(row, column, f"{values[row]:g} is not from {low} to {high:g}. Correct it.")
    return values
