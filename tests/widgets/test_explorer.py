"""The explorer, driven from Python."""

import json
import re

import pytest

import cellkit as ck
from cellkit.method.similarities import COEFFICIENTS
from cellkit.widgets import Explorer


def inside(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from inside(child)


def text(panel):
    """Everything that a panel's HTML says."""
    pages = [each.value for each in inside(panel) if type(each).__name__ == "HTML"]
    return re.sub("<[^>]*>", "", "".join(pages))


def chart(panel):
    return next(each for each in inside(panel) if getattr(each, "kind", "") == "chart")


def test_the_explorer_follows_its_controls(example):
    panel = Explorer(example)
    assert panel.design.moves == 2106 and panel.slider.value == 0.5
    panel.pin.click()
    panel.slider.value = 0.3
    assert panel.design == ck.form_cells(example, weight=0.3) and panel.pinned.moves == 2106
    assert "moves 2,572 pinned: 2,106" in text(panel) and "Just moved: 4, 6" in text(panel)
    panel.n_cells.value = 4
    panel.assign.value = "visits"
    panel.coefficient.value = "handling"
    assert panel.design == ck.form_cells(example, 4, coefficient="handling", assign="visits")
    assert panel.slider.disabled and panel.best.disabled


@pytest.mark.parametrize("bulk", [0, 10**6])  # a bulky part crowds the intervals near 0
def test_previous_and_next_reach_every_interval(bulk):
    plain = ck.random_shop(16, 30)
    shop = ck.Shop.from_routings({**plain.routings, 0: ["M1"]}, {**plain.quantities, 0: bulk})
    panel = Explorer(shop, weight=1e-9)
    sweep = ck.sweep_weights(shop)
    cells = sweep.intervals["cells"].tolist()
    for button, expected in (panel.next, cells[1:]), (panel.previous, cells[-2::-1]):
        for step in expected:
            button.click()
            assert panel.design.cells == step
        assert button.disabled
    panel.best.click()
    assert panel.design == sweep.best and panel.design.n_cells > 1


@pytest.mark.parametrize(
    ("start", "end", "said"),
    [
        (0.3, 0.5, "Above weight 0.377, (3, 4) has overtaken (4, 6)."),
        (0.5, 0.3, "Below weight 0.377, (4, 6) has overtaken (3, 4)."),
        (0.1, 0.9, "Above weight 0.377, (3, 4) has overtaken (4, 6)."),
        (0.3, 0.0, "Tied similarities give these cells at this one weight only."),
        (0.5, 0.6, "Drag the cursor."),
    ],
)
def test_the_explorer_names_the_crossing(example, start, end, said):
    panel = Explorer(example, start)
    chart(panel).weight = end  # as a drag of the cursor does
    assert said in text(panel)
    assert panel.design == ck.form_cells(example, weight=end) and panel.slider.value == end


@pytest.mark.parametrize(
    "shop",
    [
        ck.example(),
        ck.Shop.from_matrix([[1, 0], [1, 1]]),
        ck.Shop.from_routings({"P": ["A", "B"]}, times={"P": [1, 2]}),
    ],
    ids=["routings", "matrix", "times"],
)
def test_the_explorer_offers_just_the_coefficients_that_the_shop_can_use(shop):
    panel = Explorer(shop)
    for name in COEFFICIENTS:
        if name in panel.coefficient.options:
            panel.coefficient.value = name
            assert panel.design.settings["coefficient"] == name and not panel.message.value
        elif name == "handling":
            assert not ck.similarity(shop, name).to_numpy().any()
        else:
            with pytest.raises(ck.InputError):
                ck.form_cells(shop, coefficient=name)


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (ck.Shop.from_matrix([[1, 0], [1, 1]]), "no routings"),
        (ck.Shop.from_routings({"P": ["A"]}), "1 cell, 0 moves"),
        (ck.random_shop(300, 3000, 0.02), "up to 100 machines"),
    ],
    ids=["matrix", "one", "large"],
)
def test_the_explorer_takes_any_shop(shop, said):
    panel = Explorer(shop)
    assert said in text(panel) and not panel.message.value


def test_best_finds_table_5_and_the_chart_shows_why(example):
    panel = Explorer(example)
    panel.best.click()
    assert panel.design.cells == ck.paper.table5().cells
    assert ck.sweep_weights(example).headline in text(panel) and "efficacy 0.516" in text(panel)
    data = json.loads(json.dumps(chart(panel).data))
    shown = [(span["moves"], round(span["efficacy"], 4), span["best"]) for span in data["spans"]]
    assert shown == [(1209, 0.3758, False), (2572, 0.5160, True), (2106, 0.4351, False)]
    assert len(data["pairs"]) == 21
    assert [data["crossing"]["ahead"][end] for end in "ij"] == [3, 5]


@pytest.mark.parametrize(
    ("control", "value"), [("slider", 0.31), ("assign", "visits"), ("n_cells", 3)]
)
def test_just_moved_goes_when_nothing_has_moved(example, control, value):
    panel = Explorer(example)
    panel.slider.value = 0.3
    assert "Just moved" in text(panel)
    getattr(panel, control).value = value
    assert "Just moved" not in text(panel)


@pytest.mark.parametrize(("power", "has_lines"), [(1, True), (2, False)])
def test_the_explorer_takes_ones_own_coefficient(example, power, has_lines):
    def mine(shop, weight):
        return 50 * ck.similarity(shop, weight=weight**power) - 9

    panel = Explorer(example, 0.9, coefficient=mine)
    assert bool(chart(panel).data["pairs"]) == has_lines == ("grid" not in text(panel))
    panel.previous.click()
    assert panel.design.cells == ck.paper.table5().cells
    assert panel.design == ck.form_cells(example, None, panel.weight.value, mine)
    own = panel.coefficient.value
    panel.coefficient.value = "jaccard"
    assert panel.slider.disabled
    panel.coefficient.value = own
    assert panel.design.moves == 2572 and not panel.slider.disabled


def test_the_explorer_shows_errors_and_recovers(example):
    def fragile(shop, weight):
        return ck.similarity(shop, weight=weight) * (1 / (weight - 0.2) > -1e9)

    panel = Explorer(example, coefficient=fragile)
    with pytest.raises(ZeroDivisionError):
        panel.slider.value = 0.2
    assert "ZeroDivisionError" in panel.message.value
    panel.slider.value = 0.3
    assert (panel.message.value, panel.design.moves) == ("", 2572)


def test_names_stay_text():
    routings = {1: ["<b>x</b>", "$y$"], 2: ["a&b", "z"], 3: ["z", "$y$"]}
    panel = Explorer(ck.Shop.from_routings(routings), n_cells=4)
    panel.n_cells.value = 1
    assert "&lt;b&gt;x" in text(panel) or "a&amp;b" in text(panel)
    assert not [each for each in inside(panel) if "$y$" in str(getattr(each, "value", ""))]


def test_it_stays_live_as_html_where_the_walkthrough_can_take_it(example):
    assert 'data-cellkit="walkthrough"' in Explorer(example).to_html()
    for panel in Explorer(ck.random_shop(16, 20)), Explorer(example, coefficient="yule"):
        assert panel.to_html().startswith("<img")
