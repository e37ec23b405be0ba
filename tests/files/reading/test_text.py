"""Splitting text into cells, against Python's own csv module."""

import csv
import io
import random

import pytest

import cellkit as ck
from cellkit.files.opening import open_book

PLAIN = ["1", "", "ab", " ", "선반", '"a"', '"a""b"', '""']
AWKWARD = ['5" pipe', '"4,3;5\t1"', '"a\nb"', ' "a"', '"a"b']


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("ragged", [False, True])
def test_cells_and_their_rows(delimiter, ragged):
    rng = random.Random(0)
    for _ in range(30):
        width, words = rng.randint(4, 30), PLAIN + AWKWARD * rng.randint(0, 1)
        widths = [0, 0, 1, 2, width] if ragged else [width]
        lines = [rng.choices(words, k=k) for k in rng.choices(widths, k=rng.randint(0, 40))]
        text = "\n".join(map(delimiter.join, [["x"] * width] * 40 + lines))

        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        expected = {number: row for number, row in enumerate(rows, 1) if any(row)}
        grid = open_book(text.encode()).grid(0)
        assert list(grid.rows) == list(expected), text
        for at, row in enumerate(expected.values()):
            assert grid.line(at) == row + [""] * (width - len(row)), text


@pytest.mark.parametrize("rows_after", [0, 3, 50_000])
def test_an_open_quote_is_refused_at_its_row(rows_after):
    with pytest.raises(ck.InputError, match="row 3: a quote mark is never closed"):
        ck.read_shop(b'part,machine\nA,Saw\nA,"Mill' + b"\nB,Saw" * rows_after)


def with_notes(notes, delimiter):
    rows = [["Hub", note, f"M{step}"] for step, note in enumerate(notes)]
    rows = [["part", "note", "machine"], *rows, ["Pin", "cut", "M0"]]
    return "\n".join(map(delimiter.join, rows)).encode()


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "notes",
    [
        ['"U profile', "face", 'drill 1/2"'],
        ['"U profile', '1/2" drill', "face"],
        ['"U profile', "face", '"quoted"'],
    ],
    ids=["closed at the end", "closed inside", "closed by a proper quote"],
)
def test_rows_between_stray_quotes_are_not_lost(notes, delimiter):
    with pytest.raises(ck.InputError, match="row 2, column B: a stray quote"):
        ck.read_shop(with_notes(notes, delimiter))


@pytest.mark.filterwarnings("error::cellkit.InputWarning")
@pytest.mark.parametrize("note", ['"cut\nwash"', '"cut, deburr\nwash, dry"', '"a,b,c\n\nd"'])
def test_a_true_cell_of_several_lines_stays_one_cell(note):
    shop = ck.read_shop(with_notes([note, "face"], ","))
    assert shop.routings == {"Hub": ("M0", "M1"), "Pin": ("M0",)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "opening",
    [
        "MIME-Version: 1.0\nContent-Type: multipart/related",
        "From: <Saved by a browser>\nSubject: Routes\nMIME-Version: 1.0",
        "\n<style>td {}</style><table>",
        "<html>",
    ],
)
def test_a_web_page_is_called_one(opening, encoding):
    with pytest.raises(ck.InputError, match="web page"):
        ck.read_shop(f"{opening}\n<td>part</td><td>machine</td>".encode(encoding))


def test_comments_above_a_benchmark_list_are_no_header():
    comments = "# A synthetic problem, 2 by 3\n# machines parts\n# machine part part ...\n\n"
    shop = ck.read_shop(f"{comments}2 3\n1 1 3\n2 2 3\n".encode())
    assert shop.incidence.to_numpy().tolist() == [[1, 0, 1], [0, 1, 1]]


def test_a_ditto_mark_is_not_taken_for_a_part():
    with pytest.raises(ck.InputError, match=r"row 3.*ditto"):
        ck.read_shop("part,machine\nGear,Saw\n〃,Mill\nAxle,Saw\n".encode())


def test_times_of_day_without_dates_are_asked_about():
    log = b"part,machine,time\nGear,Mill,14:05\nGear,Saw,08:30\nAxle,Saw,09:10\nAxle,Oven,11:00\n"
    with pytest.raises(ck.InputError, match="order="):
        ck.read_shop(log)
    assert ck.read_shop(log, order="time").routings["Gear"] == ("Saw", "Mill")
