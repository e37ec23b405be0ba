"""Lengths of time, as exports write them."""

import datetime as dt

import pytest

import cellkit as ck

from .test_reading import as_xlsx

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")


def times(*cells):
    rows = "".join(f"\nHub;M{step};{cell}" for step, cell in enumerate(cells))
    return ck.read_shop(f"part;machine;span{rows}".encode(), time="span").times["Hub"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["006:19", "120:00", "0"], (379, 7200, 0)),
        (["0:00:30", "1 day, 2:00:00"], (0.5, 1560)),
        (["PT1H30M", "P1DT30S"], (90, 1440.5)),
        (["1h 30min", "45 min", "1,5 h", "30s"], (90, 45, 90, 0.5)),
        (["2 h", "0", "0.5 h"], (2, 0, 0.5)),
    ],
    ids=str,
)
def test_times_with_their_own_units(cells, expected):
    assert times(*cells) == expected


def test_a_long_time_that_a_workbook_shows_as_a_date():
    rows = [["part", "machine", "span"], ["Hub", "Saw", dt.datetime(1900, 1, 1, 0, 10)]]
    assert ck.read_shop(as_xlsx(rows), time="span").times["Hub"] == (1450,)


@pytest.mark.parametrize("odd", ["12", "2 kg", "1:75", "1.200 h", "1899/12/31 01:49:00"])
def test_the_cell_that_is_unlike_the_others_is_the_one_refused(odd):
    with pytest.raises(ck.InputError, match=r"row 3.*not a length of time"):
        times("006:19", odd)
