"""The course keeps its form, and can be copied."""

import base64
import io
import re
import subprocess
import sys

import nbformat
import pytest
from matplotlib.image import imread
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

import cellkit as ck

from .reading import NOTEBOOKS, questions, read, shown, solution, unsupported, value

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def calls(cells, name):
    """The position, key and source of each `ck.check` or `ck.predict`."""
    pattern = re.compile(rf'(?ms)^ck\.{name}\(\s*"([^"]+)".*')
    found = [(at, pattern.search(c.source)) for at, c in enumerate(cells) if c.cell_type == "code"]
    return [(at, match[1], match[0]) for at, match in found if match]


@each_notebook
def test_notebooks_are_stored_ready_to_read_and_to_compare(path):
    notebook = nbformat.read(path, as_version=4)
    assert "widgets" not in notebook.metadata
    for cell in [cell for cell in notebook.cells if cell.cell_type == "code"]:
        assert cell.execution_count and len(cell.source.splitlines()) <= 15
        compared = "nbval-check-output" in cell.metadata.get("tags", [])
        assert compared == bool(cell.outputs) or "data:image/png" in str(cell.outputs)
        assert not any(output.get("name") == "stderr" for output in cell.outputs)
    assert NOTEBOOKS[(NOTEBOOKS.index(path) + 1) % len(NOTEBOOKS)].name in notebook.cells[-1].source


@each_notebook
def test_a_lesson_has_objectives_and_a_recap(path):
    cells = read(path)
    objectives = cells[0].source.partition("**You will learn to**")[2]
    assert objectives.count("\n- ") >= 3
    assert cells[-1].source.partition("## Recap")[2].count("\n- ") >= 3


@each_notebook
def test_a_lesson_points_to_no_file_beside_it(path):
    assert not [cell.source for cell in read(path) if "../" in cell.source]


@each_notebook
def test_every_panel_has_a_still_picture(path):
    outputs = [out.get("data", {}) for cell in read(path) for out in cell.get("outputs", [])]
    for data in outputs:
        if "run this cell in JupyterLab" in data.get("text/plain", ""):
            picture = imread(io.BytesIO(base64.b64decode(data["image/png"])))
            assert min(picture.shape[:2]) > 40 and picture.std() > 0.02


@each_notebook
def test_a_lesson_asks_predicts_and_checks(path):
    cells = read(path)
    checks, predictions = calls(cells, "check"), calls(cells, "predict")
    assert re.search(r"\*\*[^*]+\?\*\*", cells[0].source), "open with a question in bold"
    assert len(checks) >= 2 and predictions
    declared = set(questions(int(path.name[:2])))
    assert {key for _, key, _ in checks + predictions} == declared
    for at, key, _ in checks:
        assert f"**Exercise {key}.**" in cells[at - 1].source
        assert f"Exercise {key}: unanswered" in shown(cells[at])
        assert cells[at + 1].source.startswith(f"<details><summary>Answer {key}</summary>")
    for at, _, _ in predictions:
        assert len(cells[at].outputs) == 1, "anything else that the cell shows gives it away"


@each_notebook
def test_the_folded_answers_pass_their_checks(path):
    cells = read(path)
    checks = calls(cells, "check")
    assert len(checks) == sum(bool(solution(cell)) for cell in cells) > 0
    for at, _, call in checks:
        assert value(cells, at + 1, call)


@pytest.mark.slow
@each_notebook
def test_numbers_in_the_prose_agree_with_the_outputs(path):
    assert unsupported(read(path)) == []


@pytest.mark.parametrize(
    ("prose", "agrees"),
    [
        ("It has 2,572 moves, efficacy 0.46, or 46%, in Table 5 (1989).", True),
        ("It has 2,573 moves.", False),
        ("Its efficacy is $0.45$.", False),
        ("It saves 5%.", False),
        ("It has 618 parts.", False),
        ("Twice that is 5,144. <!-- numbers: 2 * moves -->", True),
        ("Twice that is 5,145. <!-- numbers: 2 * moves -->", False),
    ],
)
def test_a_wrong_number_in_the_prose_is_found(prose, agrees):
    figure = new_output("display_data", {"text/plain": "<Figure size 618 x 492>"})
    outputs = [new_output("stream", text="2572 moves, efficacy 0.459"), figure]
    cells = [new_code_cell("moves = 2 * 1286", outputs=outputs), new_markdown_cell(prose)]
    assert (unsupported(cells) == []) == agrees


def test_a_data_file_is_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ck.read_shop(ck.data_file("example.csv")) == ck.example()
    with pytest.raises(ck.InputError, match=r"data file.*'example\.csv'"):
        ck.data_file("../README.md")


@pytest.mark.slow
def test_copying_the_course_keeps_a_students_work(tmp_path):
    def copy(folder):
        command = [sys.executable, "-m", "cellkit", "course", str(folder)]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    assert "jupyterlab" in copy(tmp_path).stdout
    mine, lost = tmp_path / "notebooks" / NOTEBOOKS[0].name, tmp_path / "data" / "example.csv"
    mine.write_text("my work", encoding="utf-8")
    lost.unlink()
    assert "Left as they were" in copy(tmp_path).stdout
    assert mine.read_text(encoding="utf-8") == "my work" and ck.read_shop(lost) == ck.example()
    refused = copy(mine)
    assert refused.returncode == 1 and "Traceback" not in refused.stderr
