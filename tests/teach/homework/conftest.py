import shutil

import pytest

import cellkit as ck

from .desk import SECRET, STUDENTS


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    ck.make_homework(STUDENTS, folder, secret=SECRET)
    return folder


@pytest.fixture
def folder(made, tmp_path):
    """A lecturer's folder that a test may change."""
    return shutil.copytree(made, tmp_path / "homework")


@pytest.fixture
def returned(made, tmp_path):
    """Every student's workbook with full marks."""
    return shutil.copytree(made / "keys", tmp_path / "returned")
