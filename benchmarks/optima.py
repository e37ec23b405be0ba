"""The searches against known optima. Needs the public data."""

import pandas as pd
from common import SHARED, header, row, timed

import cellkit as ck

SEEDS = range(5)

folder = SHARED / "benchmarks" / "moves"
samples = SHARED / "samples"
cases = [
    (file, ck.read_shop(folder / file), limits, fewest)
    for file, *limits, fewest in pd.read_csv(folder / "optima.csv").itertuples(index=False)
]
columns = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
cases.append(
    (
        "factory_log",
        ck.read_shop(samples / "factory_log.csv", **columns, bookings=False),
        (4, 2, 6),
        47482,
    )
)
small = ck.read_shop(samples / "shop_12x19.xlsx", routing="MachineSeqOperation")
cases.append(("shop_12x19", small, (3, 2, 5), 32))

header(
    "shop", "cells", "sizes", "optimum", "found", "proven in", "search alone", "seeds that reach it"
)
for name, shop, limits, fewest in cases:
    design, seconds = timed(ck.minimize_moves, shop, *limits, progress=False)
    runs = [timed(ck.minimize_moves, shop, *limits, proof=False, seed=seed) for seed in SEEDS]
    row(
        name.removesuffix(".csv"),
        limits[0],
        f"{limits[1]} to {limits[2]}",
        f"{fewest:,}",
        f"{design.moves:,}",
        f"{seconds:.1f} s" if design.proven else "not proven",
        f"{max(seconds for _, seconds in runs):.2f} s",
        f"{sum(found.moves == fewest for found, _ in runs)} of {len(SEEDS)}",
    )

folder = SHARED / "benchmarks" / "efficacy"
known = pd.read_csv(folder / "best_known.csv", index_col="file")
header("residual cells", "seed", "best known reached", "above it", "time for all 35")
for residual, column in (False, "best"), (True, "best_residual"):
    for seed in SEEDS[:3]:
        runs = {
            file: timed(
                ck.maximize_efficacy, ck.read_shop(folder / file), residual, seed, progress=False
            )
            for file in known.index
        }
        found = pd.Series({file: round(design.efficacy, 4) for file, (design, _) in runs.items()})
        above = [f"{file[:3]}: {value}" for file, value in found[found > known[column]].items()]
        total = sum(seconds for _, seconds in runs.values())
        reached = f"{(found >= known[column]).sum()} of {len(known)}"
        row(
            "yes" if residual else "no", seed, reached, ", ".join(above) or "none", f"{total:.0f} s"
        )
