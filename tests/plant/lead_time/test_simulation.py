"""The formulas against Ciw, a simulator that shares no code with them."""

import pytest

import cellkit as ck

from .twin import jobs_of, period_for, period_for_plan, random_timed_shop, simulated_mean

WITHIN = 0.08


def test_a_moderately_loaded_shop_agrees_with_a_simulation():
    shop = random_timed_shop(0)
    period = period_for(shop, 0.6)
    simulated = simulated_mean(jobs_of(shop, period), shop.counts, 6_000, seed=0)
    assert ck.lead_time(shop, period).mean == pytest.approx(simulated, rel=WITHIN)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "utilization", "variability", "lots"),
    [(1, 0.7, 0, 20_000), (2, 0.75, 2, 60_000), (3, 0.85, 0.5, 100_000), (4, 0.85, 1, 100_000)],
)
def test_busy_shops_agree_with_a_simulation(seed, utilization, variability, lots):
    shop = random_timed_shop(seed)
    period = period_for(shop, utilization)
    simulated = simulated_mean(jobs_of(shop, period), shop.counts, lots, seed, variability)
    estimate = ck.lead_time(shop, period, variability=variability).mean
    assert estimate == pytest.approx(simulated, rel=WITHIN)


@pytest.mark.slow
def test_a_plan_that_divides_its_types_agrees_with_a_simulation():
    plan = ck.plan_cells(random_timed_shop(5), 2, progress=False)
    assert not plan.stations["machine"].is_unique
    period = period_for_plan(plan, 0.8)
    cell_of = plan.operations.set_index(["part", "step"])["cell"]
    machines = plan.stations.set_index(["cell", "machine"])["count"].to_dict()
    simulated = simulated_mean(jobs_of(plan.shop, period, cell_of), machines, 60_000, seed=5)
    assert ck.lead_time(plan, period).mean == pytest.approx(simulated, rel=WITHIN)
