"""Write the synthetic job shop and the Excel template in data/."""

import csv
import random
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font

DATA = Path(__file__).resolve().parents[1] / "data"

# Each kind of part: how many there are, and its usual route. A step with ? is sometimes left out,
# and | separates machines that can do the same job.
KINDS = {
    "Shaft": (36, "Band Saw, CNC Lathe 1|CNC Lathe 2, Keyseater?, Induction Hardener?, OD Grinder"),
    "Gear": (26, "Band Saw?, Chucker, Broach?, Hobber, Gear Shaper?, Furnace, Gear Grinder"),
    "Housing": (32, "Shot Blaster, HMC 1|HMC 2, Boring Mill?, Radial Drill, Hone?, Washer"),
    "Bracket": (34, "Laser Cutter, Deburrer, Press Brake, Spot Welder|MIG Welder, Powder Coat?"),
    "Frame": (10, "Band Saw, Press Brake?, MIG Welder, Radial Drill?, Shot Blaster?, Powder Coat"),
    "Bushing": (12, "Band Saw, CNC Lathe 2|Chucker, Furnace?, Hone?, OD Grinder?, Washer"),
}
STRAYS = ["Radial Drill", "Deburrer", "Washer", "HMC 1", "Furnace"]
OPTIONAL_STEP = 0.6  # The chance that a step with ? is done.
STRAY_VISIT = 0.2  # The chance that a part also visits one of the STRAYS.
INSPECTED = 0.9  # The chance that a part is inspected before it is packed.


def routing(route: str, rng: random.Random) -> list[str]:
    """One part's machines, from the usual route of its kind."""
    steps = [s for s in route.split(", ") if not s.endswith("?") or rng.random() < OPTIONAL_STEP]
    machines = [rng.choice(step.rstrip("?").split("|")) for step in steps]
    if rng.random() < STRAY_VISIT:
        machines.insert(rng.randrange(1, len(machines)), rng.choice(STRAYS))
    if rng.random() < INSPECTED:
        machines.append("Inspection")
    return [*machines, "Packing"]


def job_shop() -> None:
    rng = random.Random(7)
    rows = []
    for kind, (count, route) in KINDS.items():
        for number in range(101, 101 + count):
            machines = routing(route, rng)
            demand = 10 * max(1, round(rng.lognormvariate(3.2, 0.9)))
            for step, machine in enumerate(machines, 1):
                rows.append((f"{kind}-{number}", 10 * step, machine, demand))
    with (DATA / "synthetic_job_shop.csv").open("w", newline="", encoding="utf-8") as file:
        header = ("Part No", "Op No", "Work Center", "Annual Demand")
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def template() -> None:
    book = Workbook()
    sheet = book.active
    sheet.title = "Routings"
    sheet.freeze_panes = "A4"
    sheet.append(["Replace the synthetic rows below with your own. Put > between machines."])
    sheet.append(["Columns A and C are formatted as Text, so Excel keeps 007 and 1-2-3 as typed."])
    sheet.append(["part", "quantity", "routing"])
    sheet.append(["Shaft-101", 400, "Band Saw > CNC Lathe 1 > OD Grinder"])
    sheet.append(["Bracket-101", 1200, "Laser Cutter > Press Brake > MIG Welder"])
    sheet.append(["007", 50, "Band Saw > CNC Lathe 1"])
    for column, width, layout in ("A", 20, "@"), ("B", 12, "General"), ("C", 70, "@"):
        sheet.column_dimensions[column].width = width
        sheet.column_dimensions[column].number_format = layout
        for cell in sheet[column]:
            cell.number_format = layout
        sheet[f"{column}3"].font = Font(name="Calibri", bold=True)
    book.save(DATA / "template.xlsx")


if __name__ == "__main__":
    job_shop()
    template()
