"""The project's own rules: set-up files agree, imports run one way, the course keeps its form."""

import re
import subprocess
import sys
import tomllib

import nbformat
import pytest

import cellkit as ck

from .conftest import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return {*project["dependencies"], *project["optional-dependencies"]["test"]}, project


def test_environment_yml_matches_pyproject():
    needed, project = requirements()
    listed = set(re.findall(r"- (\S+>=\S+)", (ROOT / "environment.yml").read_text()))
    assert listed == needed | {f"python{project['requires-python']}"}


def test_the_oldest_set_is_the_lower_bounds():
    pins = set(re.findall(r"\S+==\S+", (ROOT / "scripts" / "oldest.txt").read_text()))
    assert pins == {line.replace(">=", "==") for line in requirements()[0]}


def test_the_manual_names_everything_public():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    names = [*ck.__all__, *ck.paper.__all__, *ck.plots.__all__, *ck.widgets.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", manual)] == []


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *ROOT.glob("docs/*.md"), *NOTEBOOKS], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\((?!http|#)([^)#\s]+)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_are_stored_ready_to_read_and_to_check(path):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    answers = [cell for cell in code if "answer" in cell.metadata.get("tags", [])]
    assert "widgets" not in notebook.metadata and len(answers) >= 3
    assert all(c.metadata.jupyter.source_hidden and "assert" in c.source for c in answers)
    assert not any(cell.outputs for cell in answers)  # an output would unfold when it is run
    for cell in code:
        assert cell.execution_count and len(cell.source.splitlines()) <= 15
        assert bool(cell.outputs) == ("nbval-check-output" in cell.metadata.get("tags", []))
        assert not any(output.get("name") == "stderr" for output in cell.outputs)
    assert NOTEBOOKS[(NOTEBOOKS.index(path) + 1) % len(NOTEBOOKS)].name in notebook.cells[-1].source


def test_copying_the_course_keeps_a_students_work(tmp_path):
    def copy(folder):
        command = [sys.executable, "-m", "cellkit", str(folder)]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    assert "jupyterlab" in copy(tmp_path).stdout
    mine, lost = tmp_path / "notebooks" / NOTEBOOKS[0].name, tmp_path / "data" / "example.csv"
    mine.write_text("my work")
    lost.unlink()
    assert "Left as they were" in copy(tmp_path).stdout
    assert mine.read_text() == "my work" and ck.read_shop(lost) == ck.example()
    refused = copy(mine)
    assert refused.returncode == 1 and "Traceback" not in refused.stderr


def test_handouts_with_and_without_answers(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "handouts.py", tmp_path], check=True)
    for path in NOTEBOOKS:
        for edition in "students", "answers":
            page = (tmp_path / edition / f"{path.stem}.html").read_text(encoding="utf-8")
            assert "Exercise 3" in page and "image/png" in page and "<script" not in page
            assert ("Answer 3" in page) == ("code for answer" in page) == (edition == "answers")
