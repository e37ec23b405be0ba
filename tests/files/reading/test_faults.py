"""What is ambiguous or broken is refused with its place."""

import contextlib
import datetime as dt
import random

import pytest

import cellkit as ck

from .test_reading import LAYOUTS, as_text, as_xlsx


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("part,routing\n", "no rows"),
        ("Teil,Maschine\nA,Saw", "'Teil', 'Maschine'.*part=.*machine="),
        ("a,b,c\n1,10,4\n1,20,3\n2,10,7", "'a', 'b', 'c'"),
        ("part,routing\nA,1-2\nB,01/02/2003", r"row 3, column B \('routing'\).*date.*Text"),
        ("part,routing\nA,1-2\nB,2003-01-02", "row 3.*date"),
        ("part,routing\nA,1-2\nB,3-Apr", "row 3.*date"),
        ("part,routing\nA,1-2-20-4\nB,1/2/03", "row 3.*date"),
        ("part,routing\nA,1-2\nB,02-01-03", "row 3.*date"),
        ("part,routing\nA,1-2\nB,37623", "row 3.*date"),
        ("part,machine,machine\nA,Saw,Mill", r"'machine', 'machine\.1'"),
        ("part,routing\nA,1 2\n\nA,1 3", "rows 2, 4.*more than one routing"),
        ("part,routing\nA,1 2\n,1 3", "row 3, column A.*part is missing"),
        ("part,routing\nA,1 2\nB,", "row 3, column B.*routing is missing"),
        ("part,routing\nA,1>>2>", "empty step"),
        ("part,routing\nA,4,3,5", "row 2, column C.*double quotes"),
        ("part,routing\nA,Band Saw-Mill", "spaces or at hyphens.*separator="),
        ("part,routing\nA,Band Saw\nB,Drill Press", "one machine or two.*separator="),
        ("part,machine\nA,#N/A", "row 2, column B.*Excel error"),
        ("part,machine,qty\nA,Saw,1.200", "1.2 or 1200"),
        ("part,machine,qty\nA,Saw,0\nB,Saw,0", "every quantity is 0.*quantity=False"),
        ("1,0\n0,1\n1,1", "more machines than parts.*rows='parts'"),
        (",A,B\n1,1,0\n2,0,1\n3,1,1", "more machines than parts.*rows='parts'"),
        ("Order,Customer,Item,Qty\n1,North,Hub,5\n2,South,Pin,7", "No column looks like a machine"),
        ("part,routing\nA,Saw > Mill\nB,Mill-Saw", "row 3.*not separated"),
        ('part,routing\nA,"1 2\nB,1 3', "row 2.*quote"),
        ("part,machine\nA,4-3-5\nB,1-2", "looks like a routing"),
        ("part,machine,resource\nA,Saw,Ann\nA,Mill,Ann", "'machine', 'resource'.*machine="),
        ("part,machine,qty\nA,Saw,5\nA,Mill,6", "rows 2, 3, column C.*more than one quantity"),
        ("part,machine,qty\nA,Saw,5\nB,Mill,", "row 3.*quantity is missing"),
        ("part,machine,qty\nA,Saw,-5", "row 2.*-5"),
        ("part,machine,qty\nA,Saw,inf", "row 2.*not a number"),
        ("part,machine,qty\nA,Saw,5\nB,,5", "row 3, column B.*machine is missing"),
        ("part;machine;qty\nA;Saw;1.200", "1.2 or 1200.*decimal="),
        ("part;machine;qty\nA;Saw;1.5\nB;Saw;2,5", "row 3.*mixed"),
        ("part,step,machine\nA,1,Saw\nA,1,Mill", "rows 2, 3.*step twice"),
        ("part,step,machine\nA,1,Saw\nA,,Mill", "row 3.*missing"),
        ("part,step,machine\nA,1,Saw\nA,two,Mill", "row 3.*'two'"),
        ("part,route,machine\nA,1,Saw\nA,2,Mill", "rows 2, 3.*more than one routing"),
        ("part,date,machine\nA,01/02/2024,Saw\nA,02/01/2024,Mill", "dayfirst="),
        ("1,0,1,1\n0,2,1,1\n1,1,1,0", "row 2, column B.*not a mark"),
        (",P1,P2,P3\nM1,1,1,1\nM2,1,o,1\nM3,1,1,0", "row 3, column C.*'o'"),
        (",P1,P2\nM1,1,0\nM1,0,1", "row 3.*'M1'.*twice"),
        ("3 4\n1 1 2\n2 3", "claims 3 machines"),
        ("2 4\n1 1 2\n2 5", "too large"),
        ("2 99999999999\n1 1\n2 2", "limits"),
        ("part,machine\nA,S\0aw", "binary"),
        ("part,machine\nA,Токарный".encode("cp1251"), "row 2.*encoding="),
        (b"\x89PNG\r\n", "a picture"),
        (b"\xd0\xcf\x11\xe0 old", "damaged"),
        (as_xlsx([["part", "machine"], ["A", "Saw"]])[:900], "damaged"),
        (as_xlsx([["part", "routing"], ["A", dt.datetime(2003, 1, 2)]]), "row 2, column B.*date"),
        (as_xlsx([["part", "routing"], ["A", 4.3]]), "number 4.3"),
        (as_xlsx([["part", "machine"], ["A", "#REF!"]]), "row 2, column B.*#REF!"),
        (as_xlsx([["part", "machine"], ["A", 1], ["=A2", 2]]), "row 3.*no saved result"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "bytes",
)
def test_faults_are_named(content, message):
    with pytest.raises(ck.InputError, match=message):
        ck.read_shop(content.encode() if isinstance(content, str) else content)


