import subprocess
import sys

from ..conftest import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def test_handouts_with_and_without_answers(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "handouts.py", tmp_path], check=True)
    for path in NOTEBOOKS:
        for edition in "students", "answers":
            page = (tmp_path / edition / f"{path.stem}.html").read_text(encoding="utf-8")
            assert "Exercise" in page and "image/png" in page and "<script src" not in page
            assert ("<summary>Answer" in page) == (edition == "answers")
