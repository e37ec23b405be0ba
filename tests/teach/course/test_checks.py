"""Every exercise of every lesson accepts its right answer and rejects the others."""

import sys
from itertools import count

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.teach import Exercise

from .reading import questions

EXERCISES = {
    key: task
    for number in range(1, 10)
    for key, task in questions(number).items()
    if isinstance(task, Exercise)
}
each_exercise = pytest.mark.parametrize("key", EXERCISES)
JUNK = [-987.6, "<b>junk</b>", [], [[]], {}, {"a": "b"}, object(), float("nan"), float("inf"), 1j]
JUNK += [b"7", np.zeros((2, 2)), pd.DataFrame(), 10**400, "1/0", print, lambda *_: "junk"]
LOOP = []
LOOP.append(LOOP)
JUNK += [LOOP, count(), [count()], "1e999999999", "9" * 5000, 10**5000, pd.NA, type, sys.exit]


def answer(task, solve):
    return solve() if callable(solve) and not task.tries else solve


@each_exercise
def test_the_right_answer_is_accepted(key):
    verdict = ck.check(key, answer(EXERCISES[key], EXERCISES[key].right))
    assert verdict and verdict.status == "right" and "right" in verdict._repr_html_()


@each_exercise
def test_each_usual_mistake_gets_its_own_hint(key):
    task = EXERCISES[key]
    assert task.mistakes or task.measure is not Exercise.measure, "name the usual mistakes"
    for mistake, hint in task.mistakes.items():
        verdict = ck.check(key, answer(task, mistake))
        assert not verdict and verdict.status == "not yet" and verdict.hint.endswith(hint)


@each_exercise
def test_junk_is_rejected_without_an_error(key):
    for junk in [*JUNK, lambda *_: 1 / 0]:
        verdict = ck.check(key, junk)
        assert not verdict and verdict.hint and "<b>junk" not in verdict._repr_html_()


@each_exercise
def test_no_answer_gets_a_friendly_line(key):
    blanks = [..., None, "", [..., ...]] + [lambda *_: ...] * bool(EXERCISES[key].tries)
    for verdict in [ck.check(key), *(ck.check(key, blank) for blank in blanks)]:
        assert not verdict and verdict.status == "unanswered"
