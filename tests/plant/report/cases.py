"""Synthetic shops to report on."""

import numpy as np
import pandas as pd

import cellkit as ck

HOSTILE = ["<script>alert(1)</script>", '"><img src=x onerror=alert(1)>', "$x$", "=1+1", "a&amp;b"]
KOREAN = ["선반 1호기", "밀링 머신", "연삭기", "드릴", "W" * 300]
PUMP_MACHINES = [
    *("Saw", "Blaster", "Lathe 1", "Lathe 2", "Lathe 3", "Mill 1"),
    *("Mill 2", "Mill 3", "Drill 1", "Drill 2", "Grinder", "Balancer"),
]


def pumps(without=(), capacity=2000):
    """Lesson 9's shop, with a capacity, a price and a position for each machine."""
    shop = ck.read_shop(
        ck.data_file("synthetic_pump_shop.csv"),
        time="hours a piece",
        setup="setup hours",
        lot="lot",
    )
    names = [name for name in PUMP_MACHINES if name not in without]
    table = {
        "machine": names,
        "type": [name.split()[0] for name in names],
        "capacity": capacity,
        "price": 40_000,
        "x": 8 * (np.arange(len(names)) % 4),
        "y": 6 * (np.arange(len(names)) // 4),
    }
    return shop.with_machine_table(pd.DataFrame(table))


def plan_with_a_purchase():
    shop = pumps(without=["Drill 2"], capacity=2400)
    return ck.plan_cells(shop, 3, 3, 5, extra=50_000, move_cost=1.5, progress=False)


def odd_names():
    """Two families, one on machines with hostile-looking names and one on Korean ones."""
    rng = np.random.default_rng(0)
    routings = {
        f"{machines[number % 5]} {number}": rng.permutation(machines)[:4].tolist()
        for machines in (HOSTILE, KOREAN)
        for number in range(30)
    }
    return ck.Shop.from_routings(routings)


def lines(n_lines, n_machines, name="Machine"):
    """Lines of machines with twenty parts each, all of which end at one inspection station."""
    rng = np.random.default_rng(0)
    routings = {}
    for line in range(n_lines):
        machines = [f"{name} {line}-{number}" for number in range(n_machines)]
        for number in range(20):
            routing = rng.permutation(machines)[: n_machines // 2 + 1].tolist()
            routings[f"Part {line}-{number}"] = [*routing, "Inspection"]
    return ck.Shop.from_routings(routings, dict.fromkeys(routings, 10))


def crowded(n_cells, n_machines=8):
    """Advice that fills the first page: long names, every kind of area, loads and a floor."""
    name = "Turning & Milling - Machine"
    plain = lines(n_cells, n_machines + 1, name)  # each line leaves one machine in the job shop
    routings = {part: ["Lathe", *steps, "Plating"] for part, steps in plain.routings.items()}
    times = {part: [1] * len(steps) for part, steps in routings.items()}
    shop = ck.Shop.from_routings(routings, plain.quantities, times=times, setups=times)
    places = enumerate(np.random.default_rng(0).permutation(shop.machines).tolist())
    table = {machine: {"x": at % 9, "y": at // 9, "capacity": 9000} for at, machine in places}
    table["Lathe"] |= {"count": n_cells, "capacity": 250}
    table["Plating"] = {"role": "outside"}
    cells = [
        ["Lathe", *(f"{name} {line}-{number}" for number in range(n_machines))]
        for line in range(n_cells)
    ]
    shop = shop.with_machine_table(table).without(parts=["Part 0-0"])
    return ck.judge_cells(shop, cells, shared=["Inspection"], max_size=n_machines + n_cells % 2)
