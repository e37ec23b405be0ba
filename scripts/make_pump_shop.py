"""Write the synthetic pump shop of notebook 9 in data/."""

import csv
import random
from pathlib import Path

PATH = Path(__file__).resolve().parents[1] / "data" / "synthetic_pump_shop.csv"
PARTS_IN_A_FAMILY = 8

# Each family's route: the machine, its usual hours for a set-up, and its usual hours for a piece.
FAMILIES = {
    "Shaft": [("Saw", 0.5, 0.10), ("Lathe", 4, 0.13), ("Mill", 3, 0.14), ("Grinder", 2, 0.14)],
    "Impeller": [("Lathe", 4, 0.16), ("Mill", 4, 0.15), ("Drill", 2, 0.12), ("Balancer", 1, 0.1)],
    "Casing": [("Blaster", 0.5, 0.1), ("Lathe", 5, 0.14), ("Mill", 4, 0.15), ("Drill", 2, 0.15)],
}


def main() -> None:
    rng = random.Random(9)
    rows = [["part", "quantity", "lot", "step", "machine", "setup hours", "hours a piece"]]
    for family, route in FAMILIES.items():
        for number in range(1, PARTS_IN_A_FAMILY + 1):
            quantity = rng.randrange(600, 1400, 50)
            lot = rng.choice([80, 100, 120])
            for step, (machine, setup, time) in enumerate(route, 1):
                hours = round(time * rng.uniform(0.8, 1.2), 2)
                row = [f"{family} {number}", quantity, lot, step, machine, setup, hours]
                rows.append([str(value) for value in row])
    with PATH.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
