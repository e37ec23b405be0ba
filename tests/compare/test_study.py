from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import combinations
from multiprocessing import get_context

import numpy as np
import pytest
from scipy import stats

import cellkit as ck
from cellkit.method.formation import METHODS
from cellkit.method.similarities import COEFFICIENTS

SMALL = [(7, 11), (10, 20)]


def test_one_repetition_has_the_papers_cases():
    results, printed = ck.run_study().results, ck.paper.table7()
    assert list(results) == ["repetition", *printed]
    assert results.iloc[:, 1:5].equals(printed.iloc[:, :4])


def test_results_are_what_form_cells_gives():
    def direct(shop):
        return shop.flow + shop.flow.T

    rivals = {"mine": direct, "complete": ck.Contender("gupta_seifoddini", "complete")}
    study = ck.run_study(2, 0.3, 5, weights=(0.2, 0.7), sizes=SMALL, contenders=rivals)
    for row, largest in zip(study.results.itertuples(), study.largest_cells["mine"], strict=True):
        shop, n = study.shop(row.repetition, row.problem), row.n_cells
        assert row.weighted == min(ck.form_cells(shop, n, w).moves for w in (0.2, 0.7))
        assert row.gupta_seifoddini == ck.form_cells(shop, n, 0, "gupta_seifoddini").moves
        assert row.complete == ck.form_cells(shop, n, 0, "gupta_seifoddini", "complete").moves
        mine = ck.form_cells(shop, n, coefficient=direct)
        assert (row.mine, largest) == (mine.moves, max(mine.sizes))
    again = study.with_contender("again", lambda s, n: ck.form_cells(s, n, 0, direct).moves)
    assert again.score("again", "mine").loc["again", "equal"] == 100


@pytest.mark.slow
def test_an_executor_changes_nothing():
    alone = ck.run_study(3, sizes=SMALL).results
    for pool in ThreadPoolExecutor(2), ProcessPoolExecutor(2, get_context("spawn")):
        with pool:
            assert ck.run_study(3, sizes=SMALL, executor=pool).results.equals(alone)
    assert alone.head(6).equals(ck.run_study(1, sizes=SMALL).results)
    assert not alone.equals(ck.run_study(3, seed=1, sizes=SMALL).results)


def test_the_printed_table():
    printed = ck.Study.printed()
    table, score = printed.table(), printed.score().loc["weighted"]
    assert table.loc[(1, "7 × 11"), 2].tolist() == ["523", "1544"]
    assert table.loc[(4, "9 × 19"), 3].tolist() == ["2925*", "656"] and "*" in table.columns.name
    stars = table.map(lambda text: text.endswith("*")).sum(axis=1).groupby("contender").sum()
    assert stars.to_dict() == {"gupta_seifoddini": 0, "weighted": 20}
    assert score["better"] == pytest.approx(6400 / 101)
    # Had cases been resampled one by one, the interval would be about 19 points wide.
    assert score["better_high"] - score["better_low"] > 24


@pytest.mark.parametrize(
    "arguments",
    [
        {"repetitions": 0},
        {"density": 0},
        {"weights": ()},
        {"weights": 0.5},
        {"sizes": [7, 11]},
        {"sizes": []},
        {"contenders": ["handling"]},
        {"contenders": {"Boctor": "minimize_exceptions"}},
        {"executor": 2},
        {"measure": "efficacy"},
        {"shops": ck.example()},
        {"shops": {}},
        {"shops": {"ours": "routings.csv"}},
        {"shops": {"ours": ck.example()}, "repetitions": 2},
        {"shops": {"ours": ck.example()}, "sizes": SMALL},
        {"n_cells": [2, 8], "shops": {"ours": ck.example()}},
        {"n_cells": {"theirs": 2}, "shops": {"ours": ck.example()}},
        {"n_cells": "3"},
        {"n_cells": []},
        {"measure": "moves", "shops": {"ours": ck.Shop.from_matrix([[1, 0], [0, 1]])}},
    ],
)
def test_refusals_name_the_argument(arguments):
    with pytest.raises(ck.InputError, match=next(iter(arguments))):
        ck.run_study(**arguments)


@pytest.mark.parametrize("seed", range(5))
def test_agreement_matches_counting_pairs(seed):
    truth = ck.planted_design(seed=seed, stray=0.4)
    found = ck.form_cells(truth.shop, 4)
    ours, theirs = ({p for c in d.cells for p in combinations(c, 2)} for d in (truth, found))
    chance = len(ours) * len(theirs) / 66
    expected = (len(ours & theirs) - chance) / ((len(ours) + len(theirs)) / 2 - chance)
    assert ck.agreement(truth, found) == pytest.approx(expected)
    assert ck.agreement(truth, truth) == 1


