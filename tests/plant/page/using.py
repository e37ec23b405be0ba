"""Using the Workbench from Python. tests/app/test_page.py uses it from a browser."""

import html
import re

import cellkit as ck
from cellkit.widgets import Workbench
from tests.conftest import ROOT

EXAMPLE = ROOT / "data" / "example.csv"
LINES = {
    "shaft": ["Saw", "Lathe", "Grinder"],
    "cover": ["Laser", "Brake", "Welder"],
    "block": ["Mill 1", "Mill 2", "Drill"],
}


def three_lines(**more):
    """A synthetic shop of three product lines, which all end at Inspect. Two parts stray."""
    routings = {
        f"{name} {k}": [*line, "Inspect"] for name, line in LINES.items() for k in range(12)
    }
    routings["shaft 0"] = ["Saw", "Drill", "Lathe", "Inspect"]
    routings["shaft 1"] = ["Saw", "Lathe", "Drill", "Inspect"]
    times = {part: [0.5 for _ in route] for part, route in routings.items()}
    setups = {part: [2 for _ in route] for part, route in routings.items()}
    quantities = dict.fromkeys(routings, 10)
    return ck.Shop.from_routings(routings, quantities, times=times, setups=setups, **more)


def text(widget):
    """Everything that the HTML in view says."""
    if widget.layout.display == "none":
        return ""
    own = widget.value if type(widget).__name__ == "HTML" else ""
    own = html.unescape(re.sub("<style>.*</style>|<[^>]*>", "", own, flags=re.S))
    return own + "".join(map(text, getattr(widget, "children", ())))


def in_view(controls):
    return [name for name, control in controls.items() if control.layout.display != "none"]


def send(upload, content, name="mine.csv"):
    """Play the browser's part in an upload, and give what Python asked for."""
    data = content.encode() if isinstance(content, str) else content
    asked = []
    upload.send = asked.append
    upload._handle_custom_msg({"id": 1, "name": name, "size": len(data)}, [])
    while "start" in asked[-1]:
        upload._handle_custom_msg({"id": 1}, [data[asked[-1]["start"] : asked[-1]["end"]]])
    return asked


def uploaded(content, name="mine.csv", bench=None):
    bench = bench or Workbench()
    send(bench.loader.upload, content, name)
    return bench


def download(step, button):
    """The contents of the file that a button gives."""
    files = []
    step._download.send = lambda message, pieces: files.extend(pieces)
    button.click()
    [data] = files
    return data


def workbook(bench):
    return download(bench.downloading, bench.downloading.workbook)


def edit_table(bench, changes):
    """Apply changes to the machine table, given by machine and column, as the browser does."""
    grid = bench.machines.grid
    rows = [row | changes.get(row["machine"], {}) for row in grid.rows]
    grid._handle_custom_msg({"rows": rows}, [])


def move(bench, machine, to):
    bench.machine.value = machine
    bench.cell.label = to
    bench.move.click()


def cell_of(bench, machine):
    return next(cell for cell in bench.advice.cells if machine in cell)
