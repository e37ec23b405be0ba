"""Every shop is fair, and the arithmetic by hand agrees with the library."""

from itertools import pairwise

import numpy as np
import pytest

import cellkit as ck
from cellkit.teach.homework.solution import Solution

from .desk import shop_of, tasks


def names(letter, numbers):
    return tuple(f"{letter}{number}" for number in sorted(numbers))


CLASSES = [(4, 0.1), (8, 0.5), (4, 0.9), pytest.param(150, 0.35, marks=pytest.mark.slow)]


@pytest.mark.parametrize(("count", "weight"), CLASSES)
def test_the_library_solves_each_shop_as_the_key_does_and_nothing_is_a_tie(count, weight):
    for task in tasks(count, weight):
        shop = shop_of(task)
        solution = Solution(task.parts, weight)
        natural = ck.form_cells(shop, weight=weight)
        final = ck.form_cells(shop, 2, weight)
        assert natural.n_cells == 3
        assert set(natural.cells) == {names("M", cell) for cell in solution.natural_cells}
        steps = [(names("M", step.pair), step.case) for step in [*solution.steps, solution.merge]]
        assert list(zip(final.trace["pair"], final.trace["case"], strict=True)) == steps
        assert set(final.trace["case"]) == {"start", "join", "skip", "defer", "merge"}
        assert final.cells == tuple(names("M", cell) for cell in solution.cells)
        assert final.families == tuple(names("P", family) for family in solution.families)
        assert final.moves == solution.moves
        assert final.efficacy == pytest.approx(solution.blocks.efficacy)
        for design in natural, final:
            assert all(design.families)
            assert not any(design.explain_families()["result", "tie"])

        table = ck.similarity(shop, weight=weight)
        for pair, value in solution.similarity.items():
            assert table.loc[names("M", pair)] == pytest.approx(value)
        values = np.sort(table.to_numpy()[np.triu_indices(8, 1)])[::-1]
        assert min(a - b for a, b in pairwise(values[: len(natural.trace) + 1])) > 0.00499
        terms = [ck.similarity_terms(shop, *names("M", pair)) for pair in task.asked]
        assert any(each["b"].max() > 1 for each in terms)

        assert (len(shop.machines), len(shop.parts), shop.n_operations) == (8, 10, 33)
        assert len(natural.trace) in (8, 9) and len(set(task.asked)) == 4


def test_shops_and_answers_differ_between_students():
    solutions = [Solution(task.parts, 0.5) for task in tasks(8)]
    assert len({solution.parts for solution in solutions}) == 8
    assert len({solution.cells for solution in solutions}) > 5
    assert len({solution.blocks.ones for solution in solutions}) > 1
