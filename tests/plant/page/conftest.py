import logging

import pytest

from cellkit.widgets import Workbench

from .shops import three_lines


@pytest.fixture
def bench(tmp_path):
    """The Workbench with its advice on the shop of three lines."""
    three_lines().to_csv(tmp_path / "lines.csv")
    return Workbench(tmp_path / "lines.csv")


@pytest.fixture(autouse=True)
def no_fault_of_ours(caplog):
    """The page shows an unexpected error and goes on, so a test must look for one in the log."""
    yield
    records = [*caplog.get_records("setup"), *caplog.get_records("call")]
    assert [record.message for record in records if record.levelno >= logging.ERROR] == []
