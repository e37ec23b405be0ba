"""The waits in a classroom: a change in the walkthrough, the sweep, a slider move, the study."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import header, row, timed

import cellkit as ck
from cellkit.widgets import Explorer
from cellkit.widgets.walkthrough import SCENES

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.lab import SCREEN, open_browser

CHANGES = 20  # of each kind, in each scene

# The milliseconds from each change until the browser has painted the frame that shows it.
TIME_CHANGES = """async ([kind, count]) => {
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const enter = (label, value, event) => {
        const control = document.querySelector(`[aria-label^="${label}"]`);
        control.value = value;
        control.dispatchEvent(new Event(event));
    };
    const changes = {
        nothing: () => {},
        step: (n) => document.querySelector(n % 2 ? "nav > button" : ".onward").click(),
        weight: (n) => enter("Weight slider", n / count, "input"),
        cells: (n) => enter("Number of cells", 1 + (n % 15), "change"),
        routing: (n) => enter("Routing of part", `M1 M${2 + (n % 14)} M3`, "input"),
    };
    const times = [];
    for (let n = 0; n < count; n++) {
        await painted();
        const start = performance.now();
        changes[kind](n);
        await painted();
        times.push(performance.now() - start);
    }
    return times;
}"""


def walkthrough() -> None:
    """Every kind of change in every scene, beside a frame in which nothing changes."""
    times: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder, open_browser() as browser:
        path = Path(folder) / "walkthrough.html"
        ck.write_walkthrough(path, ck.random_shop(15, 30, 0.3))
        for scene in SCENES:
            page = browser.new_page(viewport=SCREEN)
            page.goto(f"{path.as_uri()}#{scene}")
            kinds = ["nothing", "weight", "cells", "step"]
            if page.get_by_label("Routing of part").count():
                kinds.insert(1, "routing")
            for kind in kinds:
                times.setdefault(kind, []).extend(page.evaluate(TIME_CHANGES, [kind, CHANGES]))
            page.close()
    header("change at 15 × 30", "median", "95th percentile", "slowest", "median / idle frame")
    idle = np.median(times["nothing"])
    for kind, taken in times.items():
        shown = [f"{ms:.0f} ms" for ms in np.percentile(taken, [50, 95, 100])]
        row(kind, *shown, f"{np.median(taken) / idle:.1f}")


def grid(shop: ck.Shop, n_cells: int | None) -> set[object]:
    return {ck.form_cells(shop, n_cells, weight).cells for weight in np.linspace(0, 1, 1001)}


def slide(explorer: Explorer, weight: float) -> None:
    explorer.slider.value = weight


def plain_study() -> None:
    """The study's work by one call of form_cells for each try."""
    for case in ck.paper.table7().itertuples():
        shop = ck.random_shop(case.machines, case.parts, seed=case.problem)
        tries = [ck.form_cells(shop, case.n_cells, weight) for weight in (0.1, 0.5, 0.9)]
        tries.append(ck.form_cells(shop, case.n_cells, coefficient="gupta_seifoddini"))
        min(design.moves for design in tries)


def sweeps() -> None:
    header("shop", "cells", "intervals", "missed by the grid", "sweep", "grid", "grid / sweep")
    for size in (30, 41), (100, 150):
        shop = ck.random_shop(*size)
        for n_cells in None, 5:
            sweep, seconds = timed(ck.sweep_weights, shop, n_cells, progress=False, runs=3)
            seen, peer = timed(grid, shop, n_cells)
            cells = sweep.intervals["cells"]
            counts = len(cells), len(set(cells) - seen)
            times = f"{seconds:.2f} s", f"{peer:.2f} s", f"{peer / seconds:.1f}"
            row("{} × {}".format(*size), n_cells or "natural", *counts, *times)


def slider_moves() -> None:
    header("shop", "slider move, median", "slowest", "`form_cells` alone", "ratio")
    for shop in ck.example(), ck.random_shop(30, 41), ck.random_shop(1000, 100_000, 0.0072):
        explorer = Explorer(shop)
        moves = [1000 * timed(slide, explorer, step / 20)[1] for step in range(21)]
        peer = 1000 * timed(ck.form_cells, shop, runs=9)[1]
        times = (f"{ms:.1f} ms" for ms in (np.median(moves), max(moves), peer))
        row(
            f"{len(shop.machines):,} × {len(shop.parts):,}",
            *times,
            f"{np.median(moves) / peer:.1f}",
        )


def studies() -> None:
    header("repetitions", "`run_study`", "a loop of `form_cells`", "ratio")
    peer = timed(plain_study, runs=3)[1]
    for count in 1, 200:
        seconds = timed(ck.run_study, count, progress=False, runs=5 if count == 1 else 1)[1]
        shown = f"{peer * count:.2f} s"
        if count > 1:
            shown += " (scaled)"
        row(count, f"{seconds:.2f} s", shown, f"{peer * count / seconds:.1f}")


if __name__ == "__main__":
    walkthrough()
    sweeps()
    slider_moves()
    studies()
