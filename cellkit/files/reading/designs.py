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

from ...errors import InputError, warn
from ...messages import Call, Change, Do, Message
from ...method.assignment import RULES, assign_parts
from ...method.design import Design, build_design
from ...shop.shop import Shop, check_shop
from ...wording import counted, listing
from ..design_workbook import FINGERPRINTS, FORMAT, SAVED, VERSION, design_fingerprint, groups
from . import headers
from .header_rows import with_header
from .reading import read_book
from .saved import with_parts_sheet
from .source import Book, open_book
from .state import Reading
from .table import Table

Renaming = dict[str, str]  # for each saved cell that still has machines, its name now


def read_design(path: Any, shop: Shop | None = None) -> Design:
    """Load a workbook from `Design.to_excel`, and score the cells as they now stand in it.

    Cells may be renamed. If machines were moved, parts are assigned again by the saved rule, except
    those that were moved by hand too. An edit that cannot be honoured gets a warning. The workbook
    of a plan gives a design too, in which the copies of a machine have names of their own.

    Args:
        path: The workbook, as a path or as an open or uploaded file.
        shop: A shop to use in place of the workbook's own operations and quantities.
    """
    book = open_book(path)
    facts = _facts(book)
    shop, notes = _shop_and_notes(book, shop)
    rule = facts["assign"] if facts.get("assign") in RULES else "consecutive"
    machines = _read_members(book, "machine", shop.machines)
    parts = _read_members(book, "part", shop.parts)
    notes += _unread_edits(book, facts, {"Machines": machines, "Parts": parts})

    machine_cell, distinct = pd.factorize(machines["cell"])
    titles = list(distinct)
    if distinct.str.casefold().has_duplicates:
        fact = f"{book.name}: some of the cells {listing(titles)} differ only in case."
        warn(fact, Do("If they are one cell, spell its name in one way."))
    renamed = _renaming(machines)
    by_hand = _moved_by_hand(parts, renamed, titles)
    family = np.where(
        by_hand, _named_cells(book, parts, renamed, titles), _saved_cells(parts, renamed)
    )
    n_moved = (machines["cell"] != machines[SAVED].map(renamed)).sum()
    if n_moved:
        assigned = np.array(titles)[assign_parts(shop.arrays, machine_cell, rule)]
        family = np.where(by_hand, family, assigned)
        notes.append(f"{counted(n_moved, 'machine')} changed cell, so parts were assigned again.")
    if titles != [str(number) for number in range(1, len(titles) + 1)]:
        notes.append(f"Cells are numbered by their first machine, in the order {listing(titles)}.")
    cells = machines["cell"].to_numpy(dtype=object)
    return build_design(shop, "workbook", cells, family, settings={"assign": rule}, notes=notes)


def _shop_and_notes(book: Book, given: Shop | None) -> tuple[Shop, list[str]]:
    """The design's shop, and what there is to say about quantities edited on the sheet Parts."""
    if given is not None:
        check_shop(given)
        noted = with_parts_sheet(book, given, replaced=True)
        return given, list(noted.notes[len(given.notes) :])
    if "Operations" not in book.sheets:
        raise InputError(
            f"{book.name} has no sheet 'Operations'.",
            Change("set", "shop", purpose="to use your own shop"),
        )
    shop = read_book(book, "Operations", {}, Reading())
    return shop, [note for note in shop.notes if re.search("sheets? Parts", note)]


def _renaming(machines: pd.DataFrame) -> Renaming:
    """What each saved cell is called in the edited column: the pairing that moves fewest."""
    old, old_names = pd.factorize(machines[SAVED].to_numpy(object))
    new, new_names = pd.factorize(machines["cell"].to_numpy(object))
    in_both = np.zeros((len(old_names), len(new_names)))
    np.add.at(in_both, (old, new), 1)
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


def _now_called(saved_cell: str, renamed: Renaming) -> str:
    """A saved cell's present name. One without machines gets a name that no user can type."""
    return renamed.get(saved_cell, f"\0{saved_cell}")


def _saved_cells(parts: pd.DataFrame, renamed: Renaming) -> np.ndarray:
    """The cell in which each part was saved, by its present name."""
    return np.array([_now_called(cell, renamed) for cell in parts[SAVED]], dtype=object)


def _moved_by_hand(parts: pd.DataFrame, renamed: Renaming, titles: list[str]) -> np.ndarray:
    """Whether the user has given each part another cell, and has not just renamed its own."""
    given = parts["cell"].to_numpy(object)
    old_name = parts[SAVED].to_numpy(object)
    new_name = _saved_cells(parts, renamed)
    was_renamed = (new_name != old_name) & parts[SAVED].isin(renamed).to_numpy()
    # The sheet Parts may call the cells by their new names, or still by the old.
    n_new = (given == new_name)[was_renamed].sum()
    n_old = (given == old_name)[was_renamed].sum()
    unmoved = np.where(was_renamed, new_name, old_name) if n_new > n_old else old_name
    was_forgotten = (given == old_name) & ~parts["cell"].isin(titles).to_numpy()
    return (given != unmoved) & ~was_forgotten


