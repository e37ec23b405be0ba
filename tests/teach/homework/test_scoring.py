"""Marks for answers: errors are followed through, and the usual mistakes are named."""

import datetime
import random
import re
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise

import pytest

import cellkit as ck
from cellkit.teach.homework import scoring as usual
from cellkit.teach.homework.questions import OUT_OF, QUESTIONS, right_answers
from cellkit.teach.homework.scoring import Script

from .desk import in_ranges, shop_of, tasks

LETTERS = "abcdefghijkl"


def key(task):
    return {box: v for box, v in right_answers(task).items() if box[0][0] + box[1] != "1pair"}


def result(task, answers):
    return Script(task, {box: str(value) for box, value in answers.items()})


def losses(task, answers):
    """The marks lost, by topic."""
    full = OUT_OF
    marks = result(task, answers).marks
    return {
        topic: round(full[topic] - marks[topic], 2) for topic in full if marks[topic] != full[topic]
    }


def swap(answers, one, other):
    answers.update({one: answers[other], other: answers[one]})


def terms(task, row):
    return ck.similarity_terms(shop_of(task), *(f"M{m}" for m in task.asked[row]))


def from_cells(shop, cells):
    """Questions 5 to 7 by the library."""
    design = ck.evaluate(shop, cells)
    answers = {("6a", "moves"): design.moves, ("7a", "efficacy"): design.efficacy}
    for letter, cell, family in zip("ab", design.cells, design.families, strict=True):
        answers[f"5{letter}", "machines"] = " ".join(cell)
        answers[f"5{letter}", "parts"] = " ".join(family)
    answers["7a", "ones"] = int(shop.incidence.to_numpy().sum())
    answers["7a", "exceptional elements"] = design.blocks["exceptional_elements"]
    answers["7a", "voids"] = design.blocks["voids"]
    return answers


def carried_on(task, row, wrong_h):
    """The answers of a student who gets one H wrong, and then uses the library without a slip."""
    shop = shop_of(task)
    answers = {box: value for box, value in key(task).items() if box[0][0] == "1"}
    label = f"1{LETTERS[row]}"
    answers[label, "H"] = wrong_h
    answers[label, "S"] = s = round((answers[label, "C"] + wrong_h) / 2, 3)
    table = (ck.similarity(shop) + 1e-12).round(3)
    i, j = (f"M{m}" for m in task.asked[row])
    table.loc[i, j] = table.loc[j, i] = s
    natural = ck.form_cells(shop, coefficient=lambda shop: table)
    if natural.n_cells == 1:
        return None
    final = ck.form_cells(shop, 2, coefficient=lambda shop: table)
    for letter, step in zip(LETTERS, natural.trace.itertuples(), strict=False):
        answers[f"2{letter}", "pair"] = " ".join(step.pair)
        answers[f"2{letter}", "case"] = step.case
    for letter, cell in zip(LETTERS, natural.cells, strict=False):
        answers[f"3{letter}", "machines"] = " ".join(cell)
    for pair in final.trace.query("case == 'merge'")["pair"][:1]:
        answers["4a", "pair"] = " ".join(pair)
    return answers | from_cells(shop, final.cells)


def test_a_key_earns_everything_and_an_empty_sheet_nothing():
    for task in tasks(8):
        assert (result(task, key(task)).marks["total"], result(task, {}).marks["total"]) == (40, 0)


@pytest.mark.parametrize("count", [4, pytest.param(40, marks=pytest.mark.slow)])
def test_a_wrong_h_that_is_used_correctly_loses_marks_once(count):
    other_cells = 0
    for task in tasks(max(count, 8))[:count]:
        for row in range(4):
            for wrong_h in 0.011, 0.95:
                answers = carried_on(task, row, wrong_h)
                if answers:
                    assert losses(task, answers) == {"H": 2}
                    other_cells += answers["6a", "moves"] != key(task)["6a", "moves"]
    assert other_cells >= count / 2


