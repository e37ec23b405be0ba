"""The editable machine table: the user's own, with the roles that the advice has found."""

from typing import Any

import anywidget
import ipywidgets as ui
import pandas as pd
import traitlets

from ...arguments import Record
from ...files import read_machine_table
from ...files.saved_shops import machine_table_sheets
from ...files.writing import xlsx_bytes
from ...shop.equipment import COLUMNS, OUTSIDE, SHARED, table_rows
from ...wording import amount, percent
from .controller import Controller
from .controls import Upload, asset, field, render, row, show
from .sections import fold, setting
from .state import Work, sharing

FILE_NAME = "machine_table.xlsx"
_TIME_UNITS = [("another unit", ""), *((name, name) for name in ("seconds", "minutes", "hours"))]


class MachineGrid(anywidget.AnyWidget):
    """The table in the browser. It keeps the edits until the user sends them all at once.

    Attributes:
        rows: The rows as plain values, with a few facts that cannot be edited.
        time_unit: The unit for the titles of the columns with times, or "".
        edition: A number that rises when the edits that the browser holds are no longer wanted.
        is_edited: Whether the browser holds edits that have not been applied.
    """

    _esm = asset("machine_grid.js")
    rows: Any = traitlets.List().tag(sync=True)
    time_unit = traitlets.Unicode().tag(sync=True)
    edition = traitlets.Int().tag(sync=True)
    is_edited = traitlets.Bool().tag(sync=True)


def machine_table(page: Controller, grid: MachineGrid) -> ui.VBox:
    """The table can be edited in place, or downloaded and uploaded. Either gives new advice."""
    time_unit = setting(
        page, "time_unit", field(ui.Dropdown, "The times are in", options=_TIME_UNITS)
    )
    finding = ui.Checkbox(description="Let the advice find shared machines", indent=False)
    drawn_shop = None

    def apply(rows: list[Record]) -> None:
        page.act(lambda: page.change(_edited(page.work, rows)), "Looking for cells")

    def take(file: Any) -> None:
        page.change(_edited(page.work, read_machine_table(file).to_dict("records")))

    def give() -> None:
        say_if_edited(page, grid)
        shop = sharing(page.work.shop, page.work.found_shared)
        page.download.give(FILE_NAME, xlsx_bytes(machine_table_sheets(shop.types)))

    def draw(work: Work) -> None:
        nonlocal drawn_shop
        show(time_unit, work.shop.loads)
        with grid.hold_sync():
            grid.rows = _grid_rows(work)
            grid.time_unit = work.settings.time_unit
            if work.shop is not drawn_shop:
                grid.edition += 1
                grid.is_edited = False
        drawn_shop = work.shop

    grid.on_msg(lambda _, message, __: apply(message["rows"]))
    upload = Upload("Upload a machine table", lambda file: page.act(lambda: take(file)))
    download = page.button("Download the machine table", give)
    controls = row(download, upload, time_unit, setting(page, "find_shared", finding))
    hint = (
        "Say which machines are alike, how many you have, which serve all cells, and their hours, "
        "prices and positions."
    )
    guide = ui.HTML(render("columns_of_the_machine_table"))
    return fold(page, "Edit the machine table", hint, [guide, grid, controls], draw)


def say_if_edited(page: Controller, grid: MachineGrid) -> None:
    """Say so if a file is about to be written without the latest edits."""
    if grid.is_edited:
        page.say(
            "The machine table has changes that you have not applied, so the file lacks them. "
            "Apply them, and save again."
        )


def _shown_rows(work: Work) -> list[Record]:
    """The machine table, in which a machine that the advice shares has that role and is `found`."""
    rows: list[Record] = [
        dict(zip(COLUMNS, own, strict=True)) for own in table_rows(work.shop.types)
    ]
    found = work.found_shared
    for own in rows:
        if (own["type"] or own["machine"]) in found:
            own.update(role=SHARED, found=True)
    return rows


def _grid_rows(work: Work) -> list[Record]:
    """The same with each machine's visits and load. Those with a role come first."""
    routings = work.routings
    visits = routings.arrays.incidence.mean(axis=1)
    shares = dict(zip(routings.machines, map(percent, visits), strict=True))
    loads = {name: amount(round(load)) for name, load in (routings.loads or {}).items()}
    rows = _shown_rows(work)
    for own in rows:
        own.update(visits=shares.get(own["machine"]), load=loads.get(own["machine"]))
    return sorted(rows, key=lambda own: own["role"] is None)


def _edited(work: Work, edits: list[Record]) -> Work:
    """The work with these rows laid over those on show. What they leave out stays as it is.

    While the user leaves the roles that the advice found as they are, the next advice finds its
    own again. Once one of them is taken away, the roles in the table are all that is shared.
    """
    replaced = {edit.get("type") for edit in edits} - {edit["machine"] for edit in edits}
    rows = {own["machine"]: own for own in _shown_rows(work) if own["machine"] not in replaced}
    for edit in edits:
        rows.setdefault(edit["machine"], {}).update(edit)
    found = [own for own in rows.values() if own.get("found") and own["role"] != OUTSIDE]
    if all(own["role"] == SHARED for own in found):
        for own in found:
            own["role"] = None
    else:
        work = work.with_settings(find_shared=False).saying(
            "You took away a role that the advice had given, so the advice no longer looks for "
            "shared machines. It shares only those with such a role in the table."
        )
    return work.with_table(
        work.routings, pd.DataFrame(rows.values(), columns=COLUMNS, dtype=object)
    )
