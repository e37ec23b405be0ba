"""Questions 2 to 5: LCC's steps, the natural cells, the merge and the final cells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from .. import questions
from ..answers import Answers
from ..arithmetic import Step, case_of, is_complete, lcc_steps, merge_steps, ranked, united
from ..questions import OUT_OF, STEPS, Question, Slot
from ..solution import Solution
from ..task import FINAL_CELLS, PAIRS, Group, Pair, cell_names, machine_names
from .items import FOLLOWS, RIGHT, Item, Judgement, lost
from .mistakes import Mistake

Cells = frozenset[Group]


class Row(NamedTuple):
    """A step as the student wrote it."""

    pair: Pair
    case: str | None


def score_clustering(
    solution: Solution, similarity: Mapping[Pair, float], answers: Answers
) -> Iterator[Item]:
    """The items from the steps to the final cells. `similarity` holds the student's own values."""
    rows = _read_rows(answers)
    listed = [row.pair for row in rows]
    # Where the student's own values tie, the order that they chose is as good as any.
    ranking = ranked({pair: similarity[pair] for pair in [*listed, *PAIRS]})
    own_steps = lcc_steps(ranking)
    given = "; ".join(filter(None, _shown_rows(answers)))
    right = "; ".join(f"{machine_names(step.pair)} {step.case}" for step in solution.steps)
    half = OUT_OF["steps"] / 2
    order = _judge_order(listed, solution.steps, own_steps)
    cases = _judge_cases(rows, solution.steps)
    yield Item("steps", "2. The order of the pairs", given, right, half, order)
    yield Item("steps", "2. Their cases", given, right, half, cases)

    natural = read_cells(answers, questions.NATURAL_CELLS)
    reached = [own_steps[-1].cells, _cells_as_written(rows)]
    reached += [step.cells for step in lcc_steps(listed)[-1:]]
    yield Item(
        topic="natural_cells",
        label="3. The natural cells",
        given=_shown_cells(answers, questions.NATURAL_CELLS),
        right=cell_names(solution.natural_cells),
        out_of=OUT_OF["natural_cells"],
        judgement=_judge_cells(natural, solution.natural_cells, reached),
    )

    start = frozenset(natural) if is_complete(natural) else own_steps[-1].cells
    yield from _score_merge(solution, start, [[*listed, *ranking], ranking], answers)


def read_cells(answers: Answers, question: Question) -> list[Group]:
    """The cells in a question's rows, without those that are empty."""
    return [cell for slot in question.slots("machines") if (cell := answers.machines(slot))]


def _read_rows(answers: Answers) -> list[Row]:
    rows = []
    for label in STEPS.rows:
        pair = answers.pair(Slot(label, "pair"))
        case = answers.case(Slot(label, "case"))
        if pair:
            rows.append(Row(pair, case))
    return rows


def _shown_rows(answers: Answers) -> Iterator[str]:
    for label in STEPS.rows:
        yield " ".join(answers.shown(Slot(label, title)) for title in ("pair", "case")).strip()


def _shown_cells(answers: Answers, question: Question) -> str:
    texts = map(answers.shown, question.slots("machines"))
    return " ".join("{" + text.strip("{}") + "}" for text in texts if text)


def _judge_order(listed: list[Pair], right: Sequence[Step], own: Sequence[Step]) -> Judgement:
    """Each pair that is left out or misplaced costs its share, and so does going on too long."""
    right_pairs = [step.pair for step in right]
    own_pairs = [step.pair for step in own]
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


def _judge_cases(rows: Sequence[Row], right: Sequence[Step]) -> Judgement:
    """A case counts if it is right for its pair, or for the cells that the student had by then."""
    right_case = {step.pair: step.case for step in right}
    n_right = 0
    n_following = 0
    mistakes = []
    seen = set()
    for position, (pair, case) in enumerate(rows):
        if pair in seen:
            continue
        seen.add(pair)
        by_rule = _cells_by_rule(rows[:position])
        own_case = case_of(pair, by_rule)
        if case is not None and case == right_case.get(pair):
            n_right += 1
        elif case in (own_case, case_of(pair, _cells_as_written(rows[:position]))):
            n_following += 1
        elif own_case == "defer" and case in ("join", "merge"):
            mistakes.append(Mistake.MERGED_AT_ONCE)
        elif {own_case, case} == {"skip", "defer"}:
            mistakes.append(Mistake.SKIP_OR_DEFER)
    needed = len(rows) if is_complete(_cells_by_rule(rows)) else max(len(rows), len(right))
    if n_right + n_following < needed:
        return lost((n_right + n_following) / needed, mistakes)
    return FOLLOWS if n_following else RIGHT


def _cells_by_rule(rows: Sequence[Row]) -> Cells:
    """The cells that LCC makes of the student's pairs."""
    steps = lcc_steps(row.pair for row in rows)
    return steps[-1].cells if steps else frozenset()


def _cells_as_written(rows: Sequence[Row]) -> Cells:
    """The cells that come of doing what the student's own cases say."""
    cells: Cells = frozenset()
    for pair, case in rows:
        if case in ("start", "join", "merge"):
            cells = united(pair, cells)
    return cells


def _judge_cells(cells: Sequence[Group], right: Cells, following: Iterable[Cells]) -> Judgement:
    if not cells:
        return lost()
    if not is_complete(cells):
        return lost(mistakes=[Mistake.MACHINE_MISSING])
    if frozenset(cells) == right:
        return RIGHT
    return FOLLOWS if frozenset(cells) in following else lost()


def _score_merge(
    solution: Solution, natural: Cells, orders: Sequence[Sequence[Pair]], answers: Answers
) -> Iterator[Item]:
    """The merge and the final cells, from the student's natural cells and orders of the pairs."""
    (slot,) = questions.MERGE.slots("pair")
    pair = answers.pair(slot)
    cells = read_cells(answers, questions.DESIGN)
    merges = [merge_steps(order, natural, FINAL_CELLS) for order in orders]
    if pair == solution.merge.pair:
        judgement = RIGHT
    elif any(pair == steps[0].pair for steps in merges if steps):
        judgement = FOLLOWS
    elif len(natural) <= FINAL_CELLS and frozenset(cells) == natural:
        judgement = FOLLOWS  # the student's own cells needed no merge
    elif pair and case_of(pair, natural) == "defer":
        judgement = lost(mistakes=[Mistake.LATER_PAIR])
    else:
        judgement = lost()
    right = machine_names(solution.merge.pair)
    yield Item("merge", "4. The merge", answers.shown(slot), right, OUT_OF["merge"], judgement)

    if pair:
        merges.append(merge_steps([pair, *orders[0]], natural, FINAL_CELLS))
    reached = [steps[-1].cells if steps else natural for steps in merges]
    yield Item(
        topic="cells",
        label="5. The final cells",
        given=_shown_cells(answers, questions.DESIGN),
        right=cell_names(solution.cells),
        out_of=OUT_OF["cells"],
        judgement=_judge_cells(cells, solution.merge.cells, reached),
    )
