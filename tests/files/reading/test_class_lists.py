"""Class lists as learning platforms export them. All students are synthetic."""

import json
from pathlib import Path

import pytest

import cellkit as ck
from cellkit.files.class_lists import read_class_list

ROSTERS = Path(__file__).parent / "cases" / "classroom" / "rosters"
EXPECTED = json.loads((ROSTERS / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_export_gives_its_students(name):
    column = None
    if name == "id_column_empty.csv":
        with pytest.raises(ck.InputError) as caught:
            read_class_list(ROSTERS / name)
        column = caught.value.remedies["column"][0]
    assert read_class_list(ROSTERS / name, column) == EXPECTED[name]


@pytest.mark.parametrize(
    "text",
    [
        "007\n008",
        "Student ID\n007\n008\n\n2",
        "Name,ID\nSum Learner,007\nB,008\nEnrolled,2",
        "Name,ID,Mark\nA,007,average\nB,008,\nAverage,,3",
        "ID,Name,Role\n007,A,Student\n008,B,Student\n009,C,Teacher\n\nExported 2025-03-01",
        "Student,ID-Nummer\nA,007\nB,008\nStudent Test,009",
        "Student ID\n007\n008\nTotal: 2",
        'Student,ID,SIS User ID\nLearner A,1,007\nLearner B,2,008\n"Student, Test",3,',
        "First name,Last name,ID number\nA,B,007\nTest,Student,009\nC,D,008",
        "Students,\n\nName,ID\nA,007\nNAME,ID\nB,008\n\n2 students,",
    ],
)
def test_only_students_are_read(text):
    assert read_class_list(text.encode()) == ["007", "008"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,ID,Email\nA,007,a@example.org\nB,,b@example.org", "row 3.*column='Email'"),
        ("Kennung\n007\n008", "header or a student.*column='Kennung'"),
        ("Name,ID\nA,2.6E+11", "row 2.*rounded"),
    ],
)
def test_an_unclear_list_is_refused(text, message):
    with pytest.raises(ck.InputError, match=message):
        read_class_list(text.encode())
