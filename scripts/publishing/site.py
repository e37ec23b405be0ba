"""The site. Its source folder has the repository's layout, so that the manual's links hold."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import nbformat

import cellkit as ck
from cellkit.widgets.walkthrough import fragment

from .lessons import HERE, NOTE, NOTEBOOKS, ROOT, lesson
from .manual import README, WALKTHROUGH, copy_page, manual_pages, with_site_links
from .reference import TITLES, reference_page

MARKER = ".buildinfo"  # Sphinx leaves this in a folder that it has built


def build_site(folder: Path) -> None:
    """Build the site in place of an earlier one. Any warning of Sphinx's is an error."""
    if folder.exists() and any(folder.iterdir()) and not (folder / MARKER).exists():
        sys.exit(f"{folder} holds other files than a site. Choose a new or empty folder.")
    with tempfile.TemporaryDirectory() as temporary:
        source = Path(temporary, "source")
        built = Path(temporary, "html")
        _gather(source)
        command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning"]
        command += ["--conf-dir", str(HERE), "--doctree-dir", str(Path(temporary, "doctrees"))]
        if subprocess.run([*command, source, built], check=False).returncode:
            sys.exit("The site was not built. Mend what Sphinx reports above.")
        _add_files(built)
        if folder.exists():
            shutil.rmtree(folder)
        shutil.copytree(built, folder)
    print(f"The site is built. Open {folder / 'index.html'} in a browser.")


def _gather(source: Path) -> None:
    """Write every page that Sphinx is to read."""
    for page in README, *manual_pages():
        copy_page(page, source)
    for path in NOTEBOOKS:
        print(f"Preparing {path.name}", flush=True)
        _write(source / path.relative_to(ROOT), nbformat.writes(_lesson_page(path, source)))
    for module in TITLES:
        _write(source / "reference" / f"{module}.rst", reference_page(module))
    tour = _template("tour.md").format(full_screen=WALKTHROUGH.as_posix())
    _write(source / "tour.md", tour)
    _write(source / "tour.txt", fragment(ck.example()))
    navigation = [
        _toctree("", ["tour", "Install and overview <README>"]),
        _toctree("Lessons", (f"notebooks/{path.stem}" for path in NOTEBOOKS)),
        _toctree("Manual", (f"docs/{page.stem}" for page in manual_pages())),
        _toctree("API reference", (f"reference/{module}" for module in TITLES)),
    ]
    _write(source / "index.md", "\n".join([_template("index.md"), *navigation]))


def _lesson_page(path: Path, source: Path) -> nbformat.NotebookNode:
    """The lesson, with a note under its title. `code_switch.js` puts its button in the note."""
    notebook = lesson(path)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = with_site_links(cell.source, path, source)
    title, _, opening = notebook.cells[0].source.partition("\n")
    download = f'<a href="{path.name}" download>Download the notebook</a>'
    note = f'<div class="lesson-note"><p>{NOTE}</p><p class="actions">{download}</p></div>'
    notebook.cells[0].source = f"{title}\n\n{note}\n\n{opening}"
    return notebook


def _add_files(built: Path) -> None:
    """Add the files that are served as they are."""
    (built / WALKTHROUGH).parent.mkdir()
    ck.write_walkthrough(built / WALKTHROUGH)
    for path in NOTEBOOKS:
        shutil.copyfile(path, built / path.relative_to(ROOT))
    (built / ".nojekyll").touch()  # or GitHub Pages would leave out _static


def _toctree(caption: str, pages: Iterable[str]) -> str:
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["```{toctree}", *options, "", *pages, "```", ""])


def _template(name: str) -> str:
    return (HERE / "templates" / name).read_text(encoding="utf-8")


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
