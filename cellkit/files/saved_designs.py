"""A design's workbook, edited or not, back as a design.

The sheets Machines and Parts give each name a cell twice: once for the user to edit, and once as
it was saved. Comparing the two shows whether a cell was renamed or a member was moved.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from ..errors import InputError, warn
from ..messages import Call, Change, Message
from ..method.assignment import RULES, assign_parts
from ..method.design import Design, build_design
from ..shop.operations import table_of_sums
from ..shop.shop import Shop, check_shop
from ..wording import counted, listing
from .check_sums import edited_sheets, sheet_rows
from .design_workbook import FINGERPRINTS, FORMAT, SAVED, VERSION, design_fingerprint, groups
from .opening import Book, open_book
from .reader import read_shop
from .tables import Texts, folded

# `read_design` reads these sheets, and `lay_out` reads the positions on the last.
_READ = ("Machines", "Parts", "Operations", "Floor")
# This begins the name of a saved cell that has no machines now. No user can type it.
_NO_MACHINES = "\x01"

Renaming = dict[str, str]  # the present name of each saved cell


def read_design(path: Any, shop: Shop | None = None) -> Design:
    """Load a workbook from `Design.to_excel`, and score the cells as they now stand in it.

    Cells may be renamed, in any letter case. If machines were moved, parts are assigned again by
    the saved rule, except those that were moved by hand too. An edit to a sheet that only reports
    gets a warning. The workbook of a plan gives a design too, in which the copies of a machine have
    names of their own.

    Args:
        path: The workbook, as a path or as an open or uploaded file.
        shop: A shop to use in place of the workbook's own operations and quantities.
    """
    book = open_book(path)
    facts = _facts(book)
    notes = []
    if shop is None:
        shop = _saved_shop(book)
        notes = [note for note in shop.notes if "sheet Parts" in note]
    check_shop(shop)
    rule = facts["assign"] if facts.get("assign") in RULES else "consecutive"
    machines = _read_members(book, "machine", shop.machines)
    parts = _read_members(book, "part", shop.parts)
    for note in _unread_edits(book, facts, {"Machines": machines, "Parts": parts}):
        notes.append(note)
        warn(note.after(f"{book.name}: "))

    machine_cell, distinct = pd.factorize(machines["cell"])
    titles = list(distinct)
    renamed = _renaming(machines)
    now_called = {cell: _NO_MACHINES + cell for cell in parts[SAVED]} | renamed
    by_hand = _moved_by_hand(parts, renamed, titles)
    named = _named_cells(book, parts, now_called, titles)
    family = np.where(by_hand, named, parts[SAVED].map(now_called))
    n_moved = (machines["cell"] != machines[SAVED].map(renamed)).sum()
    if n_moved:
        assigned = np.array(titles)[assign_parts(shop.arrays, machine_cell, rule)]
        family = np.where(by_hand, family, assigned)
        notes.append(f"{counted(n_moved, 'machine')} changed cell, so parts were assigned again.")
    if titles != [str(number) for number in range(1, len(titles) + 1)]:
        notes.append(f"Cells are numbered by their first machine, in the order {listing(titles)}.")
    cells = machines["cell"].to_numpy(dtype=object)
    return build_design(shop, "workbook", cells, family, settings={"assign": rule}, notes=notes)


def _saved_shop(book: Book) -> Shop:
    if "Operations" not in book.sheets:
        raise InputError(
            f"{book.name} has no sheet 'Operations'.",
            Change("set", "shop", purpose="to use your own shop"),
        )
    try:
        return read_shop(book, sheet="Operations", verbatim=True)
    except InputError as error:
        if "quantities" not in error.remedies:
            raise
        # The sheets Parts and Operations disagree, and the design's format says which one holds.
        warn(f"{error.message.fact} Operations is used.", "Give both the same quantity.")
    return read_shop(book, sheet="Operations", verbatim=True, quantities="Operations")


def _renaming(machines: pd.DataFrame) -> Renaming:
    """The present name of each saved cell that still has machines, so that fewest have moved."""
    old, old_names = pd.factorize(machines[SAVED].to_numpy(object))
    new, new_names = pd.factorize(machines["cell"].to_numpy(object))
    in_both = table_of_sums((len(old_names), len(new_names)), old, new)
    # Keeping its name breaks a tie, and all such bonuses together are worth less than a machine.
    bonus = (old_names[:, None] == new_names) / (1 + len(old_names))
    pairs = zip(*linear_sum_assignment(in_both + bonus, maximize=True), strict=True)
    renamed = {old_names[row]: new_names[column] for row, column in pairs if in_both[row, column]}
    if not any(map(str.isdecimal, old_names)):
        # The saved column was renamed too. The sheet Parts may still have its numbers 1, 2, 3.
        for number, name in enumerate(old_names, 1):
            if name in renamed:
                renamed[str(number)] = renamed[name]
    return renamed


def _moved_by_hand(parts: pd.DataFrame, renamed: Renaming, titles: Texts) -> pd.Series:
    """Whether the user has given each part another cell, and has not just renamed its own."""
    given = parts["cell"]
    old_name = parts[SAVED]
    new_name = old_name.map(lambda name: renamed.get(name, name))
    # The sheet Parts may call the cells by their new names, or still by the old.
    uses_new_names = (given == new_name).sum() > (given == old_name).sum()
    unmoved = new_name if uses_new_names else old_name
    was_forgotten = (given == old_name) & ~given.isin(titles)
    return (given != unmoved) & ~was_forgotten


def _named_cells(book: Book, parts: pd.DataFrame, now_called: Renaming, titles: Texts) -> pd.Series:
    """The cell that each part's row names, by its name on the sheet Machines."""
    meaning = now_called | {title: title for title in titles}
    # A whole family may have been renamed on this sheet only.
    all_new = not parts["cell"].isin(meaning).any()
    for saved_cell, family in parts.groupby(SAVED)["cell"]:
        if family.nunique() == 1 and (all_new or now_called[saved_cell] not in titles):
            meaning.setdefault(family.iloc[0], now_called[saved_cell])

    lost = parts[~parts["cell"].isin(meaning)]
    if len(lost):
        part = lost.iloc[0]
        raise InputError(
            f"{book.name}, sheet 'Parts', row {part['row']}: part {part.name!r} is in cell "
            f"{part['cell']!r}, which has no machine.",
            f"Use one of {listing(titles)}, or rename the cell on the sheet Machines too.",
        )
    return parts["cell"].map(meaning)


