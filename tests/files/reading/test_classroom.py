"""One matrix, with every combination of captions and working that a blackboard may have."""

import itertools
import random

import pytest

import cellkit as ck
from tests.conftest import seeds

from .test_reading import as_text, as_xlsx

MACHINES = ["1 2 3 4 5", "M1 M2 M3 M4 M5", "Saw Lathe Mill Drill Hone", "A B C D E", "V W X Y Z"]
PARTS = ["1 2 3 4 5 6 7", "P1 P2 P3 P4 P5 P6 P7", "11 12 13 14 15 16 17", "a b c d e f g"]


def printed(seed):
    """The rows of a file, and the shop that they hold."""
    rng = random.Random(seed)
    machines, parts = rng.choice(MACHINES).split(), rng.choice(PARTS).split()
    if machines[0] == "A" and parts[0] == "a":
        parts = PARTS[1].split()
    visits = {part: rng.sample(machines, rng.randint(1, 3)) for part in parts}
    shop = ck.Shop.from_matrix(ck.Shop.from_routings(visits, machines=machines).incidence)
    frame = shop.incidence.loc[rng.sample(machines, 5), rng.sample(parts, 7)]
    side, top = rng.choice(
        [("Machines", "Parts"), ("Machine", "Component"), ("m/c (i)", "Part (j)")]
    )
    is_turned = rng.random() < 0.3
    if is_turned:
        frame, side, top = frame.T, top, side
    one, zero = rng.choice([(1, 0), (1, ""), ("x", ""), (1, "-")])
    ones = frame.to_numpy()
    n_rows, width = ones.shape
    captions = rng.choice(["corner", "both", "outside", "above", *["none"] * (not is_turned)])
    corner = {"corner": side, "both": f"{side} \\ {top}"[:18].rstrip("(")}.get(captions, "")
    rows = [[corner, *frame.columns]]
    rows += [[name, *(one if cell else zero for cell in line)] for name, line in frame.iterrows()]

    weights = [2**k for k in reversed(range(width))]
    scores = (ones @ weights).tolist()
    working = {
        "Score": scores,
        "Decimal equivalent": scores,
        "Rank": [sorted(scores)[::-1].index(score) + 1 for score in scores],
        "Total": ones.sum(axis=1).tolist(),
    }
    for title in rng.sample(list(working), rng.randint(0, 2)):
        for row, value in zip(rows, [title, *working[title]], strict=True):
            row.append(value)
    if rng.random() < 0.3:
        rows.append(rng.choice([["Weight", *weights], ["Sum", *ones.sum(axis=0).tolist()]]))
    n_above = 0
    if rng.random() < 0.3:
        rows.insert(rng.randint(0, 1), [rng.choice(["Weight", "Binary weight", ""]), *weights])
        n_above = 1
    if captions in ("outside", "above"):
        rows.insert(0, [""] * rng.randint(1, 3) + [top])
    if captions == "outside":
        at = 2 + n_above + rng.randrange(n_rows)
        rows = [[side if number == at else "", *row] for number, row in enumerate(rows)]
    if rng.random() < 0.3:
        rows = [["Table 2. Machine-part incidence matrix"], [], *rows, [], ["Source: made up"]]
    return rows, shop


@pytest.mark.parametrize("batch", seeds(1, 10))
def test_a_matrix_reads_as_it_is_printed(batch):
    for seed in range(60 * batch, 60 * (batch + 1)):
        rows, shop = printed(seed)
        data = as_xlsx(rows) if seed % 10 == 0 else as_text(rows, ",;\t"[seed % 3])
        assert ck.read_shop(data) == shop, rows


@pytest.mark.parametrize("gap", [" ", "   ", "\t", ","])
@pytest.mark.parametrize("parts", ["P1 P2 P3", "1 2 3"])
def test_a_header_with_no_corner(parts, gap):
    text = f"{parts}\nM1 1 0 1\nM2 0 1 1".replace(" ", gap)
    shop = ck.read_shop(text.encode())
    assert (shop.machines, shop.parts) == (("M1", "M2"), tuple(parts.split()))
    assert shop.incidence.to_numpy().tolist() == [[1, 0, 1], [0, 1, 1]]


