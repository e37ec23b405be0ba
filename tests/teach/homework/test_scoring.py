"""Marks for answers: errors are followed through, and the usual mistakes are named."""

import datetime
import random
from itertools import combinations, pairwise

import pytest

import cellkit as ck
from cellkit.teach.homework.answers import Answers, as_case, as_count, as_machine_pair, as_ratio
from cellkit.teach.homework.filling import right_answers
from cellkit.teach.homework.questions import ANSWER_SLOTS, Slot
from cellkit.teach.homework.results import Result
from cellkit.teach.homework.scoring import score
from cellkit.teach.homework.scoring.mistakes import Mistake
from cellkit.teach.homework.solution import Solution

from .desk import shop_of, tasks

LETTERS = "abcdefghijkl"


def key(task):
    return right_answers(task, Solution(task.parts, task.weight))


def result(task, answers):
    return Result(task.student, score(task, Answers(answers)), [])


def losses(task, answers):
    """The marks lost, by topic."""
    full = result(task, key(task)).marks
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
    answers = {Slot("6a", "moves"): design.moves, Slot("7a", "efficacy"): design.efficacy}
    for letter, cell, family in zip("ab", design.cells, design.families, strict=True):
        answers[Slot(f"5{letter}", "machines")] = " ".join(cell)
        answers[Slot(f"5{letter}", "parts")] = " ".join(family)
    answers[Slot("7a", "ones")] = int(shop.incidence.to_numpy().sum())
    answers[Slot("7a", "exceptional elements")] = design.blocks["exceptional_elements"]
    answers[Slot("7a", "voids")] = design.blocks["voids"]
    return answers


def carried_on(task, row, wrong_h):
    """The answers of a student who gets one H wrong, and then uses the library without a slip."""
    shop = shop_of(task)
    answers = {slot: value for slot, value in key(task).items() if slot.row[0] == "1"}
    label = f"1{LETTERS[row]}"
    answers[Slot(label, "H")] = wrong_h
    answers[Slot(label, "S")] = s = round((answers[Slot(label, "C")] + wrong_h) / 2, 3)
    table = (ck.similarity(shop) + 1e-12).round(3)
    i, j = (f"M{m}" for m in task.asked[row])
    table.loc[i, j] = table.loc[j, i] = s
    natural = ck.form_cells(shop, coefficient=lambda shop: table)
    if natural.n_cells == 1:
        return None
    final = ck.form_cells(shop, 2, coefficient=lambda shop: table)
    for letter, step in zip(LETTERS, natural.trace.itertuples(), strict=False):
        answers[Slot(f"2{letter}", "pair")] = " ".join(step.pair)
        answers[Slot(f"2{letter}", "case")] = step.case
    for letter, cell in zip(LETTERS, natural.cells, strict=False):
        answers[Slot(f"3{letter}", "machines")] = " ".join(cell)
    for pair in final.trace.query("case == 'merge'")["pair"][:1]:
        answers[Slot("4a", "pair")] = " ".join(pair)
    return answers | from_cells(shop, final.cells)


def test_a_key_earns_everything_and_an_empty_sheet_nothing():
    for task in tasks(8):
        assert (result(task, key(task)).total, result(task, {}).total) == (40, 0)


@pytest.mark.parametrize("count", [4, pytest.param(40, marks=pytest.mark.slow)])
def test_a_wrong_h_that_is_used_correctly_loses_marks_once(count):
    other_cells = 0
    for task in tasks(max(count, 8))[:count]:
        for row in range(4):
            for wrong_h in 0.011, 0.95:
                answers = carried_on(task, row, wrong_h)
                if answers:
                    assert losses(task, answers) == {"H": 2}
                    other_cells += answers[Slot("6a", "moves")] != key(task)[Slot("6a", "moves")]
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
        solution = Solution(task.parts, 0.5)
        for slot, right in key(task).items():
            if slot.column == "case":
                wrong = "skip" if right != "skip" else "start"
            elif slot.column == "pair":
                wrong = "M{} M{}".format(*solution.ranking[-1])
            else:
                wrong = right.rpartition(",")[0] if isinstance(right, str) else right + 0.6
            by_column = {"machines": "cells", "parts": "families"}.get(slot.column, slot.column)
            for answer in wrong, "":
                lost = losses(task, key(task) | {slot: answer})
                assert list(lost) == [topics.get(slot.row[0], by_column)], (slot, answer)
                assert lost.get("steps", 0) <= 1


