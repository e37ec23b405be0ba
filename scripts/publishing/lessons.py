"""A notebook made ready for a web page: its stored outputs, with live panels and drawn formulas."""

import copy
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from cellkit.teach import copy_course

from . import panels
from .formulas import with_pictures

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
STATIC = HERE / "static"
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))

NOTE = (
    "This page is a copy of a notebook. Its predictions and most of its panels work here too. "
    "To run the code and have your answers checked, open the notebook in JupyterLab."
)
_STILL = "<p><i>This panel needs Python, so this page can show only a picture of it.</i></p>"
_PANEL = re.compile(r"<(\w+): run this cell in JupyterLab")  # what a panel leaves as its output
_LIVE_NAMES = {panel.__name__ for panel in panels.LIVE}
_CODE = re.compile(r"(```.*?```|`[^`]*`)", re.DOTALL)
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_INSTALL_PANELS = f"import runpy; runpy.run_path({panels.__file__!r})['install']()"


def lesson(path: Path) -> NotebookNode:
    """A copy of the notebook, for the caller to change further."""
    notebook = copy.deepcopy(_with_panels(path.resolve()))
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = outside_code(_COMMENT.sub("", cell.source), with_pictures)
        elif cell.cell_type == "code":  # here, nobody can answer an exercise
            cell.outputs = [output for output in cell.outputs if not _is_unanswered(output)]
    return notebook


def outside_code(markdown: str, change: Callable[[str], str]) -> str:
    """Markdown in which `change` has been made to everything but code."""
    pieces = _CODE.split(markdown)
    pieces[::2] = map(change, pieces[::2])
    return "".join(pieces)


@cache
def _with_panels(path: Path) -> NotebookNode:
    """The stored notebook, with HTML for each panel. Only the live ones need it to be run."""
    notebook = nbformat.read(path, as_version=4)
    live = []
    for position, cell in enumerate(notebook.cells):
        for output in _panel_outputs(cell):
            if _PANEL.match(output.data["text/plain"])[1] in _LIVE_NAMES:
                live.append(position)
            else:
                output.data = {"text/html": _still(output)}
    if not live:
        return notebook
    run = _run(notebook.cells[: live[-1] + 1])
    for position in live:
        stored = _panel_outputs(notebook.cells[position])
        fresh = [out for out in _panel_outputs(run[position]) if "text/html" in out.data]
        if len(stored) != len(fresh):
            errors = [line for out in run[position].outputs for line in out.get("traceback", [])]
            raise RuntimeError("\n".join([f"{path.name}, cell {position + 1}: no panel.", *errors]))
        for output, panel in zip(stored, fresh, strict=True):
            output.data = {"text/html": panel.data["text/html"]}
    return notebook


def _run(cells: list[NotebookNode]) -> list[NotebookNode]:
    """The cells with fresh outputs, from a kernel that gives panels as HTML."""
    setup = nbformat.v4.new_code_cell(_INSTALL_PANELS)
    notebook = nbformat.v4.new_notebook(cells=[setup, *copy.deepcopy(cells)])
    with tempfile.TemporaryDirectory() as folder:  # a lesson may write files
        copy_course(Path(folder))
        place = {"metadata": {"path": Path(folder, "notebooks")}}
        client = NotebookClient(notebook, resources=place, store_widget_state=False)
        client.extra_arguments = ["--log-level=ERROR"]
        client.execute(env={**os.environ, "TQDM_DISABLE": "1"})
    return notebook.cells[1:]


def _panel_outputs(cell: NotebookNode) -> list[NotebookNode]:
    return [output for output in cell.get("outputs", []) if _PANEL.match(_plain_text(output))]


def _still(output: NotebookNode) -> str:
    """The picture that the notebook stores of a panel, with a note that it is only that."""
    picture = "".join(output.data.get("image/png", "").split())
    if not picture:
        return _STILL
    return f'{_STILL}<img class="still" alt="A picture" src="data:image/png;base64,{picture}">'


def _is_unanswered(output: NotebookNode) -> bool:
    return ": unanswered" in _plain_text(output)


def _plain_text(output: NotebookNode) -> str:
    return output.get("data", {}).get("text/plain", "")
