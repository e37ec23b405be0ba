"""The study's panel, with more contenders."""

from functools import partial

import cellkit as ck
from cellkit.method.formation import METHODS
from cellkit.widgets import StudyPanel, study_panel


def test_each_ticked_rival_takes_part(monkeypatch):
    small = partial(ck.run_study, sizes=[(8, 12)])
    monkeypatch.setattr(study_panel, "run_study", small)
    panel = StudyPanel()
    panel.repetitions.value = 1
    for box in panel.rivals.values():
        box.value = True
    panel.run.click()
    assert panel.message.value == ""
    assert {*panel.study.contenders} > {*METHODS[1:], "wei_kern", "minimize_exceptions"}
    assert panel.study.results["dca"].equals(
        small(seed=1, contenders={"d": "dca"}).results["d"].rename("dca")
    )
    sizes = panel.study.largest_cells
    assert (sizes["minimize_exceptions"] <= [5, 4, 3]).all()
    assert f"{sizes['single'].mean() / 8:.0%}" in panel.children[-1].value
