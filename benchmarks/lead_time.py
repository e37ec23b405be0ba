"""Lead times: speed on the sample export, and agreement with Ciw on synthetic shops.

Run it as `python benchmarks/lead_time.py`. It needs Ciw, which the test extra installs.
"""

import statistics
import sys
from pathlib import Path

from common import SHARED, header, row, timed

import cellkit as ck

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.plant.lead_time.twin import jobs_of, period_for, random_timed_shop, simulated_mean

UTILIZATION = 0.85  # of the export's busiest machine
LOTS = 20_000  # simulated for the export
# A busy queue's mean settles slowly, and one run can be several percent off. So we take several.
RUNS = 4
LOTS_IN_A_RUN = 100_000


def speed() -> None:
    shop = ck.read_shop(
        SHARED / "samples" / "synthetic_erp_export.csv",
        quantity="Annual Qty",
        time="Run Hrs/Pc",
        setup="Setup Hrs",
        lot="Lot Size",
    )
    period = period_for(shop, UTILIZATION)
    advice = ck.advise(shop, progress=False)
    sliders = ck.widgets.LeadTimeSliders(advice, period)

    def slide() -> None:
        sliders.setup.value -= 5

    simulated, peer = timed(simulated_mean, jobs_of(shop, period), shop.counts, LOTS, 0)
    calls = {
        "lead_time, the shop": lambda: ck.lead_time(shop, period).mean,
        "lead_time, its advice": lambda: ck.lead_time(advice, period, 0.5, 0.5).mean,
        "one step of a slider": slide,
        "break_even": lambda: ck.break_even(advice, period),
        "break_even and its curve": lambda: ck.break_even(advice, period).curve,
    }
    header(f"{shop.n_operations:,} operations", "ms", "times as fast as Ciw")
    row(f"Ciw, {LOTS:,} lots", f"{1000 * peer:,.0f}", 1)
    for name, call in calls.items():
        _, seconds = timed(call, runs=5)
        row(name, f"{1000 * seconds:,.1f}", f"{peer / seconds:,.0f}")
    print(
        f"\nMean lead time: {ck.lead_time(shop, period).mean:.1f} h, and {simulated:.1f} h in Ciw."
    )


def agreement() -> None:
    header("seed", "highest utilization", "lead_time", "Ciw, with its standard error", "difference")
    for seed, utilization in enumerate([0.6, 0.7, 0.8, 0.8, 0.85, 0.85, 0.85, 0.85], start=10):
        shop = random_timed_shop(seed)
        period = period_for(shop, utilization)
        estimate = ck.lead_time(shop, period).mean
        jobs = jobs_of(shop, period)
        runs = [simulated_mean(jobs, shop.counts, LOTS_IN_A_RUN, run) for run in range(RUNS)]
        simulated = statistics.mean(runs)
        with_error = f"{simulated:.2f} ± {statistics.stdev(runs) / RUNS**0.5:.2f}"
        difference = f"{estimate / simulated - 1:+.1%}"
        row(seed, f"{utilization:.0%}", f"{estimate:.2f}", with_error, difference)


if __name__ == "__main__":
    speed()
    agreement()
