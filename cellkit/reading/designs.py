"""A design's workbook, edited or not, back as a design."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from ..design.design import Design, build_design
from ..design.sheets import FINGERPRINTS, FORMAT, SAVED, VERSION, fingerprint, groups
from ..errors import InputError, warn
from ..helpers.wording import counted, listing
from ..method.assignment import RULES, assign_parts
from ..shop.shop import Shop, check_shop
from . import headers
from .finding import with_header
from .reading import read_book
from .saved import with_parts_sheet
from .source import Book, open_book
from .table import Table
from .values import Reading


def read_design(path: Any, shop: Shop | None = None) -> Design:
    """Load a workbook from `Design.to_excel`, and score the cells as they now stand in it.

    Cells may be renamed. If machines were moved, parts are assigned again by the saved rule, except
    those that were moved by hand too. An edit that cannot be honoured gets a warning.
    `shop` replaces the workbook's own operations and quantities.
    """
    book = open_book(path)
    facts = _facts(book)
    if shop is not None:
        check_shop(shop)
        notes = [*with_parts_sheet(book, shop, replaced=True).notes[len(shop.notes) :]]
    elif "Operations" in book.sheets:
        shop = read_book(book, "Operations", {}, Reading())
        notes = [note for note in shop.notes if re.search("sheets? Parts", note)]
    else:
        raise InputError(f"{book.name} has no sheet 'Operations'. Pass the shop as shop=.")
    rule = facts["assign"] if facts.get("assign") in RULES else "consecutive"
    machines = _read_members(book, "machine", shop.machines)
    parts = _read_members(book, "part", shop.parts)
    cell, titles = pd.factorize(machines["cell"])
    notes += _unread_edits(book, facts, {"Machines": machines, "Parts": parts})
    if titles.str.casefold().has_duplicates:
        warn(f"{book.name}: some of the cells {listing(titles)} differ only in case. Spell alike.")

    renamed = _renaming(machines)
    family, by_hand = _families(book, parts, renamed, list(titles))
    if moved := (machines["cell"] != machines[SAVED].map(renamed)).sum():
        family = np.where(by_hand, family, np.array(titles)[assign_parts(shop.arrays, cell, rule)])
        notes.append(f"{counted(moved, 'machine')} changed cell, so parts were assigned again.")
    if [str(k + 1) for k in range(len(titles))] != list(titles):
        notes.append(f"Cells are numbered by their first machine, in the order {listing(titles)}.")
    labels = machines["cell"].to_numpy(dtype=object), family
    return build_design(shop, "workbook", *labels, settings={"assign": rule}, notes=notes)


def _renaming(members: pd.DataFrame) -> dict[str, str]:
    """What each saved cell is called in the edited column: the pairing that moves fewest."""
    (old, saved), (new, titles) = (
        pd.factorize(members[c].to_numpy(object)) for c in (SAVED, "cell")
    )
    shared = np.zeros((len(saved), len(titles)))
    np.add.at(shared, (old, new), 1)
    pairs = linear_sum_assignment(shared + (saved[:, None] == titles) / (1 + len(saved)), True)
    renamed = {saved[a]: titles[b] for a, b in zip(*pairs, strict=True) if shared[a, b]}
    if not any(map(str.isdecimal, saved)):  # both columns were renamed; they ran 1, 2, 3
        renamed |= {str(a + 1): renamed[name] for a, name in enumerate(saved) if name in renamed}
    return renamed


def _families(
    book: Book, parts: pd.DataFrame, renamed: dict[str, str], titles: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Each part's cell by its name on the sheet Machines, and whether it was moved by hand."""
    given, saved = parts["cell"].to_numpy(object), parts[SAVED].to_numpy(object)
    home = np.array([renamed.get(name, f"\0{name}") for name in saved], dtype=object)
    changed = (home != saved) & parts[SAVED].isin(renamed).to_numpy()
    # The sheet Parts may call the cells by their new names, or still by the old.
    follows = (given == home)[changed].sum() > (given == saved)[changed].sum()
    by_hand = np.where(follows & changed, given != home, given != saved)
    by_hand &= (given != saved) | parts["cell"].isin(titles).to_numpy()
    known = {name: f"\0{name}" for name in saved} | renamed | {name: name for name in titles}
    all_new = not parts["cell"].isin(known).any()
    for old, family in parts.groupby(SAVED)["cell"]:
        if family.nunique() == 1 and (all_new or old not in renamed):  # renamed on this sheet only
            known.setdefault(family.iloc[0], renamed.get(old, f"\0{old}"))
    for name in parts.index[~parts["cell"].isin(known)]:
        raise InputError(
            f"{book.name}, sheet 'Parts', row {parts.loc[name, 'row']}: part {name!r} is in cell "
            f"{parts.loc[name, 'cell']!r}, which has no machine. Use one of {listing(titles)}, "
            "or rename the cell on the sheet Machines too."
        )
    return np.where(by_hand, parts["cell"].map(known).to_numpy(object), home), by_hand


