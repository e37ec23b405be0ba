import shutil

import pytest

import cellkit as ck

from .desk import SECRET, STORED, STUDENTS, solve

collect_ignore = ["type_in_libreoffice.py"]  # it runs on another Python


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    folder = shutil.copytree(STORED / "homework_format_2", tmp_path_factory.mktemp("made") / "a")
    ck.make_homework(STUDENTS, folder, secret=SECRET)
    return folder


@pytest.fixture(scope="session")
def solved(made):
    for student in STUDENTS:
        solve(made, student, made.parent / "solved")
    return made.parent / "solved"


@pytest.fixture
def folder(made, tmp_path):
    """A lecturer's folder that a test may change."""
    return shutil.copytree(made, tmp_path / "homework")


@pytest.fixture
def returned(solved, tmp_path):
    """Every student's workbook with full marks."""
    return shutil.copytree(solved, tmp_path / "returned")
