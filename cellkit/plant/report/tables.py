"""The first page's table: the cells, or the busiest machines of a plant that has no cells."""

import textwrap

import numpy as np
import pandas as pd

from ...arguments import Record
from ...shop.equipment import OUTSIDE
from ...wording import counted, listing, percent, rounded, short, with_count
from ..advice import Advice

# These limits keep the table on the report's first page. The workbook has every name.
_MOST_CELLS = 10
_MOST_MACHINES = 15
_MOST_LINES = 4  # for the machines of one row,
_LINES_FOR_MACHINES = 28  # and for those of all the rows together
_LETTERS_IN_A_LINE = 48
_MOST_PRODUCTS = 3
_LONGEST_NAME = 40
_MOST_BUSY = 8
_MOST_LISTED = 150  # stations; a larger plant gets no full list of its machines on a later page

_WORK_IN_NO_CELL = {
    "Shared": "Work for any cell",
    "Outside": "Work that is done elsewhere",
    "Job shop": "Work for the parts that no cell owns",
}


class CellTable:
    """A row for each of the largest cells, and one each for the shared machines and the job shop.

    Attributes:
        rows: The rows.
        left_out: A sentence on the cells that have no row, or "".
        machine_lists: All the machines of each cell in sentences, if the rows lack some.
    """

    def __init__(self, advice: Advice) -> None:
        stations = advice.stations
        names = stations["machine"]
        kinds = [
            stations["cell"] > 0,
            names.map(dict(advice.shop.roles)) == OUTSIDE,
            names.isin(advice.shared),
        ]
        area = np.select(kinds, [stations["cell"].astype(object), "Outside", "Shared"], "Job shop")
        areas = dict(iter(stations.groupby(area, sort=False)))
        cells = advice.cell_table
        small = cells.drop(cells.nlargest(_MOST_CELLS, "share").index)
        lines = min(_MOST_LINES, _LINES_FOR_MACHINES // (len(areas) - len(small)))
        products = advice.product_table
        kind = "product" if advice.shop.products else "part"

        self.rows = []
        for name, own in areas.items():
            row = {"name": name, "machines": _fitted(_names(own), _MOST_MACHINES, lines)}
            if "load" in own:
                row.update(load=own["load"].sum(), utilization=own["utilization"].max())
            if name in _WORK_IN_NO_CELL:
                self.rows.append(row | {"makes": _WORK_IN_NO_CELL[name]})
            elif name not in small.index:
                family = _family(products["product"][products["cell"] == name], kind)
                self.rows.append(row | family | {"cell": cells.loc[name]})

        self.left_out = ""
        if len(small):
            self.left_out = (
                f"The table leaves out {counted(len(small), 'smaller cell')}, with "
                f"{counted(small['size'].sum(), 'machine')} and {percent(small['share'].sum())} of "
                "the quantity."
            )
        self.machine_lists = []
        if sum(len(row["machines"][0]) for row in self.rows) < len(stations) <= _MOST_LISTED:
            self.machine_lists = [
                f"{'' if name in _WORK_IN_NO_CELL else 'Cell '}{name}: {', '.join(_names(own))}."
                for name, own in areas.items()
            ]


def busiest_machines(advice: Advice) -> list[Record]:
    """The machines with the most work. With no cells to describe, these are what matters most."""
    stations = advice.stations
    stations["share"] = advice.visiting.sum(axis=1)[advice.station_index[0]]
    stations["name"] = _names(stations)
    busiest = stations.nlargest(_MOST_BUSY, "load" if "load" in stations else "share")
    return busiest.to_dict("records")


def measure(value: float, unit: str = "") -> str:
    """An estimate with its unit, if it has one.

    >>> measure(36.85176, "hours"), measure(38839.4)
    ('36.85 hours', '38,839')
    """
    return f"{rounded(value, 4)} {unit}".strip()


def _names(stations: pd.DataFrame) -> list[str]:
    """A name for each station, such as "Saw" or "Mill ×2"."""
    return [
        with_count(short(machine, _LONGEST_NAME), count)
        for machine, count in stations[["machine", "count"]].to_numpy()
    ]


def _family(largest_first: pd.Series, kind: str) -> Record:
    """What a cell makes, from the names of the products or parts that it owns."""
    names = [short(name, _LONGEST_NAME) for name in largest_first]
    makes = f"{counted(len(names), kind)}:" if names else ""
    return {"makes": makes, "products": _fitted(names, _MOST_PRODUCTS, 1)}


def _fitted(names: list[str], most: int, lines: int) -> tuple[list[str], int]:
    """As many of the first names as fit on these lines, from 1 to `most`, and how many are left."""
    words = ["x" * len(name) for name in names]  # a name is not divided between lines
    while most > 1 and len(textwrap.wrap(listing(words, most), _LETTERS_IN_A_LINE)) > lines:
        most -= 1
    return names[:most], len(names[most:])
