"""Run the notebooks and store their outputs, tagged so that nbval compares every result.

A panel is stored as a still picture, for readers who have no kernel, as on GitHub. Taking new
pictures needs the test tools and Chromium.
"""

import argparse
import base64
import os
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
CHECK = "nbval-check-output"
WIDGET = "application/vnd.jupyter.widget-view+json"
PANEL = "run this cell in JupyterLab"  # These words are in the plain text of every panel.
PICTURE = "image/png"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def panels(cell: NotebookNode) -> list[NotebookNode]:
    """The data of each output of a cell that is a panel."""
    outputs = [output.get("data", {}) for output in cell.get("outputs", [])]
    return [data for data in outputs if PANEL in data.get("text/plain", "")]


def comparable(cell: NotebookNode) -> bool:
    """Whether nbval can compare the outputs. A plot inside HTML differs between versions."""
    pages = (output.get("data", {}).get("text/html", "") for output in cell.outputs)
    return bool(cell.outputs) and not any("data:image/png" in page for page in pages)


def tidy(cell: NotebookNode) -> None:
    """Make a code cell that has just run ready to store."""
    for output in cell.outputs:
        output.get("data", {}).pop(WIDGET, None)  # without its kernel it shows an error
    tags = [tag for tag in cell.metadata.pop("tags", []) if tag != CHECK]
    if comparable(cell):
        tags.append(CHECK)
    if tags:
        cell.metadata["tags"] = tags


def run(notebook: NotebookNode) -> None:
    """Run a notebook in an empty folder, as a student's lone copy would run."""
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(
            notebook,
            resources={"metadata": {"path": folder}},
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
        ).execute()


def stored_stills(notebook: NotebookNode) -> dict[int, str]:
    """The picture that each panel has now, in base64, by the position of its cell."""
    found = {}
    for position, cell in enumerate(notebook.cells):
        for data in panels(cell):
            if PICTURE in data:
                found[position] = data[PICTURE]
    return found


def new_stills(notebook: NotebookNode) -> dict[int, str]:
    """A fresh picture of each panel, in the form that `stored_stills` gives."""
    import stills  # not at the top, since it needs a browser and --no-stills does not

    pictures = stills.pictures(notebook)
    return {position: base64.b64encode(png).decode() for position, png in pictures.items()}


def refresh(path: Path, keep_stills: bool) -> None:
    """Run one notebook, and store it with its outputs and a picture of each panel."""
    notebook = nbformat.read(path, as_version=4)
    pictures = stored_stills(notebook)
    run(notebook)
    if not keep_stills:
        pictures = new_stills(notebook)
    for position, picture in pictures.items():
        for data in panels(notebook.cells[position]):
            data[PICTURE] = picture
    for cell in notebook.cells:
        if cell.cell_type == "code":
            tidy(cell)
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    nbformat.write(notebook, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all of them")
    parser.add_argument("--no-stills", action="store_true", help="keep the panels' old pictures")
    arguments = parser.parse_args()
    os.environ["TQDM_DISABLE"] = "1"  # whether a bar shows depends on the machine's speed
    for path in arguments.notebooks or sorted(NOTEBOOKS.glob("*.ipynb")):
        print(path.name, flush=True)
        refresh(path, keep_stills=arguments.no_stills)


if __name__ == "__main__":
    main()
