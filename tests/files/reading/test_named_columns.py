"""Columns that the user names are found on any sheet and in any table."""

from itertools import zip_longest
from pathlib import Path

import pytest

import cellkit as ck

from .test_reading import as_xlsx

NAMED = {"part": "Pièce", "machine": "Poste"}
FRENCH = [
    ["Pièce", "Poste"],
    ["Axe", "Scie"],
    ["Axe", "Tour"],
    ["Bride", "Scie"],
    ["Bride", "Four"],
]
ROUTINGS = {"Axe": ("Scie", "Tour"), "Bride": ("Scie", "Four")}
KNOWN = [["Part", "Machine"], ["Old", "Saw"], ["Old", "Mill"]]
DEMAND = [["Pièce", "Besoin", "Série"], ["Axe", 50, 5], ["Bride", 7, 2]]
GAP = [[None, None]] * 2


def beside(left, right):
    blank = [None] * len(left[0])
    return [[*(one or blank), None, *(other or [])] for one, other in zip_longest(left, right)]


PLACES = {
    "after a sheet with known headers": lambda: as_xlsx(KNOWN, B=FRENCH),
    "after a matrix": lambda: as_xlsx([["", "P1", "P2"], ["M1", 1, 0], ["M2", 0, 1]], B=FRENCH),
    "after a sheet that lists the columns": lambda: as_xlsx(
        [["Colonne", "Sens"], ["Pièce", "la pièce"], ["Poste", "le poste"]], B=FRENCH
    ),
    "under another table": lambda: as_xlsx([*KNOWN, [], *FRENCH]),
    "far down": lambda: as_xlsx([*(["clé", k] for k in range(150)), [], *FRENCH]),
    "on the right": lambda: as_xlsx(beside(KNOWN, FRENCH)),
    "on the right and lower": lambda: as_xlsx(beside(KNOWN, GAP + FRENCH)),
    "on the right and higher": lambda: as_xlsx(beside(GAP + KNOWN, FRENCH)),
}


@pytest.mark.filterwarnings("error::cellkit.InputWarning")
@pytest.mark.parametrize("place", PLACES)
def test_the_named_table_is_read_wherever_it_stands(place):
    assert ck.read_shop(PLACES[place](), **NAMED).routings == ROUTINGS


@pytest.mark.parametrize(
    "sheets",
    [
        {"rows": beside(DEMAND, FRENCH)},
        {"rows": [*FRENCH, [], *DEMAND]},
        {"rows": FRENCH, "B": DEMAND},
        {"rows": FRENCH, "B": beside([["Usine", "Nord"]], DEMAND)},
    ],
    ids=["beside", "below", "another sheet", "a second table on another sheet"],
)
def test_named_quantities_and_lots_may_be_in_another_table(sheets):
    shop = ck.read_shop(as_xlsx(**sheets), quantity="Besoin", lot="Série", **NAMED)
    assert shop.routings == ROUTINGS
    assert (shop.quantities, shop.lots) == ({"Axe": 50, "Bride": 7}, {"Axe": 5, "Bride": 2})


def test_a_misspelt_name_is_looked_up_on_the_sheet_that_has_the_other():
    with pytest.raises(ck.InputError, match=r"sheet 'B' has no column 'Postes'.*machine='Poste'"):
        ck.read_shop(as_xlsx(KNOWN, B=FRENCH), part="Pièce", machine="Postes")


@pytest.mark.parametrize(
    "above",
    [[["Usine", "Nord"], ["Date", "2024-03-01"], []], [["报表", "报表"]], [["Rapport", "Rapport"]]],
)
def test_an_unknown_header_is_found_under_a_preamble(above):
    with pytest.raises(ck.InputError) as caught:
        ck.read_shop(as_xlsx([*above, *FRENCH], B=DEMAND))
    assert caught.value.proposal.arguments == NAMED | {"quantity": "Besoin"}


def test_the_workbook_of_a_plan_gives_its_shop():
    path = Path(__file__).parents[2] / "stored" / "plan_54f0d6b.xlsx"
    assert ck.read_shop(path) == ck.read_shop(path, sheet="Operations")


def test_every_row_is_accounted_for():
    rows = [["Plant 2"], ["part", "machine"], ["A", "Saw"], ["A", None], ["A", "Mill"], ["Total"]]
    shop = ck.read_shop(as_xlsx(rows), skip_blank_machines=True)
    left_out = [note for note in shop.notes if note.startswith("Left out")]
    assert [note[-8:] for note in left_out] == ["(row 1).", "(row 6).", "(row 4)."]


def test_routings_on_a_second_sheet_are_asked_about():
    other = [["Item", "Routing"], ["New", "Saw > Hob"]]
    with pytest.raises(ck.InputError) as caught:
        ck.read_shop(as_xlsx(KNOWN, B=other))
    assert caught.value.remedies["sheet"] == ("Routings", "B")
    assert ck.read_shop(as_xlsx(KNOWN, B=other), sheet="B").parts == ("New",)
    with pytest.raises(ck.InputError, match=r"row 6.*second table of routings"):
        ck.read_shop(as_xlsx([*KNOWN, [], *other]))