def test_every_method_and_coefficient_can_take_part():
    def boctor(shop, n_cells):
        return ck.minimize_exceptions(shop, n_cells, len(shop.machines) // 2 + 1, min_size=1)

    names = {name: name for name in (*METHODS, *COEFFICIENTS[1:])}
    study = ck.run_study(sizes=SMALL, contenders=names | {"boctor": ck.Contender(method=boctor)})
    missed = 0
    for case in study.results.to_dict("records"):
        shop, n = study.shop(1, case["problem"]), case["n_cells"]
        assert case["boctor"] == boctor(shop, n).moves
        for name in names:
            try:
                design = ck.form_cells(
                    shop, n, **{"method" if name in METHODS else "coefficient": name}
                )
            except ck.InputError:
                assert name == "art1"
                missed += 1
            else:
                assert case[name] == design.moves
    assert f"art1 missed the cell count in {missed} of" in study.summary()
    assert study.results["weighted"].equals(ck.run_study(sizes=SMALL).results["weighted"])


def test_a_contender_gains_nothing_by_making_fewer_cells():
    lazy = ck.Contender(method=lambda shop, _: ck.evaluate(shop, [shop.machines]))
    study = ck.run_study(sizes=SMALL, contenders={"lazy": lazy, "average": "average"})
    assert study.results["lazy"].equals(study.results["average"])
    assert "lazy missed the cell count in 6 of" in study.summary()


@pytest.mark.parametrize("result", ["7", None, ck.paper.table5()])
def test_a_contender_must_give_a_design_of_its_shop(result):
    with pytest.raises(ck.InputError, match="contender's method"):
        ck.run_study(sizes=SMALL, contenders={"mine": ck.Contender(method=lambda *_: result)})


def test_ones_own_coefficient_is_tried_at_each_weight():
    mine = ck.Contender(lambda shop, weight: ck.similarity(shop, weight=weight), weights=(0.1, 0.9))
    results = ck.run_study(3, weights=(0.1, 0.9), sizes=SMALL, contenders={"mine": mine}).results
    assert results["mine"].tolist() == results["weighted"].tolist()
    untuned = ck.run_study(3, weights=[0.5], sizes=SMALL).results
    assert untuned["weighted"].sum() > results["mine"].sum()


@pytest.fixture(scope="module")
def shops():
    return {f"plant {9 - k}": ck.random_shop(9 + k, 16, 0.25, k) for k in range(8)}


@pytest.mark.parametrize(
    ("measure", "sign"), [("grouping_efficacy", 1), ("voids", -1), ("inter_cell_moves", -1)]
)
def test_ones_own_shops_by_any_measure(shops, measure, sign):
    rivals = {"average": "average", "yule": "yule"}
    study = ck.run_study(shops=shops, n_cells=[2, 3, 4], measure=measure, contenders=rivals)
    results = study.results
    for row in results.itertuples():
        shop = study.shop(problem=row.problem)
        assert shop is shops[row.problem]
        tried = [ck.form_cells(shop, row.n_cells, w).measures()[measure] for w in (0.1, 0.5, 0.9)]
        assert sign * row.weighted == max(sign * value for value in tried)
        assert row.average == ck.form_cells(shop, row.n_cells, method="average").measures()[measure]

    lead = sign * (results["average"] - results["yule"])
    score = study.score("average", "yule").loc["average"]
    assert score["better"] == pytest.approx(100 * (lead > 0).mean())
    assert score["saving"] == pytest.approx(100 * lead.sum() / results["yule"].sum())
    by_problem = lead.groupby(results["problem"]).mean()
    assert score["p_value"] == pytest.approx(stats.wilcoxon(by_problem).pvalue)

    means = results.groupby("problem")[[*study.contenders]].mean()
    ranks = study.ranks()
    expected = stats.rankdata(-sign * means, axis=1).mean(axis=0)
    assert ranks["mean_rank"][means.columns].tolist() == pytest.approx(expected)
    assert np.allclose(ranks["p_value"], stats.friedmanchisquare(*means.to_numpy().T).pvalue)
    assert ranks["mean_rank"].is_monotonic_increasing and "Friedman" in study.summary()

    table = study.table(first="average", second="yule")
    assert list(table.index.unique("problem")) == list(shops)
    assert table.map(lambda text: "*" in text).to_numpy().sum() == (lead < 0).sum()


def test_an_added_contender_follows_the_studys_measure(shops):
    def efficacy(shop, n_cells):
        return ck.form_cells(shop, n_cells, method="average").efficacy

    counts = {name: 2 + k % 2 for k, name in enumerate(shops)}
    study = ck.run_study(shops=shops, n_cells=counts, measure="grouping_efficacy")
    assert study.results["n_cells"].tolist() == list(counts.values())
    study = study.with_contender("number", efficacy).with_contender("perfect", lambda *_: 1)
    study = study.with_contender("design", lambda s, n: ck.form_cells(s, n, method="average"))
    assert study.score("perfect", "number").loc["perfect", "better"] == 100
    assert study.score("design", "number").loc["design", ["equal", "p_value"]].tolist() == [100, 1]
    with pytest.raises(ck.InputError, match="measure='grouping_efficacy'"):
        ck.run_study(shops=shops).with_contender("number", efficacy)


def test_matrices_on_which_all_tie_give_no_evidence(example):
    shops = {"matrix": ck.Shop.from_matrix(example.incidence)}
    study = ck.run_study(shops=shops, measure="grouping_efficacy", contenders={"J": "jaccard"})
    assert study.ranks()[["mean_rank", "p_value"]].to_numpy().tolist() == [[2, 1]] * 3
    assert "100%" in study.summary()
