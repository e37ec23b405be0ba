"""The panels, driven from Python. test_browser.py drives them from a page."""

import re
from xml.etree import ElementTree

import pytest

import cellkit as ck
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
    assert "2,5722,106" in text(panel) and "Just moved: 4, 6" in text(panel)
    assert "fc = 0.3, fh = 0.7" in text(panel)
    panel.n_cells.value, panel.assign.value = 4, "visits"
    panel.coefficient.value = "handling"
    assert panel.design == ck.form_cells(example, 4, coefficient="handling", assign="visits")
    assert panel.slider.disabled and panel.best.disabled


@pytest.mark.parametrize(
    "shop", [ck.example(), ck.random_shop(30, 900, 0.08)], ids=["paper", "big"]
)
def test_previous_and_next_reach_every_interval(shop):
    panel, sweep = Explorer(shop, weight=1e-9), ck.sweep_weights(shop)
    cells = sweep.intervals["cells"].tolist()
    for button, expected in (panel.next, cells[1:]), (panel.previous, cells[-2::-1]):
        for step in expected:
            button.click()
            assert panel.design.cells == step
        assert button.disabled
    panel.best.click()
    assert panel.design == sweep.best and panel.design.n_cells > 1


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
    panel.repetitions.value, panel.density.value, panel.weights.value = 1, 0.4, "0.2 0.3"
    panel.run.click()
    assert panel.study.results.equals(ck.run_study(1, 0.4, 1, (0.2, 0.3)).results)
    panel.weights.value = "half"
    panel.run.click()
    assert "half" in panel.message.value and not panel.run.disabled
