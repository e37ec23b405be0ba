"""Synthetic shops that strain the walkthrough."""

import random

import cellkit as ck

MACHINES = [
    *("Saw", "Lathe 1", "Lathe 2", "CNC Mill", "Drill press", "Grinder", "Deburr", "Heat treat"),
    *("Inspection", "Broach", "Hobbing", "Welding", "Press brake", "Laser cutter", "Paint booth"),
]

# Names that look like markup, mathematics, numbers or the script's own words.
ODD_NAMES = [
    "<img src=x>",
    "</script>",
    "$x^2$",
    "a&amp;b",
    "007",
    "선반",
    "__proto__",
    "'\"",
    "*n*",
]


def largest(named=False):
    """15 machines and 30 parts, in four groups with some stray operations."""
    rng = random.Random(4)
    machines = MACHINES if named else [str(n + 1) for n in range(15)]
    shuffled = rng.sample(machines, len(machines))
    routings = {}
    for k in range(30):
        group = shuffled[k % 4 :: 4]
        routing = rng.sample(group, rng.randint(2, len(group)))
        if rng.random() < 0.5:
            routing.insert(rng.randint(0, len(routing)), rng.choice(machines))
        routings[f"PN-{1000 + 37 * k}" if named else k + 1] = routing
    return ck.Shop.from_routings(routings, {part: rng.randint(10, 999) for part in routings})


def alike(prefix=""):
    """The largest shop, with long routings and with names that differ only in their middle."""
    shop = largest()
    kinds = ("Mill", "Drill", "Grill", "Saw", "Lathe")
    name = {
        machine: f"{prefix}Vertical {kinds[n % 5]} {n // 5 + 1}{prefix}".strip()
        for n, machine in enumerate(shop.machines)
    }
    routings = {part: [name[m] for m in routing] for part, routing in shop.routings.items()}
    return ck.Shop.from_routings(routings, shop.quantities)


def oddly_named():
    routings = {name: [name, ODD_NAMES[k - 1]] for k, name in enumerate(ODD_NAMES)}
    return ck.Shop.from_routings(routings, {name: 7 + k * k for k, name in enumerate(ODD_NAMES)})


def seeded(seed):
    """A shop of any size that fits. Most have few different quantities, and so many ties."""
    rng = random.Random(seed)
    pool = rng.choice(
        [
            [str(n + 1) for n in range(15)],
            [f"M{n}" for n in range(5, 20)],
            [*"aAbBßéÉΣς", "ss", "01", "1", "m2", "M10", "M-3"],
            MACHINES,
        ]
    )
    machines = rng.sample(pool, rng.randint(1, 15))
    quantities = rng.choice([[1], [0, 1, 2], [10, 20, 30], [0.1, 0.2, 0.3], range(10, 1000)])
    parts = rng.sample(range(1, 100), rng.randint(1, 30))
    routings = {part: rng.choices(machines, k=rng.randint(1, 6)) for part in parts}
    shop = ck.Shop.from_routings(routings, {p: rng.choice(quantities) for p in parts}, machines)
    if seed % 10 == 9:
        return ck.Shop.from_matrix(shop.incidence)
    return shop
