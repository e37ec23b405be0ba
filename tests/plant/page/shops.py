"""Synthetic shops for the tests of the page and of the workbook."""

import cellkit as ck

LINES = {
    "shaft": ["Saw", "Lathe", "Grinder"],
    "cover": ["Laser", "Brake", "Welder"],
    "block": ["Mill 1", "Mill 2", "Drill"],
}
TABLE = {
    "Mill 1": {"type": "Mill", "capacity": 400},
    "Mill 2": {"type": "Mill", "capacity": 400},
    "Drill": {"price": 600},
    "Inspect": {"role": "shared"},
}
ODD_NAMES = ["=A1", "007", "선반 1", "NA", "1-2", "Saw #1", "<b>$x$</b>"]


def three_lines(**more):
    """A shop of three product lines, which all end at Inspect. Two parts stray."""
    routings = {
        f"{name} {k}": [*line, "Inspect"] for name, line in LINES.items() for k in range(12)
    }
    routings["shaft 0"] = ["Saw", "Drill", "Lathe", "Inspect"]
    routings["shaft 1"] = ["Saw", "Lathe", "Drill", "Inspect"]
    times = {part: [0.5 for _ in route] for part, route in routings.items()}
    setups = {part: [2 for _ in route] for part, route in routings.items()}
    quantities = dict.fromkeys(routings, 10)
    return ck.Shop.from_routings(routings, quantities, times=times, setups=setups, **more)
