"""Answers are read in any natural form, and no more loosely than that."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.teach.answers import same

TABLE5 = ck.paper.table5()
SIXTH = [1 / 6, "1/6", " 2 / 12 ", Fraction(1, 6), Decimal("0.167"), 0.17, 0.166, ".1667", "0,167"]
SIXTH += ["16.7%", "17 %", "C = 1/6", "about 0.17.", "≈0.167", np.float32(1 / 6), "1.67e-1"]
MOVES = [1837, 1837.0, "1,837", "1 837", "1.837", "1837 inter-cell moves", (1, 837), np.array(1837)]
MOVES += [pd.Series([1837]), [1837], np.int64(1837)]
SIXTH += ["(1+2)/18", "H = (1 + 2) ÷ (3 × 6) ≈ 0.167", "1 of 6", "2 x 1 / 12", "0.167 (1/6)"]
SIXTH += ["H(3,4) is 0.167", "1,000/6,000", "0,5/3", "1/6 =", "6/6^2", "answer: 16.7 percent"]
MOVES += ["1837 of 4000", "1,837 moves out of the 4,000 (46%)", "1800 + 37", "$1,837"]
ORDER = [[4, 6, 1], ("4", "6", "1"), "4 6 1", "4-6-1", "4 -> 6 -> 1", "4 → 6 → 1", "4, 6, and 1."]
ORDER += ["['4', '6', '1']", np.array([4.0, 6, 1]), "machine 4 > machine 6 > machine 1"]
ORDER += ["4, 6 1", "4 then 6 then 1", "M4\nM6\nM1"]
CELLS = [TABLE5, [[6, 4], [7, 1], ["5", 3, 2]], "{1, 7} {4, 6} {2, 3, 5}", "1 7 | 4 6 | 2 3 5"]
CELLS += ["1, 7\n4, 6\n2, 3, 5\n", "[[1, 7], [4, 6], [2, 3, 5]]", ["1 and 7", "4+6", "2-3-5"]]
CELLS += [{"A": [1, 7], "B": {4, 6}, "C": (2, 3, 5)}, dict(enumerate("abbcbca", 1))]
CELLS += ["cell 1: 1,7; cell 2: 2,3,5; cell 3: 4,6", "A: 1, 7 B: 2, 3, 5 C: 4, 6", "1,7 2,3,5 4,6"]
CELLS += [
    "Cell 1 = {1, 7}, Cell 2 = {2, 3, 5} and Cell 3 = {4, 6}",
    "1 7, 2 3 5, 4 6",
    "1-7 2-3-5 4-6",
]
CELLS += [
    "Cell 1 has machines 1 and 7. Cell 2 has 2, 3 and 5. Cell 3 has 4 and 6.",
    "{1,7} {4,6} 2,3,5",
]
CELLS += ["cell 1 (1, 7), cell 2 (2, 3, 5), cell 3 (4, 6)", ["C1: 1, 7", "C2: 2, 3, 5", "C3: 4, 6"]]
CELLS += ["first cell: 1, 7, second cell: 2, 3, 5, third cell: 4, 6", "1: 1 7\n2: 2 3 5\n3: 4 6"]
CELLS += [
    {"A": "1, 7", "B": "2, 3, 5", "C": "4, 6"},
    "cell 1 - 1, 7; cell 2 - 2, 3, 5; cell 3 - 4, 6",
]
CASES = {
    "a fraction": (1 / 6, SIXTH, [0.2, 0.16, 0.168, 17, "1/7", -1 / 6, "1.67%", "1+2/18"]),
    "a whole number": (1837, MOVES, [1836, 1840, 1837.4, 1.837, "-1837", "4000 of 1837"]),
    "an order": (["4", "6", "1"], ORDER, [[1, 6, 4], "4 6", "4 6 1 1", 461]),
    "a set": ({"1", "7"}, ["7 & 1", {1, 7}, (7, "1")], [[1, 1], [1, 7, 2], 1]),
    "a name": ("Saw", ["saw ", "machine SAW"], ["Saws"]),
    "a truth": (False, [False, np.False_, "No.", "no, it is not"], [True, "yes"]),
    "a table": ({"1": 0.5}, [{1: "1/2"}, pd.Series({"1": 0.5})], [{2: 0.5}, {1: 0.4}]),
    "cells": (TABLE5, CELLS, [[[1, 7], [4, 6]], [[1, 7], [1, 7], [2, 3, 5]], [range(1, 8)]]),
}


@pytest.mark.parametrize("kind", CASES)
def test_natural_forms_agree_and_near_misses_do_not(kind):
    expected, right, wrong = CASES[kind]
    assert [answer for answer in right if not same(answer, expected)] == []
    assert [answer for answer in wrong if same(answer, expected)] == []


UNREADABLE = ["many", "3 or 4", "1/0", "2 +", True, [1, 2, 3], np.nan, "3 of 0", "9**9**9", "1 1/2"]
UNREADABLE += ["len('abc')", "(" * 90 + "3", "(3)(1)", "7 // 2", "(-9)^0.5"]


@pytest.mark.parametrize("answer", UNREADABLE)
def test_what_is_not_one_number_is_not_guessed_at(answer):
    with pytest.raises(ck.InputError, match="one number"):
        same(answer, 3)


@pytest.mark.parametrize("seed", range(3))
def test_typed_arithmetic_has_the_value_that_python_gives_it(seed):
    for a, b, c, d in np.random.default_rng(seed).integers(1, 999, (20, 4)).tolist():
        assert same(f"({a} + {b}×{c}) / {d}", (a + b * c) / d)
        assert same(f"{a}-{b}/{c}*{d}", a - b / c * d)
        assert not same(f"({a} + {b}×{c}) / {d} + 1", (a + b * c) / d)