def test_each_remedy_works():
    def read(content, **arguments):
        return ck.read_shop(content.encode("cp1251"), **arguments)

    assert read("Teil,Maschine\nA,Saw", part="teil", machine="Maschine").machines == ("Saw",)
    assert read("part,routing\nA,Band Saw-Mill", separator="-").machines == ("Band Saw", "Mill")
    assert read("part;machine;qty\nA;Saw;1.200", decimal=",").quantities["A"] == 1200
    assert read("part,machine\nA,Токарный", encoding="cp1251").machines == ("Токарный",)
    dates = "part,date,machine\nA,01/02/2024,Saw\nA,02/01/2024,Mill"
    assert read(dates, dayfirst=True).routings["A"] == ("Mill", "Saw")
    assert read(dates, dayfirst=False) == read(dates, order=False)
    assert read("part,route,machine\nA,1,Saw\nA,2,Mill", routing=False).n_operations == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"part": "Teil"}, "no column 'Teil'.*'part', 'machine'"),
        ({"quantity": "Menge"}, "no column 'Menge'"),
        ({"order": "Nr"}, "no column 'Nr'"),
        ({"sheet": "Plan"}, "no sheet 'Plan'"),
        ({"machine": "machine", "routing": "part"}, "both given"),
        ({"part": "part", "machine": "part"}, "different column"),
        ({"part": True}, "part is True"),
        ({"rows": "columns"}, "rows is 'columns'"),
    ],
)
def test_wrong_arguments(arguments, message):
    with pytest.raises(ck.InputError, match=message):
        ck.read_shop(b"part,machine\nA,Saw", **arguments)


def test_a_matrix_with_no_marks():
    with pytest.raises(ck.InputError, match="empty"):
        ck.read_shop(b",P1,P2\nM1,0,0\nM2,0,0", time=True)


def test_a_missing_file(tmp_path):
    with pytest.raises(ck.InputError, match=r"nothing\.csv.*Check the path"):
        ck.read_shop(tmp_path / "nothing.csv")


def test_what_is_plain_is_taken():
    data = b"part,machine,SeqInRoute,Planned Qty\nA,Saw,5,7\na,Mill,3,7\nB,SAW,1,2\nC,Saw,1,2"
    routings = {"A": ["Mill", "Saw"], "B": ["Saw"], "C": ["Saw"]}
    assert ck.read_shop(data) == ck.Shop.from_routings(routings, {"A": 7, "B": 2, "C": 2})
    assert ck.read_shop(data, verbatim=True).machines == ("Mill", "SAW", "Saw")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("n_files", [40, pytest.param(300, marks=pytest.mark.slow)])
def test_a_mangled_file_raises_nothing_but_input_errors(layout, n_files):
    rng = random.Random(layout)
    shops = 0
    for _ in range(n_files):
        data = bytearray(as_text(LAYOUTS[layout][1]))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 9, 99])] = rng.choices(
                b',;\n" -10x\xff', k=rng.randint(0, 2)
            )
        with contextlib.suppress(ck.InputError):
            shops += ck.form_cells(ck.read_shop(data)).n_cells > 0
    assert 0 < shops < n_files
