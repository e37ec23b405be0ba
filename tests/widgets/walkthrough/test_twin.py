"""The JavaScript twin of the method gives the library's results, ties included."""

import random

import numpy as np
import pytest

import cellkit as ck
from cellkit.widgets.bundle import script
from cellkit.widgets.walkthrough import as_typed, from_typed
from tests.conftest import seeds

from .shops import seeded

SHOPS_IN_A_BATCH = 20
MODULES = ("shop", "coefficients", "design", "sweep")

WORK_OUT = """([typed, settings, sweeps]) => {
    const twin = Object.assign({}, ...Object.values(modules));
    const { buildShop, pairsOf, formCells, sweep, bestSpan } = twin;
    const shop = buildShop(typed);
    const pairs = pairsOf(shop);
    return JSON.parse(JSON.stringify({
        machines: shop.machines,
        parts: shop.parts.map((part) => part.name),
        pairs,
        designs: settings.map(([weight, count]) => formCells(shop, pairs, weight, count)),
        sweeps: sweeps.map((count) => sweep(shop, pairs, count)).map((spans) =>
            spans.map((span) => ({ ...span, best: span === bestSpan(spans) }))),
    }, (key, value) => (["links", "assignments", "group"].includes(key) ? undefined : value)));
}"""


@pytest.fixture(scope="module")
def twin(browser):
    page = browser.new_page()
    page.add_script_tag(content=script(*(f"walkthrough/web/method/{name}.js" for name in MODULES)))
    return lambda *arguments: page.evaluate(WORK_OUT, arguments)


def names(shop, pair):
    return shop.machines[pair["i"]], shop.machines[pair["j"]]


def compare_design(found, shop, weight, n_cells):
    design = ck.form_cells(shop, n_cells, weight)
    assert found["cell"] == design.machine_cell.tolist()
    assert found["family"] == design.part_cell.tolist()
    assert found["moves"] == pytest.approx(design.moves or 0, rel=1e-12)
    assert found["exceptional"] == design.blocks["exceptional_elements"]
    assert found["voids"] == design.blocks["voids"]
    assert found["efficacy"] == pytest.approx(design.efficacy, rel=1e-12)
    assert found["volumeEfficacy"] == pytest.approx(design.measures()["volume_efficacy"], rel=1e-12)
    steps = [(names(shop, step["pair"]), step["rule"]) for step in found["steps"]]
    assert steps == list(zip(design.trace["pair"], design.trace["case"], strict=True))


def compare_sweep(found, sweep):
    assert [span["cell"] for span in found] == [span.cell.tolist() for span in sweep.spans]
    assert [span["low"] for span in found] == pytest.approx(sweep.intervals["low"], abs=1e-9)
    (best,) = [span for span in found if span["best"]]
    assert best["low"] == pytest.approx(sweep.best_interval["low"], abs=1e-9)
    for span in found:
        design = ck.form_cells(sweep.shop, sweep.n_cells, span["weight"])
        assert design.machine_cell.tolist() == span["cell"]
    for span in found[1:]:  # where several pairs cross at once, either side may name any of them
        rising = span["rising"]
        falling = span["falling"]
        gain = (rising["c"] - rising["h"]) - (falling["c"] - falling["h"])
        assert gain > 0 and (falling["h"] - rising["h"]) / gain == pytest.approx(span["low"])


def compare(twin, shop, rng):
    count = rng.randint(1, len(shop.machines))
    sweeps = [
        ck.sweep_weights(shop, n, progress=False) for n in (None, count) if shop.arrays.ordered
    ]
    # At 0, at 1 and at a crossing, similarities tie.
    crossings = [float(span.low) for sweep in sweeps for span in sweep.spans[1:3]]
    weights = [0, 1, 0.5, round(rng.random(), 2), *crossings]
    settings = [(weight, n_cells) for weight in weights for n_cells in (None, count)]
    typed = as_typed(shop)
    rng.shuffle(typed["parts"])
    found = twin(typed, settings, [sweep.n_cells for sweep in sweeps])

    assert (tuple(found["machines"]), tuple(found["parts"])) == (shop.machines, shop.parts)
    upper = np.triu_indices(len(shop.machines), 1)
    for letter, weight in ("c", 1), ("h", 0):
        expected = ck.similarity(shop, weight=weight).to_numpy()[upper]
        assert [pair[letter] for pair in found["pairs"]] == pytest.approx(expected, abs=1e-14)
    for design, (weight, n_cells) in zip(found["designs"], settings, strict=True):
        compare_design(design, shop, weight, n_cells)
    for spans, sweep in zip(found["sweeps"], sweeps, strict=True):
        compare_sweep(spans, sweep)
    assert from_typed(typed) == shop


def test_the_papers_example(twin, example):
    compare(twin, example, random.Random(0))
    (spans,) = twin(as_typed(example), [], [None])["sweeps"]
    named = [(names(example, s["falling"]), names(example, s["rising"])) for s in spans[1:]]
    breakpoints = ck.sweep_weights(example).breakpoints
    assert named == list(zip(breakpoints["falling"], breakpoints["rising"], strict=True))


@pytest.mark.parametrize("batch", seeds(1, 20))
def test_seeded_shops(twin, batch):
    tied = 0
    for seed in range(batch * SHOPS_IN_A_BATCH, (batch + 1) * SHOPS_IN_A_BATCH):
        shop = seeded(seed)
        compare(twin, shop, random.Random(seed))
        tied += ck.form_cells(shop, 1).trace["similarity"].round(12).duplicated().any()
    assert tied >= SHOPS_IN_A_BATCH / 4, "the shops must put the tie rule to work"