@pytest.mark.parametrize(
    "text",
    [
        ",2^2,2^1,2^0\n,1,2,3\nA,1,0,1\nB,0,1,1",
        ",,1,2,3\n2¹,A,1,0,1\n2⁰,B,0,1,1",
        "Machines →,A,B\nParts ↓\n1,1,0\n2,0,1\n3,1,1",
    ],
)
def test_powers_and_arrows_around_a_matrix(text):
    shop = ck.read_shop(text.encode())
    assert (shop.machines, shop.parts) == (("A", "B"), ("1", "2", "3"))
    assert shop.incidence.to_numpy().tolist() == [[1, 0, 1], [0, 1, 1]]


def test_a_caption_with_a_letter_in_each_row():
    rows = [[letter, at, at % 2, 1 - at % 2] for at, letter in enumerate("MACHINE", 1)]
    shop = ck.read_shop(as_text([["", "", "P1", "P2"], *rows]))
    assert shop.machines == tuple("1234567")


@pytest.mark.parametrize(
    "text",
    [
        "Gear,Hub,Pin,Rod,\n1,0,1,0,Saw\n0,1,1,0,Mill\n1,0,0,1,Drill",
        "Saw,1,0,1,0\nMill,0,1,1,0\nDrill,1,0,0,1\n,Gear,Hub,Pin,Rod",
        "1,0,1,0,Saw\n0,1,1,0,Mill\n1,0,0,1,Drill\nGear,Hub,Pin,Rod,",
        ",Gear,Hub,Pin,Rod,\nSaw,1,0,1,0,old\nMill,0,1,1,0,new\nDrill,1,0,0,1,leased",
    ],
)
def test_names_to_the_right_or_below_serve_where_there_are_no_others(text):
    plain = ",Gear,Hub,Pin,Rod\nSaw,1,0,1,0\nMill,0,1,1,0\nDrill,1,0,0,1"
    assert ck.read_shop(text.encode()) == ck.read_shop(plain.encode())


@pytest.mark.parametrize("stray", ["#N/A", "#DIV/0!", "?", "(1)", "1*", "l", "n/a"])
@pytest.mark.parametrize("zero", ["0", ""])
@pytest.mark.parametrize("prefixes", [("M", "P"), ("", "")])
def test_a_stray_value_anywhere_is_refused_and_never_cuts_the_matrix_short(stray, zero, prefixes):
    machine, part = prefixes
    ones = ["1101", "0010", "1110"]
    for row, column in itertools.product(range(3), range(4)):
        cells = [[mark.replace("0", zero) for mark in line] for line in ones]
        cells[row][column] = stray
        header = ["Machine", *(f"{part}{number}" for number in range(1, 5))]
        lines = [[f"{machine}{number}", *line] for number, line in enumerate(cells, 1)]
        with pytest.raises(ck.InputError):
            ck.read_shop("\n".join(map(",".join, [header, *lines])).encode())


@pytest.mark.parametrize("stray", ["?", "TBD", "see note 3"])
def test_a_stray_value_in_a_matrix_of_steps_is_refused(stray):
    text = f"Machine,Gear,Hub,Pin\nSaw,1,2,1\nMill,2,1,2\nDrill,3,{stray},3"
    with pytest.raises(ck.InputError, match="row 4, column C"):
        ck.read_shop(text.encode())


def test_a_legend_straight_under_the_marks_is_left_out():
    plain = "Machine,Gear,Hub,Pin\nSaw,1,0,1\nMill,0,1,1\nDrill,1,1,0"
    with_legend = plain + "\n,1,= the part visits the machine,"
    assert ck.read_shop(with_legend.encode()) == ck.read_shop(plain.encode())
