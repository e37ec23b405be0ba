"""Using the Workbench from Python, by the labels that a user sees. See also browsing.py."""

import html
import io
import re

import ipywidgets as ui
import openpyxl

from cellkit.widgets import Workbench
from tests.conftest import ROOT

EXAMPLE = ROOT / "data" / "example.csv"
STORED = ROOT / "tests" / "stored"


def in_view(widget):
    """The widget and all within it, but for what is hidden."""
    if widget.layout.display != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from in_view(child)


def text(bench):
    """Everything that the HTML in view says, with single spaces."""
    whole = " ".join(widget.value for widget in in_view(bench) if isinstance(widget, ui.HTML))
    spaced = re.sub("<[^>]*>", " ", re.sub("</?(b|span)>", "", whole))
    return " ".join(html.unescape(spaced).split())


def said(bench):
    """What the bar at the bottom says about the last action."""
    return text(bench.children[-1])


def labels(bench):
    return [_label(widget) for widget in in_view(bench)]


def _label(widget):
    return widget.label if type(widget).__name__ == "Upload" else getattr(widget, "description", "")


def control(bench, label):
    [found] = [widget for widget in in_view(bench) if _label(widget) == label]
    return found


def press(bench, *names):
    """Press buttons, and open folds."""
    for name in names:
        button = control(bench, name)
        if isinstance(button, ui.ToggleButton):
            button.value = True
        else:
            assert not button.disabled
            button.click()


def fill(bench, label, value):
    """Type a value, or pick the entry of a list that reads so."""
    field = control(bench, label)
    if hasattr(field, "options"):
        field.label = value
    else:
        field.value = value


def send(bench, label, content, name="mine.csv"):
    """Play the browser's part in an upload."""
    upload = control(bench, label)
    data = content.encode() if isinstance(content, str) else content
    asked = []
    upload.send = asked.append
    upload._handle_custom_msg({"id": 1, "name": name, "size": len(data)}, [])
    while "start" in asked[-1]:
        upload._handle_custom_msg({"id": 1}, [data[asked[-1]["start"] : asked[-1]["end"]]])


def uploaded(content, name="mine.csv", bench=None):
    label = "Upload another file" if bench else "Upload a file"
    bench = bench or Workbench()
    send(bench, label, content, name)
    return bench


def of_class(bench, name):
    return next(widget for widget in in_view(bench) if type(widget).__name__ == name)


def download(bench, name):
    """The contents of the file that a button gives."""
    files = []
    of_class(bench, "Download").send = lambda message, pieces: files.extend(pieces)
    press(bench, f"Download the {name}")
    [data] = files
    return data


def grid(bench):
    press(bench, "Edit the machine table")
    return of_class(bench, "MachineGrid")


def edit_table(bench, changes):
    """Apply changes to the machine table, given by machine and column, as the browser does."""
    rows = [row | changes.get(row["machine"], {}) for row in grid(bench).rows]
    grid(bench)._handle_custom_msg({"rows": rows}, [])


def move(bench, machine, to, count=None):
    press(bench, "Move machines by hand")
    control(bench, "Machine to move").value = machine
    if count:
        fill(bench, "How many", count)
    fill(bench, "To", to)
    press(bench, "Move")


def buy(bench, plan="Buy 1 more of Drill"):
    press(bench, "Buy machines", "Find what to buy")
    fill(bench, "Go on with", plan)


def choices(bench):
    press(bench, "Compare with other methods")
    return [label for label, _ in control(bench, "Cells to use").options]


def cell_of(bench, machine):
    return next(cell for cell in bench.advice.cells if machine in cell)


def is_unsaved(bench):
    return "cellkit-unsaved" in bench._dom_classes


def edited(data, change):
    """A workbook after a change in a spreadsheet program."""
    book = openpyxl.load_workbook(io.BytesIO(data))
    change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def set_beside(sheet, label, column, value):
    """Set a cell in the first row that has this label. The column is a title or a position."""
    row = next(row for row in sheet.iter_rows() if label in [cell.value for cell in row])
    titles = [cell.value for cell in sheet[1]]
    row[titles.index(column) if isinstance(column, str) else column].value = value
