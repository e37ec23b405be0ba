"""The console script has one grammar, and `python -m cellkit` keeps its own."""

import sys
import warnings

import pytest

from cellkit import __main__ as command_line


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)

    def call(main, *arguments):
        monkeypatch.setattr(sys, "argv", ["cellkit", *map(str, arguments)])
        main()

    return call


def test_course_copies_the_notebooks(run, tmp_path):
    run(command_line.main, "course", tmp_path)
    assert (tmp_path / "notebooks" / "01_worked_example.ipynb").is_file()


def test_as_a_module_a_commands_name_is_still_a_folder(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(command_line.main_as_module, "app")
    assert (tmp_path / "app" / "data" / "example.csv").is_file()


def test_bad_input_ends_with_its_message(run, tmp_path):
    (tmp_path / "a file").touch()
    with pytest.raises(SystemExit, match="a file"):
        run(command_line.main, "course", tmp_path / "a file")
