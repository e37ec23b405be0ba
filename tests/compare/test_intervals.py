"""The study's scores and intervals, against sums and a bootstrap made the plain way."""

import random

import numpy as np
import pytest

import cellkit as ck


@pytest.fixture(scope="module", params=[(1, 3), (20, 2)], ids=["3 problems", "40 problems"])
def study(request):
    repetitions, problems = request.param
    return ck.run_study(repetitions, seed=4, sizes=[(8, 12), (12, 15), (16, 20)][:problems])


def shares(cases):
    """Percent better, equal, worse and saved, from pairs of our moves and theirs."""
    ours, theirs = np.array(cases).T
    counts = (ours < theirs).mean(), (ours == theirs).mean(), (ours > theirs).mean()
    return 100 * np.array([*counts, 1 - ours.sum() / theirs.sum()])


def test_the_score_is_the_plain_count(study):
    score = study.score().loc["weighted", ["better", "equal", "worse", "saving"]]
    assert score.tolist() == pytest.approx(shares(study.results[["weighted", "gupta_seifoddini"]]))


def test_the_intervals_hold_95_percent_of_resampled_problems(study):
    rng, score = random.Random(1), study.score().loc["weighted"]
    groups = study.results.groupby(["repetition", "problem"])[["weighted", "gupta_seifoddini"]]
    problems = [cases.to_numpy() for _, cases in groups]
    draws = [shares(np.vstack(rng.choices(problems, k=len(problems)))) for _ in range(6000)]
    for name, values in ("better", np.array(draws)[:, 0]), ("saving", np.array(draws)[:, 3]):
        low, high = score[f"{name}_low"], score[f"{name}_high"]
        for inner, outer in (
            (values < low - 1e-9, values <= low + 1e-9),
            (
                values > high + 1e-9,
                values >= high - 1e-9,
            ),
        ):
            assert inner.mean() < 0.038 and outer.mean() > 0.014