def _named_cells(
    book: Book, parts: pd.DataFrame, renamed: Renaming, titles: list[str]
) -> np.ndarray:
    """The cell that each part's row names, by its name on the sheet Machines."""
    meaning = {cell: _now_called(cell, renamed) for cell in parts[SAVED]} | renamed
    meaning |= {title: title for title in titles}
    # A whole family may have been renamed on this sheet only.
    all_new = not parts["cell"].isin(meaning).any()
    for saved_cell, family in parts.groupby(SAVED)["cell"]:
        if family.nunique() == 1 and (all_new or saved_cell not in renamed):
            meaning.setdefault(family.iloc[0], _now_called(saved_cell, renamed))

    lost = parts[~parts["cell"].isin(meaning)]
    if len(lost):
        part = lost.iloc[0]
        raise InputError(
            f"{book.name}, sheet 'Parts', row {part['row']}: part {part.name!r} is in cell "
            f"{part['cell']!r}, which has no machine.",
            Do(f"Use one of {listing(titles)}, or rename the cell on the sheet Machines too."),
        )
    return parts["cell"].map(meaning).to_numpy(object)


def _unread_edits(book: Book, facts: dict[str, str], members: dict[str, pd.DataFrame]) -> list[str]:
    """Warn of edits to what only reports on the design, and give them as notes too."""
    line = next((name for name in facts if name.startswith(FINGERPRINTS)), None)
    if line is None:
        return ["Only the sheets Machines, Parts and Operations are read."]
    notes: list[str] = []
    for title, expected in re.findall(r"(\w+):(\w+)", line):
        if title in members:
            rows = groups(members[title].index, members[title][SAVED])
            note = Message(
                f"A name or the {SAVED!r} on the sheet {title} was edited.",
                Do("The design is read as it stands; check its families."),
            )
        elif title in book.sheets:
            rows = [row for row in _lines(book.sheets[title]()) if row[0] != line]
            note = Message(
                f"A value on the sheet {title} was edited.",
                Do("That sheet only reports, so make the change in Machines, Parts or Operations."),
            )
        else:
            continue
        if design_fingerprint(rows) != expected:
            notes.append(note)
            warn(note.after(f"{book.name}: "))
    return notes


def _lines(table: Table) -> list[list[str]]:
    return [table.line(row) for row in range(len(table))]


def _facts(book: Book) -> dict[str, str]:
    """The summary's names and values, once its format version has been checked."""
    lines = _lines(book.sheets["Summary"]()) if "Summary" in book.sheets else []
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
            Do("Update cellkit."),
        )
    return facts


def _read_members(book: Book, kind: str, known: Sequence[str]) -> pd.DataFrame:
    """The cell, the saved cell and the row of each machine or part, in the shop's order."""
    wanted = {kind: kind, "cell": "cell", "saved": SAVED}
    grid = book.sheets[book.sheet_name(f"{kind.title()}s")]()
    if len(grid) == 0:
        raise InputError(f"{grid.source} is empty.", Do("Save the design again."))
    table = with_header(grid, wanted)
    columns = {}
    texts = {}
    for role, title in wanted.items():
        found = headers.candidates(table, role, wanted)
        if not found:
            raise InputError(f"{table.source} has no column {title!r}.", Do("Put its header back."))
        position, names = table.names(found[0])
        if title != SAVED:
            table.require(position < 0, found[0], role)
        columns[title] = found[0]
        texts[title] = np.array([*names, ""], dtype=object)[position]
    members = pd.DataFrame({**texts, "row": table.rows}).set_index(kind)
    _check_members(table, columns[kind], members.index, known)
    return members.loc[list(known)]


def _check_members(table: Table, column: int, names: pd.Index, known: Sequence[str]) -> None:
    """Refuse a list that does not have each of the shop's machines, or parts, exactly once."""
    kind = names.name
    repeated = np.flatnonzero(names.duplicated())
    if len(repeated):
        fact = f"{kind} {names[repeated[0]]!r} is listed twice."
        raise table.error(repeated[0], column, fact, Do("Keep one row."))
    unknown = np.flatnonzero(~names.isin(known))
    if len(unknown):
        fact = f"{kind} {names[unknown[0]]!r} is not in the shop."
        raise table.error(unknown[0], column, fact, Do("Correct the name."))
    missing = [name for name in known if name not in names]
    if missing:
        raise InputError(
            f"{table.source} has no row for {kind} {listing(missing, quote=True)}.",
            Do("Add it back."),
        )
