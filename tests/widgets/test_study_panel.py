"""The study's panel."""

from functools import partial

import pytest

import cellkit as ck
from cellkit.method.formation import METHODS
from cellkit.widgets import StudyPanel, study_panel

small = partial(ck.run_study, sizes=[(8, 12)])


@pytest.fixture
def panel(monkeypatch):
    monkeypatch.setattr(study_panel, "run_study", small)
    panel = StudyPanel()
    panel.repetitions.value = 1
    return panel


def test_each_ticked_rival_takes_part_with_the_weights_in_the_box(panel):
    for box in panel.rivals.values():
        box.value = True
    panel.weights.value = "0.05"
    panel.run.click()
    assert panel.message.value == ""
    assert {*panel.study.contenders} > {*METHODS[1:], "wei_kern", "yule", "minimize_exceptions"}
    shop = panel.study.shop()
    for method in "single", "average", "complete", "roc", "dca":
        moves = [ck.form_cells(shop, n, 0.05, method=method).moves for n in (2, 3, 4)]
        assert panel.study.results[method].tolist() == moves
    sizes = panel.study.largest_cells
    assert (sizes["minimize_exceptions"] <= [5, 4, 3]).all()
    assert f"{sizes['single'].mean() / 8:.0%}" in panel.children[-1].value


def test_the_result_follows_and_names_the_settings(panel):
    panel.seed.value = 7
    panel.density.value = 0.4
    panel.weights.value = "0.2 0.3"
    panel.measure.value = "volume_efficacy"
    panel.run.click()
    assert panel.study.results.equals(
        small(1, 0.4, 7, (0.2, 0.3), measure="volume_efficacy").results
    )
    for setting in "seed 7", "density 0.4", "0.2, 0.3", "volume efficacy":
        assert setting in panel.children[-1].value


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("0,1", "0.1"),
        ("0,1 0,5", "0.1, 0.5"),
        ("0,1; 0,5;", "0.1, 0.5"),
        ("0,1, 0,5", "0.1, 0.5"),
        ("0.1,0.5", "0.1, 0.5"),
        ("0, 1,", "0.0, 1.0"),
        ("0,.5,1", "0.0, 0.5, 1.0"),
    ],
)
def test_weights_are_read_as_people_type_them(panel, typed, meant):
    panel.weights.value = typed
    panel.run.click()
    assert f"weighted [{meant}]" in panel.study.summary()


@pytest.mark.parametrize("typed", ["half", "0,1,0,5", "", "2"])
def test_unclear_weights_get_a_message(panel, typed):
    panel.weights.value = typed
    panel.run.click()
    assert "eight" in panel.message.value and panel.study is None and not panel.run.disabled
