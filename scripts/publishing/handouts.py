"""Each lesson as one HTML file, in an edition for students and one with the answers."""

import re
from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

from .lessons import NOTE, STATIC, lesson, outside_code

_SCRIPT = re.compile(r"<script.*?</script>", re.DOTALL)
_OUTSIDE_LINK = re.compile(r"\[([^]]*)\]\(\.\./[^)]*\)")  # to a file that no handout has beside it


def write_handouts(folder: Path, notebooks: Iterable[Path]) -> None:
    """Write `students/NAME.html` and `answers/NAME.html` for each notebook."""
    for path in notebooks:
        for edition in "students", "answers":
            target = folder / edition / f"{path.stem}.html"
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(_handout(path, with_answers=edition == "answers"), encoding="utf-8")
            print(f"Wrote {target}", flush=True)


def _handout(path: Path, with_answers: bool) -> str:
    notebook = lesson(path)
    if not with_answers:
        notebook.cells = [c for c in notebook.cells if "answer" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = outside_code(_OUTSIDE_LINK.sub(r"\1", cell.source), _standing_alone)
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(f"*{NOTE}*"))
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": path.stem}})

    head, _, body = page.partition("</head>")
    head = _SCRIPT.sub("", head)  # nbconvert's own scripts come from the network
    style = _static("lesson.css") + _static("handout.css")
    script = _static("panels.js")
    return f'{head}<style>{style}</style><script type="module">{script}</script></head>{body}'


def _standing_alone(text: str) -> str:
    """Prose with its answers unfolded, and with links to the other handouts."""
    return text.replace("<details>", "<details open>").replace(".ipynb)", ".html)")


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")
