"""Workbooks that LibreOffice has opened, calculated and saved again."""

import shutil
import subprocess
import warnings

import pytest

import cellkit as ck
from tests.conftest import missing

from .desk import box, editing, marked

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_saved_again_with_formulas_fractions_and_commas(folder, returned, tmp_path, suffix):
    if not shutil.which("soffice"):
        missing("LibreOffice (soffice) is not on the PATH")
    with editing(returned / "007.xlsx") as book:
        del book["Solution"]
        for row in "1a", "1b", "1c", "1d":
            c, h, s = (box(book, row, title) for title in "CHS")
            s.value = f"=({c.value}+{h.coordinate})/2"
            h.value = f"={h.value * 1000:.0f}/1000"
            c.value = f"{c.value}".replace(".", ",")
        efficacy = box(book, "7a", "efficacy")
        moves = box(book, "6a", "moves")
        efficacy.value = f"{efficacy.value * 1000:.0f}/1000"
        moves.value = f"={moves.value}*1"
        moves.number_format = "#,##0"
    with editing(returned / "20260002.xlsx") as book:
        box(book, "1a", "H").value = "=1/0"
    shutil.copy(folder / "students" / "김민수.xlsx", returned)

    saved = tmp_path / "saved"
    profile = (tmp_path / "profile").as_uri()
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", suffix]
    subprocess.run([*command, "--outdir", saved, *returned.iterdir()], check=True, timeout=300)

    marks, warned = marked(folder, saved)
    assert list(marks["total"]) == [40, 38, 0]
    assert marks.loc["007", "note"] == "" and "altered" not in warned
    assert "1a H: (a formula with an error" in marks.loc["20260002", "note"]
    with warnings.catch_warnings(action="error"):
        assert ck.read_shop(saved / f"007.{suffix}") == ck.read_shop(returned / "007.xlsx")
