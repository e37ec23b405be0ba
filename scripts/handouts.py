"""Render the course's stored outputs to HTML, once with the answers and once without."""

import base64
import io
import re
import sys
from pathlib import Path

import nbformat
from matplotlib import mathtext
from matplotlib.figure import Figure
from nbconvert import HTMLExporter

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
_STYLE = """<style>
main {max-width:960px; margin:auto}
.jp-RenderedHTMLCommon img.formula {display:inline; margin:0; max-width:none}
.jp-CodeCell .highlight pre {white-space:pre-wrap}
</style></head>"""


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


def handout(path: Path, answers: bool) -> str:
    notebook, cells = nbformat.read(path, as_version=4), []
    for cell in notebook.cells:
        if cell.source == "# Your work here." or (
            "answer" in cell.metadata.get("tags", []) and not answers
        ):
            continue
        cell.metadata.pop("jupyter", None)
        cell.source = cell.source.replace(": click to unfold.", ".")
        if cell.cell_type == "markdown":
            text = re.sub(r"(\$\$?)([^$]+)\1", formula, cell.source)
            text = re.sub(r"\[([^]]*)\]\(\.\./[^)]*\)", r"\1", text)  # files that are not beside it
            cell.source = text.replace("<details>", "<details open>").replace(".ipynb)", ".html)")
        for output in cell.get("outputs", []):
            if "run this cell in JupyterLab" in output.get("data", {}).get("text/plain", ""):
                output.data = {"text/html": "<i>In JupyterLab, an interactive panel is here.</i>"}
        cells.append(cell)
    notebook.cells = cells
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": path.stem}})
    return re.sub(r"(?s)<script.*?</script>", "", page).replace("</head>", _STYLE, 1)


def main(folder: Path) -> None:
    for edition, answers in ("students", False), ("answers", True):
        (folder / edition).mkdir(parents=True, exist_ok=True)
        for path in sorted(NOTEBOOKS.glob("*.ipynb")):
            page = handout(path, answers)
            (folder / edition / f"{path.stem}.html").write_text(page, encoding="utf-8")
        print(f"Wrote {folder / edition}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
