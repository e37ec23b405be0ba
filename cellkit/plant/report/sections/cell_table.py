"""The first page's table: the cells, or the busiest machines of a plant that has no cells."""

import textwrap
from collections.abc import Sized

import pandas as pd

from ....display import cell_color, escape
from ....shop.equipment import OUTSIDE
from ....wording import counted, listing, short
from ...advice.advice import Advice
from ...advice.verdicts import percent
from ...plans.wording import with_count
from ..case import Case
from ..wording import bullets, measure, paragraphs, table

# These limits keep the table on the report's first page. The workbook has every name.
MOST_CELLS = 10
MOST_MACHINES = 15
MOST_LINES = 4  # for the machines of one row,
LINES_FOR_MACHINES = 32  # and for those of all the rows together
LETTERS_IN_A_LINE = 48
MOST_PRODUCTS = 3
LONGEST_NAME = 40
MOST_BUSY = 8
# If the table is cut short, a later page lists all the machines, unless there are more than this.
MOST_LISTED = 150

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
    lines = _lines_for_each(areas)

    rows = []
    for area, stations in areas.items():
        machines = _machines(stations, lines)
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


def machine_lists(case: Case) -> str:
    """All the machines of each cell, if the table of cells had no room for them."""
    advice = case.advice
    if not advice.cells or len(advice.stations) > MOST_LISTED:
        return ""
    areas = _stations_by_area(case, list(advice.cell_table.index))
    names = {area: _names(stations) for area, stations in areas.items()}
    lines = _lines_for_each(areas)
    all_fit = all(_how_many_fit(each, MOST_MACHINES, lines) >= len(each) for each in names.values())
    if all_fit and len(advice.cells) <= MOST_CELLS:
        return ""
    sentences = []
    for area, machines in names.items():
        title = f"Cell {area}" if isinstance(area, int) else area
        sentences.append(f"{title}: {', '.join(machines)}.")
    return bullets(sentences)


def busiest_machines(case: Case) -> str:
    """The machines with the most work. With no cells to describe, these are what matters most."""
    advice = case.advice
    parts = advice.part_table.set_index("part")["quantity"]
    if advice.cells or not parts.any():
        return ""
    visits = advice.operations.drop_duplicates(["part", "machine"])
    visiting = visits["part"].map(parts).groupby(visits["machine"]).sum() / parts.sum()
    stations = advice.stations
    stations["visiting"] = stations["machine"].map(visiting).fillna(0)
    has_loads = "load" in stations

    rows = []
    for index in stations.nlargest(MOST_BUSY, "load" if has_loads else "visiting").index:
        station = stations.loc[[index]]
        row = [_machines(station, lines=1), percent(station["visiting"].item())]
        if has_loads:
            row.append(_load(station, case.time_unit))
        rows.append(row)
    header = ["Machine", "Quantity that visits it"]
    if has_loads:
        header.append("Load")
    return table(header, rows, "ck-figures")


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


def _lines_for_each(areas: Sized) -> int:
    return min(MOST_LINES, LINES_FOR_MACHINES // len(areas))


def _cell_name(advice: Advice, cell: int) -> str:
    name = f'<b class="ck-number" style="border-color:{cell_color(cell - 1)}">{cell}</b>'
    if cell == advice.pilot and len(advice.cells) > 1:
        return f"{name}<small>pilot</small>"
    return name


def _names(stations: pd.DataFrame) -> list[str]:
    """A name for each station, such as "Saw" or "Mill (2 machines)"."""
    names = [short(machine, LONGEST_NAME) for machine in stations["machine"]]
    return list(map(with_count, names, stations["count"]))


def _machines(stations: pd.DataFrame, lines: int) -> str:
    return _fitted(_names(stations), MOST_MACHINES, lines)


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
        makes = f"{counted(len(names), column)}: {_fitted(names, MOST_PRODUCTS, lines=1)}"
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
    which = "busiest at" if len(stations) > 1 else "at"
    return f"{load}<small{style}>{which} {utilization:.0%}</small>"


def _cells_left_out(others: pd.DataFrame) -> str:
    if others.empty:
        return ""
    sentence = (
        f"The table leaves out {counted(len(others), 'smaller cell')}, with "
        f"{counted(others['size'].sum(), 'machine')} and {percent(others['share'].sum())} of the "
        "quantity."
    )
    return paragraphs([sentence])


def _fitted(names: list[str], most: int, lines: int) -> str:
    """As many of the names as fit, as HTML in which no line ends in a name or before a comma."""
    unbroken = [f"<bdi>{escape(name)}</bdi>" for name in names]
    return listing(unbroken, _how_many_fit(names, most, lines)).replace("</bdi>,", ",</bdi>")


def _how_many_fit(names: list[str], most: int, lines: int) -> int:
    """How many of the first names fit on this many lines, from 1 to `most`."""
    words = ["x" * len(name) for name in names]  # a name is not divided between lines
    while most > 1 and len(textwrap.wrap(listing(words, most), LETTERS_IN_A_LINE)) > lines:
        most -= 1
    return most