def test_wrong_cells_that_are_used_correctly_lose_marks_once():
    task = tasks(8)[0]
    shop = shop_of(task)
    for cell in list(combinations(shop.machines, 4))[:35:4]:
        cells = [cell, [m for m in shop.machines if m not in cell]]
        assert losses(task, key(task) | from_cells(shop, cells)) == {"cells": 1}


def test_any_one_wrong_box_loses_marks_in_its_own_topic_only():
    topics = {"2": "steps", "3": "natural_cells", "4": "merge", "6": "moves", "7": "efficacy"}
    for task in tasks(8)[:2]:
        for box, right in key(task).items():
            if box[1] == "case":
                wrong = "skip" if right != "skip" else "start"
            elif box[1] == "pair":
                wrong = "M{} M{}".format(*task.ranking[-1])
            else:
                wrong = right.rpartition(",")[0] if isinstance(right, str) else right + 0.6
            by_column = {"machines": "cells", "parts": "families"}.get(box[1], box[1])
            for answer in wrong, "":
                lost = losses(task, key(task) | {box: answer})
                assert list(lost) == [topics.get(box[0][0], by_column)], (box, answer)
                assert lost.get("steps", 0) <= 1


def test_cells_may_come_in_any_order_but_families_stay_beside_them():
    task = tasks(8)[0]
    answers = key(task)
    swap(answers, ("3a", "machines"), ("3c", "machines"))
    swap(answers, ("5a", "machines"), ("5b", "machines"))
    assert losses(task, answers) == {"families": 5}
    swap(answers, ("5a", "parts"), ("5b", "parts"))
    assert losses(task, answers) == {}


@pytest.mark.parametrize(
    ("column", "above", "below", "mistake"),
    [
        ("C", "X", "X * 0 + 1", usual.C_ALL_PARTS),
        ("C", "X", "2 * X + Y", usual.C_COUNTED_TWICE),
        ("C", "q * X", "q * (X + Y)", usual.C_BY_QUANTITY),
        ("H", "q * n", "q", usual.H_IGNORES_B),
        ("H", "q * (n > 0)", "q", usual.H_ONCE_A_PART),
        ("H", "q * n", "q * b * (X + Y)", usual.H_PAIRS_PARTS),
        ("H", "q * b * X", "q * b", usual.H_NOT_NEIGHBOURS),
        ("H", "n", "b", usual.H_NO_QUANTITY),
    ],
)
def test_usual_mistakes_in_the_coefficients_are_named(column, above, below, mistake):
    for task in tasks(8)[:2]:
        answers = key(task)
        for row in range(4):
            table = terms(task, row)
            value = table.eval(above).sum() / table.eval(below).sum()
            answers[f"1{LETTERS[row]}", column] = round(value, 3)
        assert mistake in result(task, answers).mistakes


def test_usual_mistakes_in_the_later_questions_are_named():
    task = tasks(8)[0]
    shop = shop_of(task)
    right = key(task)
    design = ck.form_cells(shop, 2)
    cell = {machine: k for k, machines in enumerate(design.cells) for machine in machines}
    crossing = sum(cell[a] != cell[b] for r in shop.routings.values() for a, b in pairwise(r))
    deferred = [box[0] for box, value in right.items() if value == "defer"]
    last = max(box[0] for box in right if box[1] == "case")
    ones = right["7a", "ones"]
    outside = right["7a", "exceptional elements"]
    for mistake, changes in {
        usual.S_NO_WEIGHTS: {("1a", "S"): 2 * right["1a", "S"]},
        usual.MERGED_AT_ONCE: {(deferred[0], "case"): "Merge"},
        usual.SKIP_OR_DEFER: {(deferred[0], "case"): "skip"},
        usual.STOPPED_EARLY: {(last, "pair"): "", (last, "case"): ""},
        usual.OUT_OF_ORDER: {("2a", "pair"): "", ("2a", "case"): ""},
        usual.LATER_PAIR: {("4a", "pair"): right[deferred[-1], "pair"]},
        usual.MACHINE_MISSING: {("3a", "machines"): "M1"},
        usual.PART_MISSING: {("5a", "parts"): "1 2 3 4 5 6 7 8 9 10"},
        usual.MOVES_NO_QUANTITY: {("6a", "moves"): crossing},
        usual.MOVES_NATURAL: {("6a", "moves"): ck.form_cells(shop).moves},
        usual.ONES_ARE_OPERATIONS: {("7a", "ones"): shop.n_operations},
        usual.EFFICACY_NO_VOIDS: {("7a", "efficacy"): f"{ones - outside}/{ones}"},
    }.items():
        answers = right | changes
        assert result(task, answers).mistakes == [mistake]
        assert len(losses(task, answers)) == 1


