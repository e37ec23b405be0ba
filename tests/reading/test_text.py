"""Splitting text into cells, against Python's own csv module."""

import csv
import io
import random

import pytest

import cellkit as ck
from cellkit.reading.formats.cells import split_cells

PLAIN = ["1", "", "ab", " ", "선반", '"a"', '"a""b"', '""']
AWKWARD = ['5" pipe', '"4,3;5\t1"', '"a\nb"', ' "a"', '"a"b']


def filled(rows):
    return {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell}


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("ragged", [False, True])
def test_cells_and_their_rows(delimiter, ragged):
    rng = random.Random(0)
    for _ in range(300):
        width, words = rng.randint(1, 30), PLAIN + AWKWARD * rng.randint(0, 1)
        widths = [0, 0, 1, 2, width] if ragged else [width]
        lines = [rng.choices(words, k=k) for k in rng.choices(widths, k=rng.randint(0, 40))]
        text = "\n".join(map(delimiter.join, [["x"] * width, *lines])) + rng.choice(["", "\n"])

        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        cells = split_cells(text, delimiter, "f", trust_quotes=True).frame
        assert filled(cells.to_numpy()) == filled(rows), text


@pytest.mark.parametrize("rows_after", [0, 3, 50_000])
def test_an_open_quote_is_refused_at_its_row(rows_after):
    with pytest.raises(ck.InputError, match="row 3: a quote mark is never closed"):
        ck.read_shop(b'part,machine\nA,Saw\nA,"Mill' + b"\nB,Saw" * rows_after)
