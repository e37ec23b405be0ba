"""Notebook 8's questions, answered apart from the lesson's own code."""

from itertools import combinations

import pytest

import cellkit as ck

from .reading import NOTEBOOKS, read, true_choice, value


def summed(pairs):
    return lambda flow, order: sum(flow.loc[a, b] for a, b in pairs(order))


@pytest.mark.parametrize(
    ("key", "answer", "words"),
    [
        ("8.1", "mill, saw, lathe, drill", "right"),
        ("8.1", ["Drill", "Lathe", "Saw", "Mill"], "back to front"),
        ("8.1", "Saw → Mill → Lathe → Drill", "old order"),
        ("8.1", ["Mill", "Lathe", "Saw", "Drill"], "row sum"),
        ("8.1", "Mill, Saw, Lath, Drill", "no machine 'lath'"),
        ("8.2", summed(lambda order: combinations(order[::-1], 2)), "right"),
        ("8.2", summed(lambda order: combinations(order, 2)), "forwards"),
        ("8.2", summed(lambda order: zip(order[1:], order, strict=False)), "any earlier machine"),
    ],
)
def test_answers_get_their_verdicts(key, answer, words):
    verdict = ck.check(key, answer)
    assert words in repr(verdict) and bool(verdict) == (words == "right")


@pytest.mark.slow
def test_placement_saves_most_of_the_distance_and_cells_save_the_moves():
    cells = read(next(path for path in NOTEBOOKS if path.name.startswith("08")))
    before, after, arbitrary = value(cells, len(cells), "before, after, arbitrary")
    assert before.distance - arbitrary.distance > 0.8 * (before.distance - after.distance)
    assert after.design.moves < 0.7 * arbitrary.design.moves
    assert len(after.relocations) > 0


@pytest.mark.slow
def test_the_checks_use_the_notebooks_chart_and_its_predictions_come_out_as_told():
    cells = read(next(path for path in NOTEBOOKS if path.name.startswith("08")))
    flow, ratio, share = value(
        cells,
        len(cells),
        "flow, rule.backtracking / best.backtracking, after.distance / after.free_distance - 1",
    )
    assert "old order" in ck.check("8.1", ck.line_up(flow, method="hollier2").order).hint
    assert (true_choice(ck.predict("8.a", ratio)), true_choice(ck.predict("8.b", share))) == (2, 0)
