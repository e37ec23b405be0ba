"""The table of cells: the machines of each, what it makes, and how busy it is."""

import pandas as pd

from ...helpers.display import cell_color, escape
from ...helpers.wording import counted, listing, short
from ...plant.advice.advice import Advice
from ...plant.advice.verdicts import percent
from ...shop.equipment import OUTSIDE
from ..case import Case
from ..wording import measure, paragraphs, table

# These limits keep the table on the report's first page. The workbook has every name.
MOST_CELLS = 10
MOST_MACHINES = 15
LETTERS_FOR_MACHINES = 1100  # in all the rows together
LETTERS_FOR_PRODUCTS = 40  # in one row
MOST_PRODUCTS = 3
LONGEST_NAME = 40

_WORK_IN_NO_CELL = {
    "Shared": "Work for any cell",
    "Outside": "Work that is done elsewhere",
    "Job shop": "Work for the parts that no cell owns",
}


def cells(case: Case) -> str:
    """A row for each cell, and one each for the shared machines and the job shop."""
    advice = case.advice
    if not advice.cells:
        return ""
    every_cell = advice.cell_table
    shown = every_cell.nlargest(MOST_CELLS, "share").sort_index()
    areas = _stations_by_area(case, list(shown.index))
    letters = LETTERS_FOR_MACHINES // len(areas)

    rows = []
    for area, stations in areas.items():
        machines = _machines(stations, letters)
        if isinstance(area, int):
            quantity = _quantity(every_cell.loc[area])
            row = [_cell_name(advice, area), machines, _family(advice, area), quantity]
        else:
            row = [f"<b>{area}</b>", machines, _WORK_IN_NO_CELL[area], ""]
        if "load" in stations:
            row.append(_load(stations, case.time_unit))
        rows.append(row)

    header = ["Cell", "Machines", "What it makes", "Quantity"]
    if "load" in advice.stations:
        header.append("Load")
    return table(header, rows, "ck-cells") + _cells_left_out(every_cell.drop(shown.index))


def _stations_by_area(case: Case, numbers: list[int]) -> dict[int | str, pd.DataFrame]:
    """The stations of these cells, and then those that stand in no cell."""
    stations = case.advice.stations
    in_no_cell = stations[stations["cell"] == 0]
    is_shared = in_no_cell["machine"].isin(case.advice.shared)
    is_outside = in_no_cell["machine"].map(dict(case.shop.roles)) == OUTSIDE
    areas: dict[int | str, pd.DataFrame] = {
        int(number): stations[stations["cell"] == number] for number in numbers
    }
    areas["Shared"] = in_no_cell[is_shared & ~is_outside]
    areas["Outside"] = in_no_cell[is_outside]
    areas["Job shop"] = in_no_cell[~is_shared]
    return {area: machines for area, machines in areas.items() if not machines.empty}


def _cell_name(advice: Advice, cell: int) -> str:
    name = f'<b class="ck-number" style="border-color:{cell_color(cell - 1)}">{cell}</b>'
    if cell == advice.pilot and len(advice.cells) > 1:
        return f"{name}<small>pilot</small>"
    return name


def _machines(stations: pd.DataFrame, letters: int) -> str:
    """The machines by name, as in "Saw, Mill (2 machines)". No line ends inside a name."""
    names = []
    for machine, count in zip(stations["machine"], stations["count"], strict=True):
        name = short(machine, LONGEST_NAME)
        names.append(name if count == 1 else f"{name} ({counted(count, 'machine')})")
    unbroken = [f"<bdi>{escape(name)}</bdi>" for name in names]
    return listing(unbroken, _how_many_fit(names, letters, MOST_MACHINES))


def _family(advice: Advice, cell: int) -> str:
    """A cell's largest products or parts, and what is wrong with it if it is not recommended."""
    parts = advice.part_table
    owned = parts[parts["cell"] == cell]
    makes = ""
    if not owned.empty:
        column = "product" if "product" in owned else "part"
        quantities = owned.groupby(column, sort=False)["quantity"].sum()
        largest_first = quantities.sort_values(ascending=False, kind="stable").index
        names = [short(name, LONGEST_NAME) for name in largest_first]
        largest = listing(names, _how_many_fit(names, LETTERS_FOR_PRODUCTS, MOST_PRODUCTS))
        makes = escape(f"{counted(len(names), column)}: {largest}")
    fault = advice.cell_table.loc[cell, "fault"]
    if not fault:
        return makes
    return f'{makes}<small><b class="ck-alert">Not recommended.</b> {escape(fault)}</small>'


def _quantity(cell: pd.Series) -> str:
    """The share of the plant's quantity that a cell owns, and the number of pieces."""
    pieces = counted(cell["quantity"], "piece")
    return f"<b>{percent(cell['share'])}</b><small>{pieces}</small>"


def _load(stations: pd.DataFrame, unit: str) -> str:
    """The work of all the machines together, and how full the busiest one is."""
    load = escape(measure(stations["load"].sum(), unit))
    utilization = stations["utilization"].max()
    if pd.isna(utilization):
        return load
    style = ' class="ck-alert"' if round(utilization, 9) > 1 else ""
    return f"{load}<small{style}>busiest at {utilization:.0%}</small>"


def _cells_left_out(others: pd.DataFrame) -> str:
    if others.empty:
        return ""
    sentence = (
        f"The table leaves out {counted(len(others), 'smaller cell')}, with "
        f"{counted(others['size'].sum(), 'machine')} and {percent(others['share'].sum())} of the "
        "quantity. The workbook has them all."
    )
    return paragraphs([sentence])


def _how_many_fit(names: list[str], letters: int, most: int) -> int:
    """How many of the first names fit into this many letters, from 1 to `most`."""
    while most > 1 and len(", ".join(names[:most])) > letters:
        most -= 1
    return most
