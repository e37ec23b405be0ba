"""Lesson 6's questions, with answers as a student types them."""

import pytest

import cellkit as ck


def test_right_answers():
    assert ck.check("6.1", 2 * 1200 + 800) and ck.check("6.1", "3,200")


@pytest.mark.parametrize(
    ("key", "answer", "hint"),
    [
        ("6.1", 3, "counts once"),
        ("6.1", 2 * 20 + 50, "tray"),
        ("6.1", 802.4, "1.2 axles"),
    ],
)
def test_usual_mistakes(key, answer, hint):
    verdict = ck.check(key, answer)
    assert not verdict and hint in verdict.hint


def test_the_pieces_that_cells_own():
    assert ck.check("6.3", 50 + 10 + 25 + 15)
    assert "bracket" in ck.check("6.3", 50 + 10 + 25).hint
