"""Pair stability on a shop whose answer is known in closed form."""

import pytest

import cellkit as ck

# At weight 0 and two cells, B goes with whichever of A and C it exchanges more with.
SHOP = ck.Shop.from_routings({"AB": ["A", "B"], "BC": ["B", "C"]}, {"AB": 100, "BC": 150})


def test_the_share_is_the_chance_that_one_flow_overtakes_the_other():
    # For u, v uniform on 0.5..1.5, 100u > 150v in a triangle of area ½ × 0.75 × 0.5.
    shares = ck.pair_stability(SHOP, 2, weight=0, error=0.5, trials=1000)
    assert shares.loc["A", "B"] == pytest.approx(0.1875, abs=0.03)
    assert shares.loc["A", "B"] + shares.loc["B", "C"] == pytest.approx(1)
    assert (shares.loc["A", "C"], shares.loc["A", "A"]) == (0, 1)


def test_another_seed_is_another_sample():
    shares = {ck.pair_stability(SHOP, 2, 0, 0.5, 20, seed).loc["A", "B"] for seed in range(5)}
    assert len(shares) > 1


def test_endless_trials_are_refused():
    with pytest.raises(ck.InputError, match="trials"):
        ck.pair_stability(SHOP, trials=10**9)


def test_it_takes_a_coefficient():
    def turned(shop, weight):
        return ck.similarity(shop, weight=1 - weight)

    shares = ck.pair_stability(SHOP, 2, 1, 0.5, 20, coefficient=turned)
    assert shares.equals(ck.pair_stability(SHOP, 2, 0, 0.5, 20))
    fixed = ck.pair_stability(SHOP, 2, error=0.5, trials=20, coefficient="jaccard")
    assert fixed.loc["A", "B"] == 1
