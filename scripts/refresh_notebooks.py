"""Run the notebooks and store their outputs, tagged so that nbval compares every result."""

import argparse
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


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    run(notebook)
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
        refresh(path)


if __name__ == "__main__":
    main()