def _unread_edits(
    book: Book, facts: dict[str, str], members: dict[str, pd.DataFrame]
) -> list[Message]:
    """A message for each sheet with an edit that a design cannot take."""
    line = next((name for name in facts if name.startswith(FINGERPRINTS)), "")
    notes = []
    reports = [title for title in edited_sheets(book) if title not in _READ]
    for title, expected in re.findall(r"(\w+):(\w+)", line):
        if title in members:
            rows = groups(members[title].index, members[title][SAVED])
            if design_fingerprint(rows) != expected:
                fact = f"A name or the {SAVED!r} on the sheet {title} was edited."
                notes.append(Message(fact, "The design is read as it stands; check its families."))
        elif title in book.sheets:
            rows = [row for row in sheet_rows(book, title) if row[0] != line]
            if design_fingerprint(rows) != expected:
                reports.append(title)
    for title in dict.fromkeys(reports):
        fact = f"The sheet {title} was edited, and a design is not read from it."
        notes.append(Message(fact, "Make the change in Machines, Parts or Operations."))
    return notes


def _facts(book: Book) -> dict[str, str]:
    """The summary's names and values, once its format version has been checked."""
    lines = sheet_rows(book, "Summary") if "Summary" in book.sheets else []
    facts = {line[0]: line[1] for line in lines if len(line) > 1}
    if FORMAT not in facts and {"Advice", "Placement"} <= set(book.sheets):
        raise InputError(
            f"{book.name} holds advice, and not a design.",
            Call("read_advice", purpose="to read it"),
        )
    if FORMAT not in facts:
        raise InputError(
            f"{book.name} has no {FORMAT!r} row on a sheet 'Summary', so it holds no saved design.",
            Call("design.to_excel", purpose="to get a workbook that you can edit"),
            Call("read_shop", purpose="to read routings"),
        )
    if facts[FORMAT] != str(VERSION):
        raise InputError(
            f"{book.name} has format version {facts[FORMAT]!r}, and this cellkit reads "
            f"version {VERSION}.",
            "Update cellkit.",
        )
    return facts


def _read_members(book: Book, kind: str, known: Sequence[str]) -> pd.DataFrame:
    """The cell, the saved cell and the row of each machine or part, in the shop's order."""
    table = book.table(f"{kind.title()}s", kind)
    column = table.column(kind)
    names = pd.Index(table.names(column, kind), dtype=object)
    for is_wrong, fault, remedy in (
        (names.duplicated(), "is listed twice", "Keep one row."),
        (~names.isin(known), "is not in the shop", "Correct the name."),
    ):
        if is_wrong.any():
            row = is_wrong.argmax()
            raise table.error(row, column, f"{kind} {names[row]!r} {fault}.", remedy)
    missing = [name for name in known if name not in names]
    if missing:
        fact = f"{table.source} has no row for {kind} {listing(missing, quote=True)}."
        raise InputError(fact, "Add it back.")
    columns = {
        "cell": folded(table.names(table.column("cell"), "cell")),
        SAVED: folded(table.cells(table.column(SAVED))),
        "row": table.rows,
    }
    return pd.DataFrame(columns, names).loc[list(known)]