def test_cells_may_come_in_any_order_but_families_stay_beside_them():
    task = tasks(8)[0]
    answers = key(task)
    swap(answers, Slot("3a", "machines"), Slot("3c", "machines"))
    swap(answers, Slot("5a", "machines"), Slot("5b", "machines"))
    assert losses(task, answers) == {"families": 5}
    swap(answers, Slot("5a", "parts"), Slot("5b", "parts"))
    assert losses(task, answers) == {}


@pytest.mark.parametrize(
    ("column", "above", "below", "mistake"),
    [
        ("C", "X", "X * 0 + 1", Mistake.C_ALL_PARTS),
        ("C", "X", "2 * X + Y", Mistake.C_COUNTED_TWICE),
        ("C", "q * X", "q * (X + Y)", Mistake.C_BY_QUANTITY),
        ("H", "q * n", "q", Mistake.H_IGNORES_B),
        ("H", "q * (n > 0)", "q", Mistake.H_ONCE_A_PART),
        ("H", "q * n", "q * b * (X + Y)", Mistake.H_PAIRS_PARTS),
        ("H", "q * b * X", "q * b", Mistake.H_NOT_NEIGHBOURS),
        ("H", "n", "b", Mistake.H_NO_QUANTITY),
    ],
)
def test_usual_mistakes_in_the_coefficients_are_named(column, above, below, mistake):
    for task in tasks(8)[:2]:
        answers = key(task)
        for row in range(4):
            table = terms(task, row)
            value = table.eval(above).sum() / table.eval(below).sum()
            answers[Slot(f"1{LETTERS[row]}", column)] = round(value, 3)
        assert mistake in result(task, answers).mistakes


def test_usual_mistakes_in_the_later_questions_are_named():
    task = tasks(8)[0]
    shop = shop_of(task)
    right = key(task)
    design = ck.form_cells(shop, 2)
    cell = {machine: k for k, machines in enumerate(design.cells) for machine in machines}
    crossing = sum(cell[a] != cell[b] for r in shop.routings.values() for a, b in pairwise(r))
    deferred = [slot.row for slot, value in right.items() if value == "defer"]
    last = max(slot.row for slot in right if slot.column == "case")
    ones = right[Slot("7a", "ones")]
    outside = right[Slot("7a", "exceptional elements")]
    for mistake, changes in {
        Mistake.S_NO_WEIGHTS: {("1a", "S"): 2 * right[Slot("1a", "S")]},
        Mistake.MERGED_AT_ONCE: {(deferred[0], "case"): "Merge"},
        Mistake.SKIP_OR_DEFER: {(deferred[0], "case"): "skip"},
        Mistake.STOPPED_EARLY: {(last, "pair"): "", (last, "case"): ""},
        Mistake.OUT_OF_ORDER: {("2a", "pair"): "", ("2a", "case"): ""},
        Mistake.LATER_PAIR: {("4a", "pair"): right[Slot(deferred[-1], "pair")]},
        Mistake.MACHINE_MISSING: {("3a", "machines"): "M1"},
        Mistake.PART_MISSING: {("5a", "parts"): "1 2 3 4 5 6 7 8 9 10"},
        Mistake.MOVES_NO_QUANTITY: {("6a", "moves"): crossing},
        Mistake.MOVES_NATURAL: {("6a", "moves"): ck.form_cells(shop).moves},
        Mistake.ONES_ARE_OPERATIONS: {("7a", "ones"): shop.n_operations},
        Mistake.EFFICACY_NO_VOIDS: {("7a", "efficacy"): f"{ones - outside}/{ones}"},
    }.items():
        answers = right | {Slot(*slot): value for slot, value in changes.items()}
        assert result(task, answers).mistakes == {mistake}
        assert len(losses(task, answers)) == 1


