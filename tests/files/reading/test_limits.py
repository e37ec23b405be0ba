"""Every limit is met with an InputError, before the memory is spent."""

import io
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.files import opening

from .test_reading import as_xlsx

# Rows of a matrix with 2,000 columns.
DENSE_ROW = ",".join("10" * 1000) + "\n"
SPARSE_ROW = ",".join("1000000000" * 200) + "\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "2 10000000\n1 1 2\n2 3", "limits"),
        (lambda: "part,machine" + "\nA,B" * 2_001_000, "2,000,000 rows"),
        (lambda: ("1," + "," * 6000 + "\n") * 6000, "5,000 machines"),
        (lambda: SPARSE_ROW * 6000, "rows='parts'"),
        (lambda: "part,machine" + ",x" * 5000 + "\nA,B" * 100_000, "50,000,000 cells"),
        (lambda: "part,machine" + "".join(f"\nA,M{k}" for k in range(5001)), "5,001 machines"),
    ],
)
def test_a_file_past_a_limit(content, message):
    data = content().encode()
    tracemalloc.start()
    try:
        with pytest.raises(ck.InputError, match=message):
            ck.read_shop(data)
        # A matrix that could lie the other way round is within the limits, so it is parsed.
        most = 500e6 if "rows=" in message else 150e6
        assert tracemalloc.get_traced_memory()[1] < most
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_a_matrix_with_too_many_operations_is_not_asked_which_way_it_lies():
    with pytest.raises(ck.InputError, match="2,000,000 rows or operations"):
        ck.read_shop((DENSE_ROW * 6000).encode())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ck.Shop.from_routings({"A": range(10**9)}), "1,000,000,000 operations"),
        (lambda: ck.Shop.from_routings({"A": [1]}, machines=range(10**9)), "limit is 5,000"),
        (lambda: ck.Shop.from_matrix(np.ones((5000, 2001), bool)), "10,005,000 operations"),
        (lambda: ck.Shop.from_matrix(np.zeros((6000, 2000), bool)), "6,000 machines"),
        (
            lambda: ck.read_shop(pd.DataFrame(np.eye(6000, 400, dtype=int)), rows="machines"),
            "6,000 machines",
        ),
        (lambda: ck.example().without(parts=range(10**9)), "limit of 10,000,000"),
    ],
)
def test_a_shop_in_code_past_a_limit(call, message):
    with pytest.raises(ck.InputError, match=message):
        call()


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_smaller_limits_than_the_real_ones(limit, monkeypatch):
    monkeypatch.setattr(opening, limit, 100)
    with pytest.raises(ck.InputError, match="limit"):
        ck.read_shop(b"part,routing\n" + b"A,Saw\n" * 400)


def test_a_workbook_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(opening, "MAX_UNPACKED", 10**6)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2 * 10**6)
    with pytest.raises(ck.InputError, match="limit of 1 MB"):
        ck.read_shop(data)


@pytest.mark.slow
def test_a_stray_cell_in_the_far_corner_of_a_sheet():
    def edit(sheet):
        sheet["XFD2"], sheet["A1048576"], sheet["B1048576"] = "stray", "B", "Mill"

    assert ck.read_shop(as_xlsx([["part", "machine"], ["A", "Saw"]], edit)).parts == ("A", "B")


def test_a_very_long_name():
    assert len(ck.read_shop(b"part,machine\nA," + b"B" * 100_000).machines[0]) == 100_000
