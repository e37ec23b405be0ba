"""Lengths of time, as exports write them."""

import pytest

import cellkit as ck

pytestmark = pytest.mark.filterwarnings("error")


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
        (["1899-12-31 01:49:00", "1900-01-01 00:10:00"], (109, 1450)),
        (["1899-12-30 01:49:00", "1899-12-31 00:10:00"], (109, 1450)),
    ],
    ids=str,
)
def test_times_with_their_own_units(cells, expected):
    assert times(*cells) == expected


def test_one_time_that_became_a_date_is_named():
    with pytest.warns(ck.InputWarning, match="row 3.*1899/12/31 01:49:00.*109 minutes"):
        assert times("006:19", "1899/12/31 01:49:00") == (379, 109)


@pytest.mark.parametrize("odd", ["12", "2 kg", "1:75", "1.200 h", "2012-01-02 10:00"])
def test_the_cell_that_is_unlike_the_others_is_the_one_refused(odd):
    with pytest.raises(ck.InputError, match=r"row 3.*not a length of time"):
        times("006:19", odd)
