import pytest

from cellkit.widgets import Workbench

from .using import three_lines


@pytest.fixture
def bench(tmp_path):
    """The Workbench with its advice on the shop of three lines."""
    three_lines().to_csv(tmp_path / "lines.csv")
    return Workbench(tmp_path / "lines.csv")