def test_a_repeated_mistake_is_not_taken_for_another_that_gives_the_same_value():
    for task in tasks(8):
        answers = key(task)
        total = sum(part.quantity for part in task.parts)
        for letter, group in zip(LETTERS, task.asked, strict=False):
            pair = tuple(sorted(group))
            one_way = sum(p.quantity * list(pairwise(p.routing)).count(pair) for p in task.parts)
            answers[f"1{letter}", "H"] = round(one_way / total, 3)
        assert result(task, answers).mistakes == [usual.H_ONE_DIRECTION]


def test_two_decimals_earn_half_and_are_named():
    task = tasks(8)[0]
    boxs = [(f"1{letter}", "H") for letter in "abcd"]
    answers = key(task)
    box = max(boxs, key=lambda box: abs(answers[box] - round(answers[box], 2)))
    answers[box] = round(answers[box], 2)
    assert losses(task, answers) == {"H": 1}
    assert result(task, answers).mistakes == [usual.FEW_DECIMALS]


def test_a_single_cell_is_followed_only_if_the_students_steps_lead_to_it():
    task = tasks(8)[0]
    answers = {box: value for box, value in key(task).items() if box[0][0] in "12"}
    ones = key(task)["7a", "ones"]
    answers |= {
        ("3a", "machines"): "1 2 3 4 5 6 7 8",
        ("5a", "machines"): "1 2 3 4 5 6 7 8",
        ("5a", "parts"): "1 2 3 4 5 6 7 8 9 10",
        ("6a", "moves"): 0,
        ("7a", "ones"): ones,
        ("7a", "exceptional elements"): 0,
        ("7a", "voids"): 80 - ones,
        ("7a", "efficacy"): ones / 80,
    }
    assert {"natural_cells", "families", "moves", "efficacy"} <= set(losses(task, answers))
    answers |= {box: "join" for box, value in answers.items() if value == "defer"}
    assert list(losses(task, answers)) == ["steps"]
    assert result(task, answers).mistakes == [usual.MERGED_AT_ONCE]


@pytest.mark.parametrize(
    "form", ["{{{}}} {{{}}} {{{}}}", "{}; {}; {}", "Cell 1: {}\nC2 = {}\n({})"]
)
def test_the_natural_cells_may_share_one_box(form):
    task = tasks(8)[0]
    answers = key(task)
    cells = [answers.pop((row, "machines")) for row in ("3a", "3b", "3c")]
    answers["3a", "machines"] = form.format(*cells)
    assert losses(task, answers) == {}


def test_random_answers_never_fail_and_earn_little():
    rng = random.Random(0)
    boxes = [box for form in QUESTIONS for title in form.columns for box in form.boxes(title)]
    junk = [
        0,
        -1,
        1e300,
        0.5,
        "",
        "1/0",
        "1,2,3.4",
        "M1 M2",
        "3 4",
        "M9",
        "start",
        "skip",
        "9" * 999,
    ]
    junk += [
        "1 2 3 4",
        "5 6 7 8",
        "1 2 3 4 5 6 7 8",
        datetime.date(2026, 3, 3),
        datetime.time(3, 8),
    ]
    for _ in range(100):
        answers = {box: rng.choice(junk) for box in boxes}
        assert 0 <= result(tasks(8)[0], answers).marks["total"] < 15


