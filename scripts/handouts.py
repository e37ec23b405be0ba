"""Render the course to HTML that needs no Python and no network, with the answers and without.

Usage: handouts.py FOLDER [NOTEBOOK ...]
"""

import base64
import copy
import io
import os
import re
import sys
import tempfile
from pathlib import Path

import nbformat
from matplotlib import mathtext
from matplotlib.figure import Figure
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from cellkit.course.copying import copy_course

SCRIPTS = Path(__file__).resolve().parent
NOTEBOOKS = SCRIPTS.parent / "notebooks"
_PANEL = "run this cell in JupyterLab"  # in what a panel leaves as its stored output
_NOTE = (
    "*This page is a copy of a notebook. Its panels and predictions work as they are. "
    "To run the code and have your answers checked, open the notebook in JupyterLab.*"
)
_CODE = r"(?s)(```.*?```|`[^`]*`)"


def formula(match: re.Match[str]) -> str:
    """A formula as a picture, so that a handout needs no network."""
    block, tex = match[1] == "$$", match[2].replace(r"\frac", r"\dfrac")
    width, height, depth, *_ = mathtext.MathTextParser("path").parse(f"${tex}$", dpi=72)
    figure, image = Figure(figsize=((width + 1) / 72, (height + 2) / 72)), io.BytesIO()
    figure.text(0, (depth + 1) / (height + 2), f"${tex}$")
    figure.savefig(image, format="svg", transparent=True, metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
    style = f"height:{(height + 2) / 10:.2f}em;vertical-align:{-(depth + 1) / 10:.2f}em"
    words = re.sub(r"[^A-Za-z0-9 =+/(),.-]", "", tex)
    tag = f'<img class="formula" alt="{words}" style="{style}" src="{source}">'
    return f'<p style="text-align:center">{tag}</p>' if block else tag


def with_panels(path: Path) -> nbformat.NotebookNode:
    """The notebook as stored, but with working panels. It is run as far as its last panel."""
    notebook = nbformat.read(path, as_version=4)
    places = [k for k, cell in enumerate(notebook.cells) if _panels(cell)]
    if not places:
        return notebook
    start = f"import runpy; runpy.run_path({str(SCRIPTS / 'handout_panels.py')!r})['install']()"
    cells = copy.deepcopy(notebook.cells[: places[-1] + 1])
    run = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(start), *cells])
    with tempfile.TemporaryDirectory() as folder:  # a lesson may write files
        copy_course(Path(folder) / "course")
        place = {"metadata": {"path": Path(folder) / "course" / "notebooks"}}
        NotebookClient(run, resources=place, store_widget_state=False).execute()
    for k in places:
        stored, fresh = _panels(notebook.cells[k]), _panels(run.cells[k + 1])
        if len(stored) != len(fresh) or not all("text/html" in panel.data for panel in fresh):
            errors = [line for out in run.cells[k + 1].outputs for line in out.get("traceback", [])]
            raise RuntimeError("\n".join([f"{path.name}, cell {k + 1}: no panel came.", *errors]))
        for output, panel in zip(stored, fresh, strict=True):
            output.data = {"text/html": panel.data["text/html"]}
    return notebook


def _panels(cell: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    outputs = cell.get("outputs", [])
    return [out for out in outputs if _PANEL in out.get("data", {}).get("text/plain", "")]


def prose(text: str) -> str:
    """Markdown outside code, for a page that stands alone."""
    text = re.sub(r"(\$\$?)([^$]+)\1", formula, text)
    return text.replace("<details>", "<details open>").replace(".ipynb)", ".html)")


def handout(notebook: nbformat.NotebookNode, name: str, answers: bool) -> str:
    """One edition of a notebook, as a page."""
    notebook = copy.deepcopy(notebook)
    if not answers:
        notebook.cells = [c for c in notebook.cells if "answer" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = re.sub(r"(?s)<!--.*?-->", "", cell.source)
            text = re.sub(r"\[([^]]*)\]\(\.\./[^)]*\)", r"\1", text)  # files that are not beside it
            parts = re.split(_CODE, text)
            parts[::2] = map(prose, parts[::2])
            cell.source = "".join(parts)
        elif cell.cell_type == "code":
            cell.outputs = [out for out in cell.outputs if ": unanswered" not in str(out)]
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(_NOTE))
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": name}})
    style, script = ((SCRIPTS / f"handout.{kind}").read_text("utf-8") for kind in ("css", "js"))
    page = re.sub(r"(?s)<script.*?</script>", "", page)  # nbconvert's own come from the network
    return page.replace(
        "</head>", f'<style>{style}</style><script type="module">{script}</script></head>', 1
    )


def main(folder: Path, paths: list[Path]) -> None:
    for path in paths:
        notebook = with_panels(path)
        for edition, answers in ("students", False), ("answers", True):
            target = folder / edition / f"{path.stem}.html"
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(handout(notebook, path.stem, answers), encoding="utf-8")
            print(f"Wrote {target}", flush=True)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    main(Path(sys.argv[1]), [*map(Path, sys.argv[2:])] or sorted(NOTEBOOKS.glob("*.ipynb")))
