"""Questions 2 to 5: from LCC's steps to the natural cells, the merge and the final cells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from .. import questions
from ..answers import Answers
from ..arithmetic import case_of, is_complete, lcc_steps, merge_steps, ranked
from ..questions import OUT_OF, Question
from ..solution import Solution
from ..task import FINAL_CELLS, PAIRS, Cells, Group, Pair, cell_names, machine_names
from .items import FOLLOWS, RIGHT, Item, Judgement, lost
from .mistakes import Mistake
from .steps import cells_as_written, cells_by_rule, read_rows, score_steps


def score_clustering(
    solution: Solution, similarity: Mapping[Pair, float], answers: Answers
) -> Iterator[Item]:
    """The items from the steps to the final cells. `similarity` holds the student's own values."""
    rows = read_rows(answers)
    listed = [row.pair for row in rows]
    # Where the student's own values tie, the order that they chose is as good as any.
    ranking = ranked({pair: similarity[pair] for pair in [*listed, *PAIRS]})
    own_steps = lcc_steps(ranking)
    yield from score_steps(rows, solution.steps, own_steps, answers)

    slots = questions.NATURAL_CELLS.slots("machines")
    natural = [cell for slot in slots for cell in answers.cells(slot)]
    reached = [own_steps[-1].cells, cells_as_written(rows), cells_by_rule(rows)]
    if listed:  # the student may have gone on beyond the last row that they wrote
        further = ranking[ranking.index(listed[-1]) + 1 :]
        reached.append(lcc_steps([*listed, *further])[-1].cells)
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


def _shown_cells(answers: Answers, question: Question) -> str:
    texts = map(answers.shown, question.slots("machines"))
    return " ".join("{" + text.strip("{}") + "}" for text in texts if text)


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
