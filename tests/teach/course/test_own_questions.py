"""Exercises and predictions that a lecturer writes in a notebook."""

from fractions import Fraction

import numpy as np
import pytest
from matplotlib import pyplot

import cellkit as ck

from .reading import true_choice

TABLE5 = ck.paper.table5()


def test_a_number_with_its_usual_mistakes():
    exercise = ck.Exercise(0.375, mistakes={0.25: "Both <b>ways</b>.", 0.38: "Three decimals."})
    assert all(ck.check(exercise, a) for a in (0.375, "3/8", "37,5 %", Fraction(3, 8), 0.3749))
    for answer in 0.25, "1/4", "25%":
        verdict = ck.check(exercise, answer)
        assert (verdict.status, verdict.hint) == ("not yet", "Both <b>ways</b>.")
    assert "Both &lt;b&gt;" in verdict._repr_html_()
    assert not ck.check(exercise, 0.38) and ck.check(exercise, 0.38).hint == "Three decimals."
    assert (ck.check(exercise, 0.4).status, ck.check(exercise).status) == ("not yet", "unanswered")


@pytest.mark.parametrize(
    ("right", "good", "bad"),
    [
        (0, ["0", 0.0, "0 moves"], [0.001, False]),
        (np.int64(2572), ["2,572"], [2570]),
        (Fraction(3, 8), [0.375], [0.3]),
        ("1, 7; 4, 6", [[[6, 4], [7, 1]]], ["1, 4; 6, 7"]),
        ("4 → 6 → 1", [[4, 6, 1], "4 6 1"], ["1 4 6"]),
        ("3/8", [0.375, "6/16"], [0.3]),
        (-0.25, ["−1/4"], [0.25]),
        (False, ["no", False], [True, 0.5]),
        ("Band Saw", ["band saw"], ["Saw"]),
        ("M3", [3, "machine 3"], ["M4"]),
        ([0.5, -0.25], ["0.5, -0.25", "1/2; -1/4", (0.5, -0.25)], ["0.5, 0.25"]),
        (np.array([3, 1, 2]), ["3 1 2"], ["1-3"]),
        (["Band Saw", "X-Ray"], ["band saw → x-ray"], ["X-Ray, Band Saw"]),
        ({"P3", "P4", "P5", "P8"}, ["P3-P5, P8", "8 3 4 5"], ["P3-P8", "P3, P5, P8"]),
        ([], [[], set()], [[1]]),
        ([[1, 2, 3], [4, 5, 6, 7]], ["4-7; 1-3", "1-3 4-7", "M1-M3, M4-M7"], ["1-4; 5-7"]),
        (TABLE5.cells, [TABLE5, "4-6; 1-7; 2-3-5"], ["1 7; 2 3; 4 5 6"]),
        ([[1, 0], [0, 1]], [np.eye(2)], [[[0, 1], [1, 0]]]),
        ({"C": 0.4, "H": 0.111}, [{"c": "2/5", "h": 0.11}], [{"C": 0.4}, 0.4]),
    ],
)
def test_the_type_of_the_right_answer_says_how_answers_are_read(right, good, bad):
    exercise = ck.Exercise(right)
    assert [answer for answer in [right, *good] if not ck.check(exercise, answer)] == []
    assert [answer for answer in bad if ck.check(exercise, answer)] == []


def test_a_mistake_in_cells_may_be_written_as_a_student_would():
    wrong = {"1 2 3; 4 5 6 7": "In text.", ((1, 7), (2, 3, 4, 5, 6)): "In tuples."}
    exercise = ck.Exercise(TABLE5, "Look again.", wrong)
    answers = [[4, 5, 6, 7], [3, 2, 1]], "2-6; 1, 7", "1; 2 3 4 5 6 7"
    hints = [ck.check(exercise, answer).hint for answer in answers]
    assert hints == ["In text.", "In tuples.", "Look again."]


def test_a_function_gets_fresh_arguments_for_each_try():
    exercise = ck.Exercise(max, mistakes={min: "That is the least."}, tries=[[1, 2], [5, 3]])
    assert "least" in ck.check(exercise, lambda values: sorted(values)[0]).hint
    assert not ck.check(exercise, lambda values: values.pop())
    assert ck.check(exercise, lambda values: sorted(values)[-1])


@pytest.mark.parametrize(
    "write",
    [
        lambda: ck.Exercise(None),
        lambda: ck.Exercise(1, {2: "a hint in the wrong place"}),
        lambda: ck.Exercise(1, mistakes=[2]),
        lambda: ck.Exercise(1, mistakes={"the wrong way round": 2}),
        lambda: ck.check(ck.Exercise(lambda shop: 1), 1),
        lambda: ck.check(ck.Exercise(1, tries=[1]), abs),
        lambda: ck.Exercise(lambda x: x, tries=3),
        lambda: ck.check(0.375, 0.375),
        lambda: ck.check(ck.Prediction("?", ["a", "b"], 0, ""), 1),
        lambda: ck.predict(ck.Exercise(1)),
        lambda: ck.Prediction("?", "ab", 0, ""),
        lambda: ck.Prediction("?", ["a", "b"], 2, ""),
        lambda: ck.Prediction("?", ["a", "b"], "c", ""),
        lambda: ck.predict(ck.Prediction("?", ["a", "b"], bool, "")),
        lambda: ck.predict(ck.Prediction("?", ["a", "b"], 0, "{0.moves}"), 3),
    ],
)
def test_a_slip_of_the_lecturers_is_refused(write):
    with pytest.raises(ck.InputError):
        write()


@pytest.mark.parametrize(
    ("choices", "right"),
    [(["a", "b"], 1), (["a", "b"], "b"), ([2, 3, 4], 3), ([False, True], True), ([1, 2], 2)],
)
def test_the_true_choice_is_given_itself_or_by_its_position(choices, right):
    assert true_choice(ck.predict(ck.Prediction("Which?", choices, right, "So."))) == 1


def test_a_prediction_hides_its_reason_and_keeps_its_text_as_text():
    reason = "{1, 7} and {0, 2} leave {0.moves:,} moves <here>."
    asked = ck.Prediction("<Over> 2,000?", ["No", "Yes"], lambda d: d.moves > 2000, reason)
    ballot = ck.predict(asked, TABLE5, show=[ck.plots.matrix(TABLE5), TABLE5])
    page = ballot._repr_html_()
    assert true_choice(ballot) == 1 and "moves" not in repr(ballot) and not pyplot.get_fignums()
    assert "{1, 7} and {0, 2} leave 2,572 moves &lt;here&gt;." in page and "<Over>" not in page
    assert "data:image/png;base64,iVBOR" in page
