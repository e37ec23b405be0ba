"""Notebooks that students copied from the released course still run, check and predict."""

import contextlib
import html
import json
import re

import pytest
from matplotlib import pyplot

from cellkit.teach.course.copying import copy_course
from cellkit.teach.course.questions import Exercise, Prediction, find
from tests.conftest import ROOT

# The code cells of each released notebook, with its folded answers and what it predicts.
STORED = ROOT / "tests" / "stored" / "released_course.json"
COURSE = json.loads(STORED.read_text(encoding="utf-8"))
CALL = re.compile(r'(?ms)^ck\.(check|predict)\(\s*"([^"]+)".*')


def test_every_released_key_is_still_known():
    calls = [CALL.search(cell["code"]) for cells in COURSE.values() for cell in cells]
    keys = {call[2]: call[1] for call in calls if call}
    assert len(keys) == 33
    for key, name in keys.items():
        assert find(key, Exercise if name == "check" else Prediction)


@pytest.mark.slow
@pytest.mark.parametrize("name", COURSE)
def test_a_released_notebook_runs_and_its_answers_pass(name, tmp_path):
    copy_course(tmp_path)
    space = {}
    with contextlib.chdir(tmp_path / "notebooks"):
        for cell in COURSE[name]:
            work_through(cell, space)
            pyplot.close("all")


def work_through(cell, space):
    code = re.sub(r"\d+ \* SCALE", "3", cell["code"])  # notebook 3 would take a minute
    call = CALL.search(code)
    exec(code[: call.start()] if call else code, space)
    if "answer" in cell:
        assert eval(call[0], space).status == "unanswered"
        exec(cell["answer"], space)
        assert eval(call[0], space).status == "right"
    elif call:
        ballot = eval(call[0], space)
        (true,) = re.findall("<summary>([^<]*)</summary><div><b>✓", ballot._repr_html_())
        assert (repr(ballot), html.unescape(true)) == (cell["question"], cell["true"])
