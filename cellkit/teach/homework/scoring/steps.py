"""Question 2: the order in which LCC takes the pairs, and the case of each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..answers import Answers
from ..arithmetic import Step, case_of, is_complete, lcc_steps, united
from ..questions import OUT_OF, STEPS, Slot
from ..task import Cells, Pair, machine_names
from .items import FOLLOWS, RIGHT, Item, Judgement, lost
from .mistakes import Mistake

_REASONS = {
    "start": "neither machine is in a cell yet",
    "join": "only one of the machines is in a cell",
    "skip": "both machines are in the same cell",
    "defer": "the machines are in different cells",
}


class Row(NamedTuple):
    """A step as the student wrote it."""

    pair: Pair
    case: str | None


def read_rows(answers: Answers) -> list[Row]:
    """The steps whose pair can be read."""
    rows = []
    for label in STEPS.rows:
        pair = answers.pair(Slot(label, "pair"))
        case = answers.case(Slot(label, "case"))
        if pair:
            rows.append(Row(pair, case))
    return rows


def score_steps(
    rows: Sequence[Row], right: Sequence[Step], own: Sequence[Step], answers: Answers
) -> Iterator[Item]:
    """The order and the cases. `own` are the steps that follow from the student's own S."""
    half = OUT_OF["steps"] / 2
    yield Item(
        topic="steps",
        label="2. The pairs in order",
        given=_shown(answers, "pair"),
        right="\n".join(machine_names(step.pair) for step in right),
        out_of=half,
        judgement=_judge_order([row.pair for row in rows], right, own),
    )
    cases = {row.pair: _judge_case(row, _before(row, rows), right) for row in reversed(rows)}
    wrong = [row for row in rows if not cases[row.pair].share]
    is_finished = is_complete(cells_by_rule(rows))
    needed = len(rows) if is_finished else max(len(rows), len(right))
    yield Item(
        topic="steps",
        label="2. Their cases",
        given=_shown(answers, "case"),
        right="\n".join(step.case for step in right),
        out_of=half,
        judgement=_together(list(cases.values()), needed),
        working=" ".join(_explained(row, _before(row, rows)) for row in wrong),
    )


def cells_by_rule(rows: Sequence[Row]) -> Cells:
    """The cells that LCC makes of the student's pairs."""
    steps = lcc_steps(row.pair for row in rows)
    return steps[-1].cells if steps else frozenset()


def cells_as_written(rows: Sequence[Row]) -> Cells:
    """The cells that come of doing what the student's own cases say."""
    cells: Cells = frozenset()
    for pair, case in rows:
        if case in ("start", "join", "merge"):
            cells = united(pair, cells)
    return cells


def _shown(answers: Answers, column: str) -> str:
    return "\n".join(map(answers.shown, STEPS.slots(column))).rstrip()


def _before(row: Row, rows: Sequence[Row]) -> Sequence[Row]:
    return rows[: rows.index(row)]


def _judge_order(listed: list[Pair], right: Sequence[Step], own: Sequence[Step]) -> Judgement:
    """Each pair that is left out or misplaced costs its share, and so does going on too long."""
    right_pairs = [step.pair for step in right]
    own_pairs = [step.pair for step in own[: STEPS.n_rows]]  # the sheet has room for no more
    if listed == right_pairs:
        return RIGHT
    if listed == own_pairs:
        return FOLLOWS
    if not listed:
        return lost()
    expected = max(right_pairs, own_pairs, key=lambda pairs: _in_order(listed, pairs) / len(pairs))
    kept = _in_order(listed, expected)
    if listed == expected[: len(listed)]:
        mistake = Mistake.STOPPED_EARLY
    elif listed[: len(expected)] == expected:
        mistake = Mistake.WENT_ON
    else:
        mistake = Mistake.OUT_OF_ORDER
    return lost(min(kept, len(expected) - 1) / len(expected), [mistake])


def _in_order(listed: Sequence[Pair], expected: Sequence[Pair]) -> int:
    """The most expected pairs that the list has in their order: a longest common subsequence."""
    longest = [0] * len(expected)  # of the runs that end in each expected pair
    for pair in listed:
        if pair in expected:
            position = expected.index(pair)
            longest[position] = 1 + max(longest[:position], default=0)
    return max(longest)


def _judge_case(row: Row, earlier: Sequence[Row], right: Sequence[Step]) -> Judgement:
    """A case counts if it is right for its pair, or for the cells that the student had by then."""
    pair, case = row
    own_case = case_of(pair, cells_by_rule(earlier))
    if row in [(step.pair, step.case) for step in right]:
        return RIGHT
    if case in (own_case, case_of(pair, cells_as_written(earlier))):
        return FOLLOWS
    if own_case == "defer" and case in ("join", "merge"):
        return lost(mistakes=[Mistake.MERGED_AT_ONCE])
    if {own_case, case} == {"skip", "defer"}:
        return lost(mistakes=[Mistake.SKIP_OR_DEFER])
    return lost()


def _together(cases: Sequence[Judgement], needed: int) -> Judgement:
    """One judgement for all the cases, of which `needed` earn full marks."""
    earned = sum(case.share for case in cases)
    if earned < needed:
        return lost(earned / needed, (mistake for case in cases for mistake in case.mistakes))
    return FOLLOWS if FOLLOWS in cases else RIGHT


def _explained(row: Row, earlier: Sequence[Row]) -> str:
    case = case_of(row.pair, cells_by_rule(earlier))
    return f"At your pair {machine_names(row.pair)}, {_REASONS[case]}, so the case is {case}."