RATIOS = ["0,2", ",2", "1/5", "1 / 5", "=1/5", "20%", "20,0 %", "C = 1/5 = 0.200.", "１／５", "⅕"]
RATIOS += ["400/2,000", "400 / 2.000", "1:5", "1 of 5", "(1+1)/10"]
MADE_BY_A_SPREADSHEET = [46027, 46143, 200, datetime.date(2026, 1, 5), datetime.date(2027, 5, 1)]


def test_the_forms_of_a_ratio_count_in_the_homework_and_in_an_exercise():
    task, box = next((t, box) for t in tasks(8) for box, value in key(t).items() if value == 0.2)
    for form in RATIOS + MADE_BY_A_SPREADSHEET:
        script = result(task, key(task) | {box: form})
        assert (script.marks["total"], script.doubtful) == (40, set()), form
    assert all(ck.check(ck.Exercise(0.2), form) for form in RATIOS)


def test_the_forms_of_a_count():
    task = tasks(8)[0]
    task = replace(task, parts=tuple(p._replace(quantity=7 * p.quantity) for p in task.parts))
    moves = key(task)["6a", "moves"]
    forms = [f"{moves:,}".replace(",", mark) for mark in "',. "] + [f"{moves} moves", moves / 1000]
    assert [losses(task, key(task) | {("6a", "moves"): form}) for form in forms] == [{}] * 6


@pytest.mark.parametrize(
    "form",
    [
        *("M{1}-M{0}", "M{0}-M{1}", "({0}, {1})", "m{0}m{1}", "{0} and {1}", "{0}.{1}", "{0}{1}"),
        *("2026-0{0}-0{1}", "M{0} → M{1}", "M{0} <-> M{1}", "M{0}/M{1}", "M{0} – M{1}"),
        *("merge along M{0} and M{1}", "machine {0} with machine {1}", "{{m{1}; M{0}}}"),
    ],
)
def test_the_forms_of_a_pair(form):
    for task in tasks(8):
        assert losses(task, key(task) | {("4a", "pair"): form.format(*task.deferred[0])}) == {}


def test_the_forms_of_a_case():
    task = tasks(8)[0]
    forms = {"defer": "Deferred ", "join": "M3 joins", "start": "START"}
    assert losses(task, {box: forms.get(value, value) for box, value in key(task).items()}) == {}


@pytest.mark.parametrize(
    "write",
    [
        *(partial(in_ranges, dash=dash) for dash in ["-", " – ", " to ", "~", ".."]),
        lambda text: re.sub("[MP]", "", in_ranges(text, "-")),
        lambda text: re.sub("-[MP]", "-", in_ranges(text, "-")),
        lambda text: text.replace(", ", "-"),
        lambda text: text.replace(", ", " "),
        lambda text: f"Family 1: {{{text.lower()}}}",
        lambda text: f"C1 ({text.replace(', ', '; ')})",
    ],
)
def test_a_dash_is_a_range_or_divides_two_names(write):
    for task in tasks(8):
        lists = {box: write(v) for box, v in key(task).items() if box[1] in ("machines", "parts")}
        assert losses(task, key(task) | lists) == {}, lists


@pytest.mark.parametrize(
    ("box", "answers"),
    [
        (("1a", "C"), ["3/0", "high", "0.3 or 0.4", "1+2", 37.5, -0.2, 999, 46000, "2026-12-11"]),
        (("7a", "efficacy"), [1.5, "150%", "#DIV/0!"]),
        (("6a", "moves"), [-10, 12.3456, 46027, "many"]),
        (("7a", "voids"), [81, 0.5]),
        (("2a", "pair"), ["P2 P5", "M2", "2 9", "2 2", "M1, M2, M3", "M10 M2"]),
        (("2a", "case"), ["skip or defer", "yes"]),
        (("3a", "machines"), ["M1-M9", "P1, P2", "the first three", "M0, M1"]),
        (("5a", "parts"), ["P11", "M1, M2", "P3-P12"]),
    ],
)
def test_an_answer_that_cannot_be_what_is_asked_is_listed(box, answers):
    task = tasks(8)[0]
    for answer in answers:
        script = result(task, key(task) | {box: answer})
        assert script.doubtful == {f"{' '.join(box)}: {answer}"} and script.marks["total"] < 40