def _unread_edits(book: Book, facts: dict[str, str], members: dict[str, pd.DataFrame]) -> list[str]:
    """Warn of edits to what only reports on the design, and give them as notes too."""
    line = next((name for name in facts if name.startswith(FINGERPRINTS)), None)
    if line is None:
        return ["Only the sheets Machines, Parts and Operations are read."]
    notes = []
    for title, expected in re.findall(r"(\w+):(\w+)", line):
        if title in members:
            rows, what = (
                groups(members[title].index, members[title][SAVED]),
                f"A name or the {SAVED!r}",
            )
            remedy = "The design is read as it stands; check its families."
        elif title in book.sheets:
            table, what = book.sheets[title](), "A value"
            rows = [row for row in map(table.line, range(len(table))) if row[0] != line]
            remedy = "That sheet only reports, so make the change in Machines, Parts or Operations."
        else:
            continue
        if fingerprint(rows) != expected:
            notes.append(f"{what} on the sheet {title} was edited. {remedy}")
            warn(f"{book.name}: {notes[-1]}")
    return notes


def _facts(book: Book) -> dict[str, str]:
    """The summary's names and values, once its format version has been checked."""
    table = book.sheets["Summary"]() if "Summary" in book.sheets else None
    lines = [table.line(row) for row in range(len(table))] if table and table.width > 1 else []
    facts = {line[0]: line[1] for line in lines}
    if FORMAT not in facts:
        raise InputError(
            f"{book.name} has no {FORMAT!r} row on a sheet 'Summary'. "
            "Start from a workbook that design.to_excel wrote; for routings use read_shop."
        )
    if facts[FORMAT] != str(VERSION):
        raise InputError(
            f"{book.name} has format version {facts[FORMAT]!r}, and this cellkit reads "
            f"version {VERSION}. Update cellkit."
        )
    return facts


def _read_members(book: Book, kind: str, known: Sequence[str]) -> pd.DataFrame:
    """The cell, the saved cell and the row of each machine or part, in the shop's order."""
    wanted = {kind: kind, "cell": "cell", "saved": SAVED}
    table: Table = book.sheets[book.sheet_name(f"{kind.title()}s")]()
    if not len(table):
        raise InputError(f"{table.source} is empty. Save the design again with to_excel.")
    table = with_header(table, wanted)
    columns, texts = {}, {}
    for role, title in wanted.items():
        if not (found := headers.candidates(table, role, wanted)):
            raise InputError(f"{table.source} has no column {title!r}. Put its header back.")
        index, names = table.names(found[0])
        if role != "saved":
            table.require(index < 0, found[0], role)
        columns[title], texts[title] = found[0], np.array([*names, ""], dtype=object)[index]
    members = pd.DataFrame({**texts, "row": table.rows}).set_index(kind)
    for fault, why in (
        (members.index.duplicated(), "is listed twice. Keep one row."),
        (~members.index.isin(known), "is not in the shop. Correct the name."),
    ):
        for row in np.flatnonzero(fault):
            raise table.error(row, columns[kind], f"{kind} {members.index[row]!r} {why}")
    if missing := [name for name in known if name not in members.index]:
        raise InputError(
            f"{table.source} misses {kind} {listing(missing, quote=True)}. Add it back."
        )
    return members.loc[list(known)]
