"""Seeded clean files of every layout, with the columns that exports have beside the needed ones."""

import datetime as dt
import random

import pytest

import cellkit as ck
from tests.conftest import seeds

from .test_reading import as_text, as_xlsx

WORDS = ["Saw", "Lathe", "Mill", "Drill", "Grinder", "Press", "Weld", "Paint", "Wash", "Hone"]
WORDS += ["Broach", "Pack", "Laser", "Oven"]
MACHINES = [
    lambda k: str(k + 1),
    lambda k: str(10 * k + 10),
    lambda k: str(4100 + 35 * k),
    lambda k: f"{k + 1:03}",
    lambda k: f"M{k + 1}",
    lambda k: chr(65 + k),
    lambda k: WORDS[k],
    lambda k: WORDS[k].upper(),
    lambda k: f"{WORDS[k // 2]} {k % 2 + 1}",
    lambda k: f"{WORDS[k // 2]} ({k % 2 + 1})",
    lambda k: f"WC-{100 + 10 * k}",
    lambda k: f"CNC_{k + 1}",
    lambda k: f"L{k // 4 + 1}.{k % 4 + 1}",
]
PARTS = [lambda k: str(k + 1), lambda k: f"P{k + 1}", lambda k: f"{70_000 + 13 * k}-A"]
OF_PART = {
    "Description": lambda rng: rng.choice(["Hub, small", "Long pin", "Cap 40 mm", "Cover"]),
    "Customer": lambda rng: rng.choice(["North", "South", "East"]),
    "Weight": lambda rng: rng.randint(1, 900) / 10,
    "Rev": lambda rng: rng.choice("ABC"),
    "Plant": lambda rng: 1000,
    "Due": lambda rng: f"2025-0{rng.randint(1, 9)}-1{rng.randint(0, 9)}",
}
OF_MACHINE = {
    "Department": lambda rng: rng.choice(["Cutting", "Forming", "Finishing"]),
    "Cost center": lambda rng: rng.choice([4100, 4200, 4300]),
    "Rate": lambda rng: rng.choice([40, 60, 80]),
    "Bay": lambda rng: rng.randint(1, 4),
}
OF_OPERATION = {
    "Setup": lambda rng: rng.choice([5, 10, 20, 30]),
    "Time": lambda rng: rng.choice([1.5, 12, "n/a", "", "5 min", "0:30"]),
    "Run time": lambda rng: f"0:{rng.randint(10, 59)}",
    "Std": lambda rng: rng.randint(1, 60),
    "Operator": lambda rng: rng.choice(["ID1", "ID2", "ID3"]),
    "Shift": lambda rng: rng.randint(1, 2),
    "Status": lambda rng: rng.choice(["open", "done"]),
    "Scrap": lambda rng: rng.choice([0, 0, 1, 2]),
    "Notes": lambda rng: rng.choice(["", "", "check", "see drawing 2"]),
    "Last changed": lambda rng: f"2024-0{rng.randint(1, 9)}-1{rng.randint(0, 9)}",
}


def clean_file(seed):
    """A file, and the shop that it holds."""
    rng = random.Random(seed)
    machines = list(map(rng.choice(MACHINES), range(rng.randint(4, 14))))
    parts = list(map(rng.choice(PARTS), range(rng.choice([3, 4, 6, 15, 40]))))
    walk = rng.choice([rng.sample, rng.sample, rng.choices])
    routings = {
        part: walk(machines, k=rng.randint(2 if part == parts[0] else 1, 4)) for part in parts
    }
    amounts = {part: rng.choice([1, 5, 20, 150, 900]) for part in parts}
    layout = rng.choice([operations, operations, operations, routings_in_cells, steps, matrix])
    extras = rng.sample([*OF_PART], rng.randint(0, 2)) if layout is not matrix else []
    titles = [rng.choice(["Part", "Item No", "Material"]), *extras, "Qty"]
    own = {p: [p, *(OF_PART[title](rng) for title in extras), amounts[p]] for p in parts}
    rows, shop = layout(rng, titles, own, routings), ck.Shop.from_routings(routings, amounts)
    if layout is matrix:
        shop = ck.Shop.from_matrix(shop.incidence)
    if rng.random() < 0.2:
        rows = [["Routings of plant 2"], [], *rows]
    return (as_xlsx(rows) if seed % 10 == 0 else as_text(rows, rng.choice(",;\t"))), shop


def operations(rng, titles, own, routings):
    # Without steps, a second visit under another shift or status could be a second route.
    revisits = any(len(set(route)) < len(route) for route in routings.values())
    order = rng.choice(["Step", "Op No", *["Timestamp", "Date", None, None] * (not revisits)])
    fixed, free = (
        rng.sample([*OF_MACHINE], rng.randint(0, 2)),
        rng.sample([*OF_OPERATION], rng.randint(0, 3)),
    )
    rows, blank = [], rng.random() < 0.2
    for part, route in routings.items():
        start = dt.datetime(2025, 3, rng.randint(1, 20), rng.randint(0, 23))
        for k, machine in enumerate(route, 1):
            when = start + dt.timedelta(hours=7 * k)
            step = {"Step": k, "Op No": f"{10 * k:04}", "Timestamp": when, "Date": when.date()}
            rows.append([*("" if blank and k > 1 else v for v in own[part]), machine])
            rows[-1] += [OF_MACHINE[title](random.Random(title + machine)) for title in fixed]
            rows[-1] += [OF_OPERATION[title](rng) for title in free] + [step.get(order)] * bool(
                order
            )
    if order not in (None, "Date") and not blank:
        rng.shuffle(rows)
    return [[*titles, "Work Center", *fixed, *free, *[order] * bool(order)], *rows]


def routings_in_cells(rng, titles, own, routings):
    mark = rng.choice([" > ", "→", ", ", " - ", ";"])
    return [[*titles, "Routing"], *([*own[p], mark.join(route)] for p, route in routings.items())]


def steps(rng, titles, own, routings):
    stem, pad = rng.choice(["Op ", "Step", "Operation "]), rng.choice(["", "", "-"])
    rows = [[*own[p], *route, *[pad] * (4 - len(route))] for p, route in routings.items()]
    return [[*titles, *(f"{stem}{k}" for k in range(1, 5))], *rows]


def matrix(rng, titles, own, routings):
    one, zero = rng.choice([(1, 0), (1, ""), ("x", "")])
    machines = sorted({machine for route in routings.values() for machine in route})
    rows = [[p, *(one if m in route else zero for m in machines)] for p, route in routings.items()]
    rows = [[titles[0], *machines], *rows]
    return rows if rng.random() < 0.5 else [["Machine", *own], *[*zip(*rows, strict=True)][1:]]


@pytest.mark.filterwarnings("error::cellkit.InputWarning")
@pytest.mark.parametrize("batch", seeds(1, 5))
def test_clean_files_are_read_rightly_and_without_a_warning(batch):
    for seed in range(100 * batch, 100 * (batch + 1)):
        data, shop = clean_file(seed)
        assert ck.read_shop(data) == shop, seed
