"""Notebooks 2 to 4: answers worked out apart from their code, and the claims of their prose."""

import pytest

import cellkit as ck
from cellkit.method.formation import METHODS
from cellkit.teach.lessons.lesson4 import QUESTIONS

from .reading import NOTEBOOKS, read, value


def computed(lesson, expression):
    cells = read(NOTEBOOKS[lesson - 1])
    return value(cells, len(cells) - 1, expression)


def rival(shop, i, j):
    return ck.similarity(shop, "gupta_seifoddini").loc[i, j]


def blend(shop, i, j, weight):
    return rival(shop, i, j) + weight * (
        ck.similarity(shop, "jaccard").loc[i, j] - rival(shop, i, j)
    )


def only(*parts):
    """The volume efficacy of Table 5's cells, in a shop with only these parts."""
    shop = ck.example()
    shop = shop.without(parts=set(shop.parts) - set(parts))
    return ck.evaluate(shop, [[1, 7], [2, 3, 5], [4, 6]]).measures()["volume_efficacy"]


def measure(name):
    return lambda shop, cells: ck.evaluate(shop, cells, assign="machines").measures()[name]


@pytest.mark.parametrize(
    ("key", "answer"),
    [
        ("2.1", ck.sweep_weights(ck.example(), 3, by="moves").best),
        ("2.1", [[1, 2, 3, 7], [4, 6], [5]]),
        ("2.1", 0.1),
        ("2.2", "189/389"),
        ("2.2", 0.1575 / (0.1575 + 0.167)),
        ("3.1", rival),
        ("3.2", "64 cases"),
        ("3.2", "64 of 101"),
        ("3.3", {"A": ["a", "b"], "B": ["c", "d", "c"], "C": ["e", "f"]}),
        ("3.3", ck.Shop.from_routings({1: [1, 2], 2: [3, 4], 3: [5, 6]}, {1: 5, 2: 7, 3: 9})),
        ("3.3", [[1, 2], [3, 4], [5, 6]]),
        ("3.3", {"A": "1-2", "B": "3-4", "C": "5-6"}),
        ("2.3", only("3", "9")),
        ("2.3", "0.60"),
        ("3.4", blend),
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
        ("2.1", "(1, 7) (2, 3, 5) (4, 6)", "Table 5"),
        ("2.1", [[1, 2, 3, 5, 7], [4, 6]], "3 cells, not 2"),
        ("2.1", "0.3", "Table 5"),
        ("2.1", 1934, "machines of each cell"),
        ("2.2", 0.514, "multiplies C"),
        ("3.1", lambda shop, i, j: ck.similarity(shop).loc[i, j], "both sums"),
        ("3.2", 81, "tie"),
        ("3.2", "63%", "How many cases"),
        ("3.2", 20, "Fewer moves"),
        ("3.3", {"A": [1, 2, 3], "B": [4, 5, 6]}, "still do as well"),
        ("3.3", {"A": [1, 2]}, "6 machines"),
        ("2.3", "4/6", "quantity"),
        ("2.3", 0.749, "Machine 7"),
        ("3.4", lambda shop, i, j, weight: blend(shop, i, j, 1 - weight), "multiplies C"),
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
    assert QUESTIONS["4.a"].right(computed(4, "largest")) == 0
    runs = computed(4, "runs")
    outcomes = runs, runs.assign(cells=4), runs.assign(cells=4, efficacy=0.5)
    assert [QUESTIONS["4.b"].right(outcome) for outcome in outcomes] == [2, 1, 0]


def test_the_p_median_finds_the_planted_cells():
    assert computed(4, "median.cells == truth.cells and median.families != truth.families")


@pytest.mark.slow
def test_the_last_table_has_every_method_and_bears_out_the_prose():
    means = computed(4, "means")
    assert {name.split(",")[0] for name in means.index} > {*METHODS, "minimize_exceptions"}
    assert means["moves"].idxmin() == means["largest cell"].idxmax() == "single"
    assert means["efficacy"].idxmax() == means["cells"].idxmax() == "maximize_efficacy"


def test_the_explorer_is_an_answer(example):
    explorer = ck.widgets.Explorer(example, n_cells=3)
    explorer.best.click()
    assert "Table 5" in ck.check("2.1", explorer).hint
    explorer.previous.click()
    assert ck.check("2.1", explorer)


@pytest.mark.slow
def test_notebook_2_shows_what_its_prose_says():
    fewest, tuned, agreement, sweep = computed(2, "fewest, tuned, agreement, sweep")
    assert sorted(fewest.sizes) == [2, 2, 2, 14] and sorted(tuned.best.sizes) == [4, 4, 6, 6]
    assert 0.1 < tuned.best_interval["low"] < tuned.best_interval["high"] < 0.5
    assert agreement.is_monotonic_increasing
    assert sweep.best.cells == ck.paper.table5().cells and sweep.stability < 0.5


@pytest.mark.slow
def test_the_verdict_of_notebook_3_is_what_its_studies_show():
    table, contest, size, lead = computed(3, "table, contest, extra_size, extra_moves")
    against_printed = table / table.loc["as printed"]
    moves = against_printed["moves of GS in an average case"]
    assert moves["density 0.8"] > 10 and 1.7 < moves["density 0.2"] < 2
    assert moves["density 0.15"] == pytest.approx(1, abs=0.05)
    assert table["% better"].round()[["density 0.2", "density 0.15"]].tolist() == [63, 51]
    winners = contest.query("better > worse").index
    assert set(winners) == {"best of three weights", "weight 0.1 alone"}
    assert (size[lead < 0] > 0).mean() > 0.5
    assert (lead[size < 0] > 0).sum() > (lead[size < 0] < 0).sum()


@pytest.mark.slow
def test_ones_own_coefficient_fares_as_notebook_3_says():
    final, duel = computed(3, "final, duel")
    against_rival = final.score("mine").loc["mine"]
    assert against_rival["saving"] > 0 and against_rival["p_value"] < 0.05
    assert duel["p_value"].idxmax() == "mine" and duel["p_value"].max() > 0.05
    ranks = final.ranks()
    assert ranks.index[0] == "weighted, average linkage" and ranks["p_value"].max() < 0.05
