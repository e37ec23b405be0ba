"""Every shop is fair, and the arithmetic by hand agrees with the library."""

from itertools import pairwise

import numpy as np
import pytest

import cellkit as ck

from .desk import shop_of, tasks


def names(letter, numbers):
    return tuple(f"{letter}{number}" for number in sorted(numbers))


CLASSES = [(4, 0.1), (8, 0.5), (4, 0.9), pytest.param(150, 0.35, marks=pytest.mark.slow)]


@pytest.mark.parametrize(("count", "weight"), CLASSES)
def test_the_library_solves_each_shop_as_the_key_does_and_nothing_is_a_tie(count, weight):
    for task in tasks(count, weight):
        shop = shop_of(task)
        natural = ck.form_cells(shop, weight=weight)
        final = ck.form_cells(shop, 2, weight)
        assert natural.n_cells == 3
        assert set(natural.cells) == {names("M", cell) for cell in task.natural_cells}
        steps = [(names("M", step.pair), step.case) for step in task.steps]
        steps.append((names("M", task.deferred[0]), "merge"))
        assert list(zip(final.trace["pair"], final.trace["case"], strict=True)) == steps
        assert set(final.trace["case"]) == {"start", "join", "skip", "defer", "merge"}
        assert final.cells == tuple(names("M", cell) for cell in task.cells)
        assert final.families == tuple(names("P", family) for family in task.families)
        assert final.moves == task.moves(task.cells)
        ones, exceptional, voids = task.blocks(task.cells, task.families)
        assert final.efficacy == pytest.approx((ones - exceptional) / (ones + voids))
        for design in natural, final:
            assert all(design.families)
            assert not any(design.explain_families()["result", "tie"])

        table = ck.similarity(shop, weight=weight)
        for pair, value in task.similarity.items():
            assert table.loc[names("M", pair)] == pytest.approx(value)
        values = np.sort(table.to_numpy()[np.triu_indices(8, 1)])[::-1]
        assert min(a - b for a, b in pairwise(values[: len(natural.trace) + 1])) > 0.00499
        terms = [ck.similarity_terms(shop, *names("M", pair)) for pair in task.asked]
        assert any(each["b"].max() > 1 for each in terms)

        assert (len(shop.machines), len(shop.parts), shop.n_operations) == (8, 10, 33)
        assert len(natural.trace) in (8, 9) and len(set(task.asked)) == 4


def test_shops_and_answers_differ_between_students():
    assert len({task.parts for task in tasks(8)}) == 8
    assert len({tuple(task.cells) for task in tasks(8)}) > 5
    assert len({task.blocks(task.cells, task.families)[0] for task in tasks(8)}) > 1
