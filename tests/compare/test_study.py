from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import combinations
from multiprocessing import get_context

import pytest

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
    assert table.loc[(1, "7 × 11"), 2].tolist() == ["523*", "1544"]
    stars = table.map(lambda text: text.endswith("*")).sum(axis=1).groupby("contender").sum()
    assert stars.to_dict() == {"gupta_seifoddini": 20, "weighted": 64}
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


@pytest.mark.parametrize("result", [7, ck.paper.table5()])
def test_a_contender_must_give_a_design_of_its_shop(result):
    with pytest.raises(ck.InputError, match="contender's method"):
        ck.run_study(sizes=SMALL, contenders={"mine": ck.Contender(method=lambda *_: result)})