def test_a_repeated_mistake_is_not_taken_for_another_that_gives_the_same_value():
    for task in tasks(8):
        answers = key(task)
        total = sum(part.quantity for part in task.parts)
        for letter, pair in zip(LETTERS, task.asked, strict=False):
            one_way = sum(p.quantity * list(pairwise(p.routing)).count(pair) for p in task.parts)
            answers[Slot(f"1{letter}", "H")] = round(one_way / total, 3)
        assert result(task, answers).mistakes == {Mistake.H_ONE_DIRECTION}


def test_two_decimals_earn_half_and_are_named():
    task = tasks(8)[0]
    slots = [Slot(f"1{letter}", "H") for letter in "abcd"]
    answers = key(task)
    slot = max(slots, key=lambda slot: abs(answers[slot] - round(answers[slot], 2)))
    answers[slot] = round(answers[slot], 2)
    assert losses(task, answers) == {"H": 1}
    assert result(task, answers).mistakes == {Mistake.FEW_DECIMALS}


def test_a_single_cell_is_followed_only_if_the_students_steps_lead_to_it():
    task = tasks(8)[0]
    answers = {slot: value for slot, value in key(task).items() if slot.row[0] in "12"}
    ones = key(task)[Slot("7a", "ones")]
    answers |= {
        Slot("3a", "machines"): "1 2 3 4 5 6 7 8",
        Slot("5a", "machines"): "1 2 3 4 5 6 7 8",
        Slot("5a", "parts"): "1 2 3 4 5 6 7 8 9 10",
        Slot("6a", "moves"): 0,
        Slot("7a", "ones"): ones,
        Slot("7a", "exceptional elements"): 0,
        Slot("7a", "voids"): 80 - ones,
        Slot("7a", "efficacy"): ones / 80,
    }
    assert {"natural_cells", "families", "moves", "efficacy"} <= set(losses(task, answers))
    answers |= {slot: "join" for slot, value in answers.items() if value == "defer"}
    assert list(losses(task, answers)) == ["steps"]
    assert result(task, answers).mistakes == {Mistake.MERGED_AT_ONCE}


@pytest.mark.parametrize(
    "form", ["{{{}}} {{{}}} {{{}}}", "{}; {}; {}", "Cell 1: {}\nC2 = {}\n({})"]
)
def test_the_natural_cells_may_share_one_box(form):
    task = tasks(8)[0]
    answers = key(task)
    cells = [answers.pop(Slot(row, "machines")) for row in ("3a", "3b", "3c")]
    answers[Slot("3a", "machines")] = form.format(*cells)
    assert losses(task, answers) == {}


def test_random_answers_never_fail_and_earn_little():
    rng = random.Random(0)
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
        answers = {slot: rng.choice(junk) for slot in ANSWER_SLOTS}
        assert 0 <= result(tasks(8)[0], answers).total < 15


def test_the_forms_of_an_answer():
    forms = [0.375, "0,375", ",375", "3/8", "3 / 8", "=3/8", "37,5%", "C = 3/8 = 0.375.", "３／８"]
    forms += ["750/2,000", "750 / 2.000", datetime.date(2026, 3, 8), datetime.datetime(2026, 8, 3)]
    assert {as_ratio(form) for form in forms} == {0.375}
    assert {as_ratio(form) for form in ["3/0", "high", "0.3 or 0.4", "1+2", "A1"]} == {None}
    assert {as_count(f) for f in [1230, "1'230", "1,230", "1.230", "1 230 moves"]} == {1230}
    pairs = ["M5-M2", "(2, 5)", "m2m5", "2 and 5", 2.5, datetime.date(2026, 2, 5), "M2 → M5"]
    pairs += [25, "merge along M2 and M5"]
    assert {as_machine_pair(form) for form in pairs} == {(2, 5)}
    assert {as_machine_pair(form) for form in ["P2 P5", "M2", "2 9", "2 2"]} == {None}
    assert [*map(as_case, ["Deferred ", "M3 joins", "skip or defer"])] == ["defer", "join", None]
