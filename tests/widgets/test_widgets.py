"""The panels, driven from Python. test_browser.py drives them from a page."""

import re
from xml.etree import ElementTree

import pytest

import cellkit as ck
from cellkit.method.similarities import COEFFICIENTS
from cellkit.widgets import Explorer, Stepper, StudyPanel, explorer
from cellkit.widgets.svg import matrix_svg


def text(widget):
    """Everything that a panel's HTML says."""
    own = widget.value if type(widget).__name__ == "HTML" else ""
    return re.sub("<[^>]*>", "", own) + "".join(map(text, getattr(widget, "children", ())))


def test_the_explorer_follows_its_controls(example):
    panel = Explorer(example)
    assert panel.design.moves == 2106 and panel.slider.value == 0.5
    panel.pin.click()
    panel.slider.value = 0.3
    assert panel.design == ck.form_cells(example, weight=0.3) and panel.pinned.moves == 2106
    assert "moves 2,572 pinned: 2,106" in text(panel) and "Just moved: 4, 6" in text(panel)
    assert "fc = 0.3, fh = 0.7" in text(panel)
    panel.n_cells.value = 4
    panel.assign.value = "visits"
    panel.coefficient.value = "handling"
    assert panel.design == ck.form_cells(example, 4, coefficient="handling", assign="visits")
    assert panel.slider.disabled and panel.best.disabled


@pytest.mark.parametrize(
    "shop", [ck.example(), ck.random_shop(30, 900, 0.08)], ids=["paper", "big"]
)
def test_previous_and_next_reach_every_interval(shop):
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
    panel._chart.weight = end  # as a drag of the cursor does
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


def test_panels_stay_live_as_html_where_the_walkthrough_can_take_them(example):
    large = ck.random_shop(16, 20)
    live = 'data-cellkit="walkthrough"'
    assert live in Explorer(example).to_html()
    for n_cells in None, 4:
        assert live in Stepper(ck.form_cells(example, n_cells)).to_html()
    assert Explorer(large).to_html().startswith("<svg")
    for design in ck.form_cells(large), ck.form_cells(example, coefficient="wei_kern"):
        table = Stepper(design).to_html()
        assert live not in table and table.count("<tr") == 1 + len(design.trace)


def test_the_explorer_shows_errors_and_recovers(example, monkeypatch):
    panel = Explorer(example)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(explorer, "form_cells", lambda *a, **k: 1 / 0)
        panel.slider.value = 0.2
    assert "ZeroDivisionError" in panel.message.value
    panel.slider.value = 0.3
    assert (panel.message.value, panel.design.moves) == ("", 2572)


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (ck.Shop.from_matrix([[1, 0], [1, 1]]), "no routings"),
        (ck.Shop.from_routings({"P": ["A"]}), "1 cell, 0 moves"),
        (ck.random_shop(300, 3000, 0.02), "in patches"),
    ],
    ids=["matrix", "one", "large"],
)
def test_the_explorer_takes_any_shop(shop, said):
    panel = Explorer(shop)
    assert said in text(panel) and not panel.message.value


def test_names_stay_text_in_svg():
    svg = matrix_svg(ck.form_cells(ck.Shop.from_routings({"$x$": ["<b>x</b>", "a&b"]})))
    drawn = {"".join(node.itertext()) for node in ElementTree.fromstring(svg).iter("text")}
    assert drawn >= {"$x$", "<b>x</b>", "a&b"} and "$x$" not in svg


def test_the_stepper(example):
    panel = Stepper(ck.form_cells(example))
    assert "2, 3" in text(panel) and "0.284" not in text(panel), "only the next pair is on show"
    for _ in range(3):
        panel.next.click()
    assert "Machines 3 and 4 (0.270)" in text(panel) and "placed: 5, 6" in text(panel)
    panel.step.value = 5
    assert "Done: 2 cells" in text(panel) and panel.next.disabled
    assert "Done: 7 cells" in text(Stepper(ck.form_cells(example, 7)))


def test_the_study_panel():
    panel = StudyPanel()
    panel.repetitions.value = 1
    panel.density.value = 0.4
    panel.weights.value = "0.2 0.3"
    panel.run.click()
    assert panel.study.results.equals(ck.run_study(1, 0.4, 1, (0.2, 0.3)).results)
    panel.weights.value = "half"
    panel.run.click()
    assert "half" in panel.message.value and not panel.run.disabled
