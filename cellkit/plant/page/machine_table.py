"""The editable machine table: the user's own, with the roles that the advice has found."""

from typing import Any

import anywidget
import ipywidgets as ui
import numpy as np
import pandas as pd
import traitlets

from ...files import read_machine_table
from ...files.saved_shops import machine_table_sheets
from ...files.writing import xlsx_bytes
from ...shop.equipment import COLUMNS, OUTSIDE, SHARED
from ...wording import amount, percent
from .controller import Controller
from .controls import Upload, asset, field, render, row, show
from .sections import fold, setting
from .state import Work, sharing

FILE_NAME = "machine_table.xlsx"
_TIME_UNITS = [("another unit", ""), *((name, name) for name in ("seconds", "minutes", "hours"))]
_DOING = "Looking for cells"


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

    def apply(rows: list[dict[str, Any]]) -> None:
        table = pd.DataFrame(rows, columns=list(COLUMNS), dtype=object)
        table["count"] = [1 if count is None else count for count in table["count"]]
        page.change(_edited(page.work, table))

    def take(file: Any) -> None:
        page.change(_edited(page.work, _filled_up(read_machine_table(file), page.work)))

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

    grid.on_msg(lambda _, message, __: page.act(lambda: apply(message["rows"]), _DOING))
    upload = Upload("Upload a machine table", lambda file: page.act(lambda: take(file), _DOING))
    download = page.button("Download the machine table", give)
    controls = row(download, upload, time_unit, setting(page, "find_shared", finding))
    hint = (
        "Say which machines are alike, how many you have, which serve all cells, and their hours, "
        "prices and positions."
    )
    guide = ui.HTML(render("columns_of_the_machine_table"))
    return fold(page, "Edit the machine table", hint, draw, guide, grid, controls)


def say_if_edited(page: Controller, grid: MachineGrid) -> None:
    """Say so if a file is about to be written without the latest edits."""
    if grid.is_edited:
        page.say(
            "The machine table has changes that you have not applied, so the file lacks them. "
            "Apply them, and save again."
        )


def _shown_table(work: Work) -> pd.DataFrame:
    """The machine table, in which a machine that the advice shares has that role and is `found`."""
    table = work.shop.machine_table
    types = table["type"].where(table["type"].notna(), table["machine"])
    table["found"] = types.isin(work.found_shared)
    table.loc[table["found"], "role"] = SHARED
    return table


def _grid_rows(work: Work) -> list[dict[str, Any]]:
    table = _shown_table(work)
    routings = work.routings
    visits = np.bincount(routings.arrays.ones[0], minlength=len(routings.machines))
    shares = dict(zip(routings.machines, map(percent, visits / len(routings.parts)), strict=True))
    loads = {name: amount(round(load)) for name, load in (routings.loads or {}).items()}
    table["visits"] = table["machine"].map(shares)
    table["load"] = table["machine"].map(loads)
    table = table.sort_values("role", key=pd.isna, kind="stable")  # those with a role come first
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _filled_up(uploaded: pd.DataFrame, work: Work) -> pd.DataFrame:
    """An uploaded table, with the page's own values for the rows and columns that it leaves out."""
    shown = _shown_table(work)
    lacking = [column for column in COLUMNS if column not in uploaded]
    table = uploaded.merge(shown[["machine", *lacking]], how="left", on="machine")
    is_listed = shown["machine"].isin([*table["machine"], *uploaded.get("type", ())])
    rows = [*table.to_dict("records"), *shown[~is_listed].to_dict("records")]
    return pd.DataFrame(rows, columns=list(COLUMNS), dtype=object)


def _edited(work: Work, table: pd.DataFrame) -> Work:
    """The work with an edited version of `_shown_table`.

    While the user leaves the roles that the advice found as they are, the next advice finds its
    own again. Once one of them is taken away, the roles in the table are all that is shared.
    """
    shown = _shown_table(work)
    was_found = table["machine"].isin(shown["machine"][shown["found"]])
    if table["role"][was_found].isin([SHARED, OUTSIDE]).all():
        is_untouched = was_found & (table["role"] == SHARED)
        table["role"] = table["role"].where(~is_untouched, None)
    else:
        work = work.with_settings(find_shared=False).saying(
            "You took away a role that the advice had given, so the advice no longer looks for "
            "shared machines. It shares only those with such a role in the table."
        )
    return work.with_table(work.routings, table)
