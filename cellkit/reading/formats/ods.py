"""What calamine leaves out of an OpenDocument workbook."""

from collections import defaultdict
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from pandas import Timedelta

from .marks import UNCALCULATED, Marks, check_span, failed


def ods_marks(files: ZipFile, name: str) -> dict[str, Marks]:
    """The marks of each sheet. calamine loads all sheets at once, so all are measured here."""
    sheets: dict[str, Marks] = defaultdict(Marks)
    title, row, width = "", 0, 0
    for event, element in ElementTree.iterparse(files.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            title, row, width = _attributes(element).get("name", ""), 0, 0
        if event == "start" or not element.tag.endswith("}table-row"):
            continue
        rows = range(row, row + int(_attributes(element).get("number-rows-repeated", 1)))
        marks, row, column = sheets[title], rows.stop, 0
        for cell in element:
            given = _attributes(cell)
            columns = range(column, column + int(given.get("number-columns-repeated", 1)))
            column, kind = columns.stop, given.get("value-type")
            if not (kind or "formula" in given):
                continue
            check_span(row, width := max(width, column), f"{name}, sheet {title!r}")
            text = "".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
            places = product(rows, columns)
            if kind == "error" or ("formula" in given and text.startswith(("#", "Err:"))):
                marks.values |= dict.fromkeys(places, failed(text))
            elif not (kind or len(cell)):
                marks.values |= dict.fromkeys(places, UNCALCULATED)
            elif kind == "time":  # calamine knows none of 24 hours or more
                lasts = Timedelta(given["time-value"]).to_pytimedelta()
                marks.values |= dict.fromkeys(places, lasts)
            elif kind == "float" and text != given.get("value") and text.isdecimal():
                marks.layouts |= dict.fromkeys(places, "0" * len(text))
            elif kind == "float" and text != given.get("value") == text.replace(",", ""):
                marks.layouts |= dict.fromkeys(places, "#,##0")
            down, across = (int(given.get(f"number-{k}-spanned", 1)) for k in ("rows", "columns"))
            if down * across > 1:
                marks.merges.append(
                    ((rows[0], columns[0]), (rows[0] + down - 1, column + across - 2))
                )
        element.clear()
    return sheets


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}
