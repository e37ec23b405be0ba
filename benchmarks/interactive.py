"""The wait in a classroom: how long the walkthrough takes to show a change."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import header, row

import cellkit as ck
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


if __name__ == "__main__":
    walkthrough()
