"""Notebooks that students copied from the released course still run, check and predict."""

import contextlib
import json
import re

import pytest
from matplotlib import pyplot

from tests.conftest import ROOT

from .reading import questions, true_choice

# The code cells of each notebook of 55f974a, with its folded answers and each true choice.
STORED = ROOT / "tests" / "stored" / "released_course.json"
COURSE = json.loads(STORED.read_text(encoding="utf-8"))
CALL = re.compile(r'(?ms)^ck\.(?:check|predict)\(\s*"([^"]+)".*')


@pytest.mark.parametrize("name", COURSE)
def test_every_released_key_is_still_known(name):
    keys = {key for cell in COURSE[name] for key in CALL.findall(cell["code"])}
    assert keys and keys <= questions(int(name[:2])).keys()


@pytest.mark.slow
@pytest.mark.parametrize("name", COURSE)
def test_a_released_notebook_runs_and_its_answers_pass(name, tmp_path):
    space = {}
    with contextlib.chdir(tmp_path):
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
        assert true_choice(eval(call[0], space)) == cell["true"]
