"""What is ambiguous or broken is refused with its place; what is doubtful gets a warning."""

import contextlib
import datetime as dt
import random
import warnings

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
        ("part,machine,machine\nA,Saw,Mill", "Rename"),
        ("part,routing\nA,1 2\n\nA,1 3", "rows 2, 4.*'A' has more than one routing"),
        ("part,routing\nA,1 2\n,1 3", "row 3, column A.*part is missing"),
        ("part,routing\nA,1 2\nB,", "row 3, column B.*routing is missing"),
        ("part,routing\nA,1>>2>", "empty step"),
        ("part,routing\nA,4,3,5", "row 2, column C.*double quotes"),
        ("part,routing\nA,Band Saw-Mill", "spaces or at hyphens.*separator="),
        ("part,routing\nA,Lathe 1 Mill 2", "names with spaces"),
        ("part,routing\nA,Saw > Mill\nB,Mill-Saw", "row 3.*not separated by arrows"),
        ('part,routing\nA,"1 2\nB,1 3', "row 2.*quote"),
        ("part,machine\nA,4-3-5\nB,1-2", "looks like a routing"),
        ("part,machine,resource\nA,Saw,Ann\nA,Mill,Ann", "'machine', 'resource'.*machine="),
        ("part,machine,qty\nA,Saw,5\nA,Mill,6", "rows 2, 3, column C.*two quantities, 5 and 6"),
        ("part,machine,qty\nA,Saw,5\nB,Mill,", "row 3.*'B' has no quantity"),
        ("part,machine,qty\nA,Saw,-5", "row 2.*-5"),
        ("part,machine,qty\nA,Saw,inf", "row 2.*not a number"),
        ("part,machine,qty\nA,Saw,5\nB,,5", "row 3, column B.*machine is missing"),
        ("part;machine;qty\nA;Saw;1.200", "1.2 or 1200.*decimal="),
        ("part;machine;qty\nA;Saw;1.5\nB;Saw;2,5", "rows 2, 3.*mixed"),
        ("part,step,machine\nA,1,Saw\nA,1,Mill", "rows 2, 3.*step twice"),
        ("part,step,machine\nA,1,Saw\nA,,Mill", "row 3.*missing"),
        ("part,step,machine\nA,1,Saw\nA,two,Mill", "row 3.*'two'"),
        ("part,route,machine\nA,1,Saw\nA,2,Mill", "rows 2, 3.*more than one routing"),
        ("part,date,machine\nA,01/02/2024,Saw\nA,02/01/2024,Mill", "dayfirst="),
        ("1,0,1,1\n0,2,1,1\n1,1,1,0", "row 2, column B.*'2'"),
        (",P1,P2,P3\nM1,1,1,1\nM2,1,o,1\nM3,1,1,0", "row 3, column C.*'o'"),
        (",P1,P2\nM1,1,0\nM1,0,1", "row 3.*'M1' is there twice"),
        ("3 4\n1 1 2\n2 3", "claims 3 machines"),
        ("2 4\n1 1 2\n2 5", "row 3, column B.*1 to 4"),
        ("2 99999999999\n1 1\n2 1", "limits"),
        ("part,machine\nA,S\0aw", "row 2.*binary"),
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
    with pytest.raises(ck.InputError, match="empty matrix"):
        ck.read_shop(b",P1,P2\nM1,0,0\nM2,0,0", time=True)


def test_a_missing_file(tmp_path):
    with pytest.raises(ck.InputError, match=r"nothing\.csv.*Check the path"):
        ck.read_shop(tmp_path / "nothing.csv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("part,machine\nA,Saw\nA,SAW", "'Saw' and 'SAW'"),
        ("part,machine\nA,#N/A", "Excel error"),
        ("part,machine,Planned Qty\nA,Saw,5", "quantity='Planned Qty'"),
        ("part,machine,SeqInRoute\nA,Saw,5\nA,Mill,3", "order='SeqInRoute'"),
        ("part,machine,qty\nA,Saw,1.200", "1.2 or 1200"),
        ("1,0\n0,1\n1,1", "more machines than parts"),
    ],
)
def test_doubts_get_a_warning(content, message):
    with pytest.warns(ck.InputWarning, match=message) as caught:
        ck.read_shop(content.encode())
    assert caught[0].filename == __file__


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
        with contextlib.suppress(ck.InputError), warnings.catch_warnings(action="ignore"):
            shops += ck.form_cells(ck.read_shop(data)).n_cells > 0
    assert 0 < shops < n_files
