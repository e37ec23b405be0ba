"""The two figures and the sliders show the model's numbers."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import cellkit as ck

from .shops import PERIOD, four_cells, lathes


@pytest.fixture(scope="module")
def cells():
    return four_cells(lathes())


@pytest.fixture
def ax():
    return Figure().subplots()


def test_the_curves_cross_today_at_the_marked_break_even(cells, ax):
    found = ck.break_even(cells, PERIOD)
    assert ck.plots.lead_time_by_setup(found, ax) is ax
    lines = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert lines["cells, lots kept"][[0, -1]] == pytest.approx(np.array([[0, 112.5], [1, 50]]))
    assert lines["today"][0, 1] == pytest.approx(36.85176)
    [[cut, lead_time]] = ax.collections[0].get_offsets()
    assert np.interp(cut, *lines["cells, lots shrinking"].T) == pytest.approx(lead_time)
    assert lines["today, with its best lots"][0, 1] == pytest.approx(lead_time)
    assert "never win" in ax.get_title("left") and "68%" in ax.get_title("left")


def test_the_bars_are_the_split(cells, ax):
    named = {"$a$": ck.lead_time(cells, PERIOD), "b": ck.lead_time(cells, PERIOD, 0)}
    ck.plots.lead_time_split(named, ax)
    widths = [[bar.get_width() for bar in bars] for bars in ax.containers]
    assert np.array(widths) == pytest.approx(np.array([[94.5, 35], [3, 0], [15, 15], [0, 0]]))
    assert [text.get_text() for text in ax.texts] == ["112.5", "50"]
    assert "70% to 84%" in ax.get_title("left")


@pytest.mark.parametrize("largest", [9000, 10_500])
def test_both_figures_show_an_overload(largest):
    found = ck.break_even(four_cells(lathes(quantities=(largest, 7000, 7000, 7000))), PERIOD)
    curves, bars = Figure().subplots(2)
    ck.plots.lead_time_by_setup(found, curves)
    ck.plots.lead_time_split(found, bars)
    assert "cells overloaded" in curves.get_legend_handles_labels()[1]
    assert bars.texts[-1].get_text() == "overloaded"


@pytest.mark.parametrize("wrong", [{}, {"today": 3}, 3])
def test_the_figures_refuse_other_things(wrong, ax):
    for plot in ck.plots.lead_time_by_setup, ck.plots.lead_time_split:
        with pytest.raises(ck.InputError, match=r"break_even|lead_time"):
            plot(wrong, ax)


def test_the_sliders_lose_overload_and_win(cells):
    panel = ck.widgets.LeadTimeSliders(cells, PERIOD)
    assert "205% longer" in panel._view.value
    panel.lot.value = 25
    assert panel.times is None
    assert "cannot do all the work" in panel._view.value
    panel.setup.value = 25
    assert panel.times.mean == pytest.approx(112.5 / 4)
    assert "24% shorter" in panel._view.value
    assert "lot has 37.5 pieces" in panel._view.value
    assert panel.message.value == ""
