"""The course keeps its form, and can be copied."""

import subprocess
import sys

import nbformat
import pytest

import cellkit as ck

from ..conftest import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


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
