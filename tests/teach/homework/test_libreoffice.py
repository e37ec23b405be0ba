"""Workbooks that LibreOffice has calculated and saved again, or that were filled in there."""

import json
import shutil
import subprocess
import warnings
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import cellkit as ck
from tests.conftest import missing

from .desk import STORED, answers_of, box, editing, in_ranges, marked

pytestmark = pytest.mark.slow

SYSTEM_PYTHON = "/usr/bin/python3"  # which has LibreOffice's module uno
FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8", "xls": "MS Excel 97"}


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_saved_again_with_formulas_fractions_and_commas(folder, returned, tmp_path, suffix):
    if not shutil.which("soffice"):
        missing("LibreOffice (soffice) is not on the PATH")
    with editing(returned / "007.xlsx") as book:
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
    assert "1a H: #" in marks.loc["20260002", "note"]
    with warnings.catch_warnings(action="error", category=ck.InputWarning):
        assert ck.read_shop(saved / f"007.{suffix}") == ck.read_shop(returned / "007.xlsx")


def as_fraction(value):
    near = Fraction(value).limit_denominator(12)
    return f"{near.numerator}/{near.denominator}" if abs(near - value) < 0.0005 else str(value)


@pytest.mark.parametrize("version", [1, 2])
def test_right_answers_typed_in_libreoffice_earn_every_mark(tmp_path, version):
    if not shutil.which("soffice") or subprocess.call([SYSTEM_PYTHON, "-c", "import uno"]):
        missing("LibreOffice with python3-uno is not installed")
    folder = shutil.copytree(STORED / f"homework_format_{version}", tmp_path / "homework")
    answers = answers_of(folder / "keys" / "007.xlsx")
    ways = {
        "fractions": (as_fraction, str, lambda text: in_ranges(text, "-")),
        "commas": (lambda x: f"{x:.3f}".replace(".", ","), "{:_}".format, lambda text: text),
        "percent": (lambda x: f"{x:.1%}", "={}".format, lambda text: text.replace("M", "")),
    }
    jobs = []
    for way, (ratio, count, text) in ways.items():
        write = {float: ratio, int: count, str: text}
        typed = {
            cell: value if str(value).islower() else write[type(value)](value).replace("_", ".")
            for cell, value in answers.items()
        }
        targets = {str(tmp_path / f"{way}.{suffix}"): kind for suffix, kind in FILTERS.items()}
        jobs.append([str(folder / "students" / "007.xlsx"), typed, targets])
    typist = [SYSTEM_PYTHON, Path(__file__).with_name("type_in_libreoffice.py")]
    subprocess.run(typist, input=json.dumps(jobs), text=True, check=True, timeout=300)

    saved = openpyxl.load_workbook(tmp_path / "fractions.xlsx")["Questions"]
    assert any(isinstance(v, int) and v > 40_000 for row in saved.values for v in row), "no day"
    for _, _, targets in jobs:
        for target in targets:
            marks, warned = marked(folder, target)
            assert (marks["total"]["007"], warned) == (40, ""), target
