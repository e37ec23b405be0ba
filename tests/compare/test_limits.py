"""A call past a limit is refused before any large table is made."""

import tracemalloc
from itertools import repeat

import pytest

import cellkit as ck


def ring(machines, parts):
    return ck.Shop.from_routings({k: [k % machines, (k + 1) % machines] for k in range(parts)})


CALLS = {
    "repetitions is": lambda _: ck.run_study(10**9),
    "machines is": lambda _: ck.run_study(sizes=[(7, 11), (10**9, 5)]),
    "`sizes` is empty or too long": lambda _: ck.run_study(sizes=repeat((7, 11), 10**5)),
    "weights is past the limit": lambda _: ck.run_study(weights=range(10**9)),
    "Even one repetition": lambda _: ck.run_study(sizes=[(5000, 5000)] * 1000),
    "has 300": lambda _: ck.run_study(sizes=[(300, 300)], contenders={"p": "p_median"}),
    "parts is": lambda _: ck.random_shop(10, 10**9),
    "about 44,400,000 operations": lambda _: ck.random_shop(5000, 40_000),
    "about 11,100,000 operations": lambda _: ck.random_shop(20, 10**7, 0.001),
    "stray is": lambda _: ck.random_shop(5000, 40_000, 0.01, cells=3, stray=2),
    "only 67,000 fit": lambda _: ck.planted_design(5000, 40_000, 0.01, cells=3000),
    "up to 200 machines": lambda shop: ck.form_cells(shop, 3, method="p_median"),
    "method is": lambda shop: ck.form_cells(shop, method="other"),
    "assign is": lambda shop: ck.form_cells(shop, assign="other"),
    "vigilance is": lambda shop: ck.form_cells(shop, method="art1", vigilance=2),
    "sweep's limit": ck.sweep_weights,
    "trials is": lambda shop: ck.pair_stability(shop, trials=10**9),
    "limit of this search is 20,000,000": ck.maximize_efficacy,
    "limit of this search, which is 50,000,000": lambda shop: ck.minimize_exceptions(shop, 5000, 1),
    "time_limit is": lambda shop: ck.minimize_moves(shop, 3, time_limit=-1),
    "3 cells; machines .* apart": lambda shop: ck.minimize_moves(
        shop, 3, apart=[shop.machines[:2000]]
    ),
    "together; .* apart": lambda s: ck.minimize_moves(s, 3, together=[(1, 2)], apart=[(1, 2)]),
}


@pytest.fixture(scope="module")
def largest():
    return ring(5000, 10_001)


@pytest.mark.parametrize("message", CALLS)
def test_the_refusal_comes_before_the_work(largest, message):
    tracemalloc.start()
    try:
        with pytest.raises(ck.InputError, match=message):
            CALLS[message](largest)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * 5000**2, "as much as one table of machines × machines"
