"""The stepper, driven from Python. test_browser.py drives it from a page."""

import re

import cellkit as ck
from cellkit.widgets import Stepper


def text(widget):
    """Everything that a panel's HTML says."""
    own = widget.value if type(widget).__name__ == "HTML" else ""
    return re.sub("<[^>]*>", "", own) + "".join(map(text, getattr(widget, "children", ())))


def test_panels_stay_live_as_html_where_the_walkthrough_can_take_them(example):
    large = ck.random_shop(16, 20)
    live = 'data-cellkit="walkthrough"'
    for n_cells in None, 4:
        assert live in Stepper(ck.form_cells(example, n_cells)).to_html()
    for design in ck.form_cells(large), ck.form_cells(example, coefficient="wei_kern"):
        table = Stepper(design).to_html()
        assert live not in table and table.count("<tr") == 1 + len(design.trace)


def test_the_stepper(example):
    panel = Stepper(ck.form_cells(example))
    assert "2, 3" in text(panel) and "0.284" not in text(panel), "only the next pair is on show"
    for _ in range(3):
        panel.next.click()
    assert "Machines 3 and 4 (0.270)" in text(panel)
    panel.step.value = 5
    assert "Done: 2 cells" in text(panel) and panel.next.disabled
    assert "Done: 7 cells" in text(Stepper(ck.form_cells(example, 7)))


def test_the_stepper_takes_a_users_own_coefficient(example):
    def weighted(shop, i, j):  # with the name of one of ours
        return 1 / abs(int(i) - int(j))

    panel = Stepper(ck.form_cells(example, coefficient=weighted))
    panel.next.click()
    assert "Machines 1 and 2 (1.000)" in text(panel) and "data-cellkit" not in panel.to_html()
