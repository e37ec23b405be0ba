"""Run the notebooks and store their outputs, tagged so that nbval compares every result."""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
CHECK = "nbval-check-output"
WIDGET = "application/vnd.jupyter.widget-view+json"


def comparable(cell: nbformat.NotebookNode) -> bool:
    """Whether nbval can compare the outputs. A plot inside HTML differs between versions."""
    pages = (output.get("data", {}).get("text/html", "") for output in cell.outputs)
    return bool(cell.outputs) and not any("data:image/png" in page for page in pages)


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    place = {"metadata": {"path": path.parent}}
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    NotebookClient(notebook, resources=place, **options).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET, None)  # without its kernel it shows an error
            tags = [tag for tag in cell.metadata.pop("tags", []) if tag != CHECK]
            if tags := tags + [CHECK] * comparable(cell):
                cell.metadata["tags"] = tags
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook.metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # whether a bar shows depends on the machine's speed
    for path in [*map(Path, sys.argv[1:])] or sorted(NOTEBOOKS.glob("*.ipynb")):
        print(path.name, flush=True)
        refresh(path)
