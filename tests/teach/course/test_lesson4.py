"""Notebook 4: answers worked out apart from the lesson's code, and the claims of its prose."""

import pytest

import cellkit as ck
from cellkit.method.formation import METHODS
from cellkit.teach.lessons.lesson4 import QUESTIONS

from .reading import NOTEBOOKS, read, value


def computed(name):
    (cells,) = (read(path) for path in NOTEBOOKS if path.name.startswith("04"))
    return value(cells, len(cells) - 1, name)


def measure(name):
    return lambda shop, cells: ck.evaluate(shop, cells, assign="machines").measures()[name]


@pytest.mark.parametrize(
    ("key", "answer"),
    [
        ("4.1", lambda shop, i, j: ck.similarity(shop, "wei_kern").loc[i, j]),
        ("4.2", "3 4 5 6 1 2 7"),
        ("4.2", 3456127),
        ("4.2", ck.form_cells(ck.example(), method="roc").trace.loc[1, "machines"]),
        ("4.3", measure("exceptional_elements")),
    ],
)
def test_right_answers(key, answer):
    assert ck.check(key, answer)


@pytest.mark.parametrize(
    ("key", "answer", "hint"),
    [
        (
            "4.1",
            lambda s, i, j: (len(s.parts) - 1) * s.incidence.loc[[i, j]].all().sum(),
            "neither",
        ),
        ("4.1", lambda *_: 23, "Count the parts"),
        ("4.2", [7, 2, 1, 6, 5, 4, 3], "on top"),
        ("4.2", [3, 4, 5, 6, 7, 1, 2], "only once"),
        ("4.2", [3, 4, 5], "Machine 1 is missing"),
        ("4.2", [1, 2, 3, 4, 5, 6, 7], "first place where two rows differ"),
        ("4.3", measure("exceptional_parts"), "counts parts"),
    ],
)
def test_wrong_answers(key, answer, hint):
    verdict = ck.check(key, answer)
    assert not verdict and hint in verdict.hint


def test_the_predictions_come_out_as_they_are_explained():
    assert QUESTIONS["4.a"].right(computed("largest")) == 0
    runs = computed("runs")
    outcomes = runs, runs.assign(cells=4), runs.assign(cells=4, efficacy=0.5)
    assert [QUESTIONS["4.b"].right(outcome) for outcome in outcomes] == [2, 1, 0]


def test_the_p_median_finds_the_planted_cells():
    assert computed("median.cells == truth.cells and median.families != truth.families")


@pytest.mark.slow
def test_the_last_table_has_every_method_and_bears_out_the_prose():
    means = computed("means")
    assert {name.split(",")[0] for name in means.index} > {*METHODS, "minimize_exceptions"}
    assert means["moves"].idxmin() == means["largest cell"].idxmax() == "single"
    assert means["efficacy"].idxmax() == means["cells"].idxmax() == "maximize_efficacy"
