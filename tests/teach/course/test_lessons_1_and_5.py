"""Answers worked out apart from the lessons' own code, as a student would give them."""

import re
from itertools import combinations, pairwise, permutations

import pytest

import cellkit as ck

from .reading import NOTEBOOKS, read, value


def moves(count):
    def function(shop, cells):
        home = {machine: k for k, cell in enumerate(cells) for machine in cell}
        crossed = {
            p: sum(home[a] != home[b] for a, b in pairwise(r)) for p, r in shop.routings.items()
        }
        return sum(count(shop.quantities[part], n) for part, n in crossed.items())

    return function


def crossing(shop, size):
    rows = (shop.flow + shop.flow.T).to_numpy().tolist()
    return sum(sum(sorted(row, reverse=True)[size - 1 :]) for row in rows)


RIGHT = [
    ("1.1", [[4], [5, 3, 2], [1, 6, 7]]),
    ("1.1", "1 6 7 | 2 3 5 | 4"),
    ("1.1", [(1, 6, 7), (2, 3, 5), (4)]),
    ("1.1", [1, 2, 2, 3, 2, 1, 1]),
    ("1.1", "cell 1: 1,6,7; cell 2: 2,3,5; cell 3: 4"),
    ("1.1", "cell 1 1,6,7; cell 2 2,3,5; cell 3 4"),
    ("1.1", "group 1: 1,6,7; group 2: 2,3,5; group 3: 4"),
    ("1.1", "machines 1, 6 and 7; machines 2, 3 and 5; machine 4 alone"),
    ("1.1", "1，6，7；2，3，5；4"),
    ("1.1", "167 235 4"),
    ("1.1", "M1, M6, M7 / M2, M3, M5 / M4"),
    ("1.2", "(22+395+27)/4000"),
    ("1.2", "444/4000"),
    ("1.2", "０.１１１"),
    (1.2, 0.11),
    ("1.3", moves(lambda q, n: q * n)),
    ("1.4", "2979/5986"),
    ("1.5", "1, 7; 2, 3; 4, 6; 5"),
    ("5.1", "1,837"),
    ("5.1", ck.minimize_moves(ck.example(), 3)),
    ("5.2", lambda shop, size: crossing(shop, size) / 2),
    ("5.2", lambda shop, size: crossing(shop, size) // 2),
]
WRONG = [
    ("1.1", [[1, 7], [2, 3, 5], [4, 6]], "equals the paper"),
    ("1.1", [[1, 2, 3, 5, 7], [4], [6]], "at most three"),
    ("1.1", [[1, 2, 3], [4, 5, 6], [7]], "Fewer moves are possible"),
    ("1.1", [[1, 2, 3], [4, 5, 6], [8]], "exactly once"),
    ("1.1", [[1, 6, 7], [2, 3, 5]], "exactly once"),
    ("1.2", 444, "Now divide"),
    ("1.2", 444 / 444, "other parts"),
    ("1.2", 422 / 4000, "from 4 to 3"),
    ("1.2", 22 / 4000, "from 3 to 4"),
    ("1.2", "3/11", "quantity"),
    ("1.2", 444 / 4000**2, "divide only once"),
    ("1.2", 444 / 2522, "all parts"),
    ("1.2", "3/7", "That is C"),
    ("1.3", moves(lambda q, n: n), "quantity"),
    ("1.3", moves(lambda q, n: q * (n > 0)), "each of its steps"),
    ("1.3", lambda shop, cells: 2572, "2572. It returns that on every try"),
    ("1.3", lambda shop, cells: shop.quantities["none"], '["none"]'),
    ("1.3", moves(lambda q, n: q * min(n, 2)), "[30 × Saw > Mill > Saw > Mill; 7 ×"),
    ("1.3", 2572, "the function"),
    ("1.4", 2979 / 4000, "lower sum grows"),
    ("1.4", 993 / 4000, "old routing"),
    ("1.4", 1986 / 4993, "back to 1"),
    ("1.4", 2979 / 6979, "not four"),
    ("1.5", "1 2 3 7; 4; 5; 6", "deferred"),
    ("1.5", "1, 7; 2, 3; 4, 6", "Machine 5 is missing"),
    ("1.5", "1, 7; 2, 3; 4, 6; 5, 3", "Machine 3 is named more than once"),
    ("5.1", 2572, "Table 5"),
    ("5.1", 2504, "any size"),
    ("5.2", crossing, "both of its ends"),
]


@pytest.mark.parametrize(("key", "answer"), RIGHT)
def test_right_answers(key, answer):
    assert ck.check(key, answer)


@pytest.mark.parametrize(("key", "answer", "hint"), WRONG)
def test_wrong_answers_get_the_hint_that_fits(key, answer, hint):
    verdict = ck.check(key, answer)
    assert not verdict and hint in verdict.hint


@pytest.mark.parametrize("seed", range(10))
def test_the_method_built_in_notebook_1_is_the_librarys_on_other_shops(seed):
    cells = read(NOTEBOOKS[0])
    similarity, lcc, assign = value(cells, len(cells), "similarity, lcc, assign")
    shop, weight = ck.random_shop(9, 14, 0.25, seed=seed), seed / 9
    library, design = ck.similarity(shop, weight=weight), ck.form_cells(shop, weight=weight)
    for pair in combinations(shop.machines, 2):
        assert similarity(shop, *pair, weight) == pytest.approx(library.loc[pair])
    assert lcc(shop, weight) == [*map(list, design.cells)]
    for cell, family in zip(design.cells, design.families, strict=True):
        assert all(assign(shop.routings[part], design.cells) == cell for part in family)


def test_notebook_1_prints_the_papers_tables_1_and_2(example):
    text = "\n".join(cell.source for cell in read(NOTEBOOKS[0]))
    rows = re.findall(r"(?m)^\| (\d+) \| (\d+) \| ([\d→]+) \|$", text)
    parts, quantities, routings = zip(*rows, strict=True)
    printed = ck.Shop.from_routings(
        {part: routing.split("→") for part, routing in zip(parts, routings, strict=True)},
        dict(zip(parts, map(int, quantities), strict=True)),
    )
    assert printed == example


def test_a_rounded_answer_is_told_more_digits():
    ambiguous = ck.check("1.2", 0.11)  # 422/4000 = 0.1055, a usual mistake, also rounds to it
    assert ambiguous and "0.111" in ambiguous.hint and "from 4 to 3" in ambiguous.hint
    assert "0.49766" in ck.check("1.4", 0.498).hint
    assert ck.check("1.2", 0.111).hint == ck.check("1.4", "2979/5986").hint == ""


def test_the_hint_of_the_board_leads_to_the_one_machine_that_should_move(example):
    traffic = example.flow + example.flow.T
    cells = [list(cell) for cell in ck.paper.table5().cells]
    drawn_away = [
        (machine, other)
        for own, other in permutations(cells, 2)
        for machine in own
        if len(other) < 3 and traffic.loc[machine, other].sum() > traffic.loc[machine, own].sum()
    ]
    assert drawn_away == [("6", ["1", "7"])]
    assert "have room" in ck.check("1.1", "1 2 3; 4 5 6; 7").hint


def test_a_function_with_dots_left_in_it_is_told_where():
    def half_done(shop, cells):
        total = 0
        for part, routing in shop.routings.items():
            if part != "..." and ...:  # a comment
                total += shop.quantities[part] * len(routing)
        return total

    verdict = ck.check("1.3", half_done)
    assert verdict.status == "unanswered" and " and ...:”" in verdict.hint


def test_the_board_is_an_answer():
    board = ck.widgets.Board(ck.paper.table5())
    assert not ck.check("1.1", board)
    board.move(6, 1)
    assert ck.check("1.1", board) and ck.check("1.1", board.design)


@pytest.mark.parametrize(("n_cells", "true"), [(1, "fall into one"), (2, "two"), (3, "same three")])
def test_a_prediction_is_decided_by_its_result_and_shows_none_of_it(n_cells, true):
    ballot = ck.predict("1.b", ck.form_cells(ck.example(), n_cells), show="<b>proof")
    page = ballot._repr_html_()
    (confirmed,) = re.findall("<summary>([^<]*)</summary><div><b>✓", page)
    assert true in confirmed and "&lt;b&gt;proof" in page
    assert not re.search("<details[^>]* open", page) and "chaining" not in repr(ballot)


def test_an_unknown_exercise_is_refused_with_its_neighbours():
    with pytest.raises(ck.InputError, match=r"no exercise '1\.9'.*1\.2"):
        ck.check("1.9", 3)
