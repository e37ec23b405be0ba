"""Reports as an ERP system prints them, with rows and columns that could mislead."""

import pytest

import cellkit as ck

from .test_content import read

ROUTINGS = {"A": ("Saw", "Mill"), "B": ("Lathe", "Mill")}


@pytest.mark.parametrize(
    "line",
    [
        "A,Total",
        "A Total,2",
        "Count,2",
        "Records:,2",
        "Printed by,planner",
        "Routing report,Date:",
        "Part No.,Work Center No.",
        "PART,WORK_CENTER",
    ],
)
def test_a_row_that_is_no_operation_is_left_out(line):
    shop = read(f"Part,Work Center / A,Saw / A,Mill / {line} / B,Lathe / B,Mill")
    assert shop.routings == ROUTINGS
    assert any("(row 4)" in note for note in shop.notes)


def test_two_step_columns_that_disagree_are_asked_about():
    text = "Part,Step,Seq,Machine / A,1,20,Saw / A,2,10,Mill / B,1,10,Lathe / B,2,20,Mill"
    with pytest.raises(ck.InputError) as caught:
        read(text)
    assert caught.value.remedies["order"] == ("Step", "Seq")
    assert read(text, order="Step").routings == ROUTINGS
    assert read(text, order="Seq").routings["A"] == ("Mill", "Saw")


@pytest.mark.parametrize(
    "text",
    [
        "Part,Op,Seq,Machine / A,20,2,Mill / A,10,1,Saw / B,10,3,Lathe / B,20,4,Mill",
        "Part,Seq,Op,Machine / A,0,20,Mill / A,0,10,Saw / B,0,10,Lathe / B,0,20,Mill",
        "Part,Op Code,Step,Machine / A,200,2,Mill / A,700,1,Saw / B,500,1,Lathe / B,200,2,Mill",
    ],
)
def test_a_second_step_column_that_leaves_no_doubt(text):
    assert read(text).routings == ROUTINGS


@pytest.mark.parametrize("title", ["Units per year", "Sales volume", "Demand 2025"])
def test_a_plain_title_of_quantities(title):
    assert read(f"Part,{title},Routing / A,50,Saw > Mill").quantities["A"] == 50


@pytest.mark.parametrize(
    ("title", "argument"), [("Amount", "quantity"), ("Routing Line No", "order")]
)
def test_a_doubtful_column_is_asked_about(title, argument):
    first, second = {"quantity": (5, 5), "order": (2, 1)}[argument]
    with pytest.raises(ck.InputError) as caught:
        read(f"Part,{title},Machine / A,{first},Mill / A,{second},Saw")
    assert caught.value.remedies[argument][0] == title
