"""Times, machine counts and alternative routes, from every layout that can hold them."""

import pytest

import cellkit as ck
from cellkit.files.proposals import trial

from .test_reading import as_xlsx

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")
TIMED = ck.Shop.from_routings(
    {"A": ["Saw", "Mill"], "B": ["Saw"]}, {"A": 10, "B": 4}, times={"A": [1.5, 90], "B": [3]}
)
ROUTES = {"A": (("Saw", "Mill"), ("Laser",)), "B": (("Saw",),)}
PLAIN = [["part", "routing"], ["A", "Saw>Mill"], ["B", "Saw"]]


def read(text, **arguments):
    return ck.read_shop(text.replace(" / ", "\n").encode(), **arguments)


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("part,qty,op,machine,t / A,10,2,Mill,90 / A,10,1,Saw,1.5 / B,4,1,Saw,3", {}),
        ("part;qty;machine;t / A;10;Saw;1,5 min / ;;Mill;90 min / B;4;Saw;3 min", {}),
        ("part,qty,machine,t / A,10,Saw,0:01:30 / ,,Mill,1:30 / B,4,Saw,0:03", {}),
        ("part,qty,machine,t / A,10,Saw,15 / ,,Mill,900 / B,4,Saw,12", {"time_per": "batch"}),
        ("part,qty,routing,t / A,10,Saw-Mill,1.5-90 / B,4,Saw,3", {}),
        ('part,qty,routing,t / A,10,"Saw,Mill","1.5,90" / B,4,Saw,3', {}),
        ("part;qty;routing;t / A;10;Saw>Mill;1,5 90 / B;4;Saw;3", {}),
        ("part,qty,routing / A,10,Saw(1.5)-Mill(90) / B,4,Saw(3)", {"time": None}),
        ("part,qty,routing / A,10,Saw 1.5 min > Mill 90 min / B,4,Saw 3 min", {"time": None}),
        ("part,qty,routing / A,10,Saw/1.5 > Mill/90 / B,4,Saw/3", {"time": True}),
        ("part,qty,op 1,t 1,op 2,t 2 / A,10,Saw,1.5,Mill,90 / B,4,Saw,3,,", {}),
        ("part,qty,op 1,op 2,t / A,10,Saw,Mill,1.5 90 / B,4,Saw,N/A,3", {}),
    ],
)
def test_times(text, arguments):
    shop = read(text, **{"time": "t"} | arguments)
    assert shop == TIMED and shop.loads == {"Saw": 27, "Mill": 900}


def test_a_matrix_of_times_gives_loads():
    shop = read("part,qty,Saw,Mill / A,10,1.5,90 / B,4,3,", time=True)
    assert shop.loads == TIMED.loads and shop.routings is None


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("part,machine,t / A,Saw,soon", {}, "row 2, column C.*not a number"),
        ("part,machine,t / A,Saw,-1", {}, "row 2, column C.*time is -1"),
        ("part,machine,t / A,Saw,5 min / A,Mill,2 kg", {}, "row 3, column C.*2 kg"),
        ("part,machine,t / A,Saw,1 / A,Mill,", {}, "row 3.*time is missing"),
        ("part,routing,t / A,Saw>Mill,1 2 3", {}, "row 2.*routing of 2 steps"),
        ("part,op 1,op 2,op 3,t 1,t 2 / A,Saw,Mill,Saw,1,2", {}, "row 2.*time is missing"),
        ("part,qty,machine,t / A,0,Saw,5 / B,1,Saw,5", {"time_per": "batch"}, "batch of 0"),
        ("part,machine / A,Saw", {}, "no column 't'"),
        ("part,machine / A,Saw", {"time": True}, "shows no times"),
        ("part,machine / A,Saw", {"time_per": "lot"}, "time_per is 'lot'"),
    ],
)
def test_faulty_times(text, arguments, message):
    with pytest.raises(ck.InputError, match=message):
        read(text, **{"time": "t"} | arguments)


@pytest.mark.parametrize(
    ("text", "alternative"),
    [
        ("part,way,op,machine / A,2,1,Laser / A,1,2,Mill / A,1,1,Saw / B,1,1,Saw", "way"),
        ("part,way,machine / A,usual,Saw / ,,Mill / ,rush,Laser / B,usual,Saw", "way"),
        ("part,op,machine / A,1,Saw / A,2,Mill / A,1,Laser / B,1,Saw", True),
        ("part,routing / A,Saw>Mill / ,Laser / B,Saw", True),
        ("part,alternative,routing / A,2,Laser / A,1,Saw>Mill / B,1,Saw", None),
        ("part,way,op 1,op 2 / A,a,Saw,Mill / A,b,Laser, / B,a,Saw,", "way"),
    ],
)
def test_alternatives(text, alternative):
    assert read(text, alternative=alternative).alternatives == ROUTES


def test_lots_as_parts_of_their_own():
    text = "part,lot,machine / A,1,Saw / A,2,Saw / A,1,Mill / A,2,Mill / B,1,Saw"
    with pytest.raises(ck.InputError) as refusal:
        read(text)
    shop = read(text, part=refusal.value.remedies["part"][0])
    assert shop.routings == {"A 1": ("Saw", "Mill"), "A 2": ("Saw", "Mill"), "B 1": ("Saw",)}


def test_counts_from_a_dict_a_sheet_or_a_file():
    table = [["Anlage", "Anzahl"], ["Saw", 2], ["Oven", 0], ["Mill", 1]]
    book = as_xlsx(PLAIN, Park=table)
    for counts in {"Saw": 2}, "Park", as_xlsx(table), b"Saw,2", b"machine,rate,count\nSaw,80,2":
        assert ck.read_shop(book, counts=counts).counts == {"Saw": 2, "Mill": 1}
    with pytest.raises(ck.InputError, match="Did you mean 'Mill'"):
        ck.read_shop(book, counts=b"Saw,2\nMil,3")


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        (b"machine,count\nSaw,1.5", "row 2.*whole number"),
        (b"machine,count\nSaw,2\nSaw,3", "row 3.*listed twice"),
        (b"machine,rate,age\nSaw,80,2", "'rate', 'age'.*'count'"),
        ("Park", "no sheet 'Park'"),
        ("Sheet", "no rows"),
    ],
)
def test_faulty_counts(counts, message):
    with pytest.raises(ck.InputError, match=message):
        ck.read_shop(as_xlsx(PLAIN), counts=counts)


def test_a_trial_shows_how_far_a_file_got():
    seen = trial(b"Teil,machine,qty\nA,Saw,5")
    assert (seen.titles, seen.table.line(0)) == (["Teil", "machine", "qty"], ["A", "Saw", "5"])
    assert "part" in seen.error.remedies
    seen = trial(b"Teil,machine,qty,Run Hrs\nA,Saw,5,1", part="Teil", time="Run Hrs")
    assert seen.roles == {0: "part", 1: "machine", 2: "quantity", 3: "time"}
    assert (seen.layout, seen.time_unit) == ("operations", "hours")
    seen = trial(b"1,0,1\n0,1,1")
    assert (seen.titles, list(seen.table.rows), seen.layout) == (["A", "B", "C"], [1, 2], "matrix")
