"""Questions 5 to 7: the families, the moves and the efficacy."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from .. import arithmetic, questions, working
from ..answers import Answers
from ..arithmetic import Blocks
from ..questions import DESIGN, EFFICACY, OUT_OF, Slot
from ..solution import Solution
from ..task import MACHINES, PARTS, Group, Part, part_names
from .clustering import read_cells
from .items import EXACT, FOLLOWS, RIGHT, Item, Judgement, Slips, judge_number, lost
from .mistakes import Mistake


def score_design(solution: Solution, answers: Answers, one_cell_follows: bool) -> Iterator[Item]:
    """The items that follow from the final cells.

    Args:
        solution: The right answers.
        answers: The student's answers.
        one_cell_follows: Whether a single cell may be followed. It makes these questions easy, so
            it counts only if the student's own steps led to it.
    """
    cells = read_cells(answers, DESIGN)
    families = [answers.parts(slot) or frozenset() for slot in DESIGN.slots("parts")]
    if not arithmetic.is_complete(cells):  # there is nothing to follow, so the right cells stand in
        cells = _right_cells_beside(families, solution)
    elif len(cells) == 1 and one_cell_follows:
        families = [frozenset().union(*families)]
    elif len(cells) == 1:
        cells = _right_cells_beside(families, solution)
    yield Item(
        topic="families",
        label="5. The families",
        given="\n".join(filter(None, map(answers.shown, DESIGN.slots("parts")))),
        right="\n".join(map(part_names, solution.families)),
        out_of=OUT_OF["families"],
        judgement=_judge_families(solution, cells, families),
    )
    yield _score_moves(solution, cells, answers)
    yield from _score_efficacy(solution, cells, families, answers)


def _right_cells_beside(families: Sequence[Group], solution: Solution) -> list[Group]:
    """The right cells, in the order that suits the student's families best."""
    orders = permutations(solution.cells)
    return list(min(orders, key=lambda cells: len(_misplaced(solution.parts, cells, families))))


def _homes(part: Part, families: Sequence[Group]) -> list[int]:
    return [position for position, family in enumerate(families) if part.number in family]


def _misplaced(
    parts: Sequence[Part], cells: Sequence[Group], families: Sequence[Group]
) -> list[Part]:
    """The parts that are not in exactly one family, beside a cell that suits them best."""
    return [
        part
        for part in parts
        if _homes(part, families) not in ([best] for best in arithmetic.best_cells(part, cells))
    ]


def _judge_families(
    solution: Solution, cells: Sequence[Group], families: Sequence[Group]
) -> Judgement:
    """Each part earns its share."""
    if not any(families):
        return lost()
    designs = [cells]
    if set(cells) != set(solution.cells):  # the cells may be miscopied, and the families right
        designs.append(_right_cells_beside(families, solution))
    cells = min(designs, key=lambda cells: len(_misplaced(solution.parts, cells, families)))
    misplaced = _misplaced(solution.parts, cells, families)
    if not misplaced:
        return RIGHT if set(families) == set(solution.families) else FOLLOWS
    mistakes = []
    for part in misplaced:
        homes = _homes(part, families)
        visited = [arithmetic.counts_in(part, cell).machines for cell in cells]
        if len(homes) != 1:
            mistakes.append(Mistake.PART_MISSING)
        elif visited[homes[0]] == max(visited):
            mistakes.append(Mistake.MACHINES_FIRST)
    return lost(1 - len(misplaced) / len(PARTS), mistakes)


def _score_moves(solution: Solution, cells: Sequence[Group], answers: Answers) -> Item:
    (slot,) = questions.MOVES.slots("moves")
    own = arithmetic.moves_of(solution.parts, cells)
    slips = _moves_slips(solution, cells)
    return Item(
        topic="moves",
        label="6. The inter-cell moves",
        given=answers.shown(slot),
        right=str(solution.moves),
        out_of=OUT_OF["moves"],
        judgement=judge_number(answers.count(slot), solution.moves, [own], slips, EXACT),
        working=working.moves(solution),
    )


def _moves_slips(solution: Solution, cells: Sequence[Group]) -> Slips:
    parts = solution.parts
    crossings = {part: len(arithmetic.crossings(part, cells)) for part in parts}
    yield Mistake.MOVES_NO_QUANTITY, sum(crossings.values())
    yield Mistake.MOVES_ONCE_A_PART, sum(part.quantity for part in parts if crossings[part])
    yield Mistake.MOVES_NATURAL, arithmetic.moves_of(parts, solution.natural_cells)
    yield Mistake.MOVES_INSIDE, sum(p.quantity * len(arithmetic.steps_of(p)) for p in parts)
    yield Mistake.MOVES_INSIDE, sum(p.quantity * (len(p.routing) - 1) for p in parts)


def _score_efficacy(
    solution: Solution, cells: Sequence[Group], families: Sequence[Group], answers: Answers
) -> Iterator[Item]:
    """The three counts, and the efficacy."""
    parts = solution.parts
    if any(len(_homes(part, families)) != 1 for part in parts):
        families = arithmetic.families_of(parts, cells)
    own = arithmetic.blocks_of(parts, cells, families)
    *count_slots, efficacy_slot = (Slot(EFFICACY.rows[0], c.title) for c in EFFICACY.columns)
    out_of = OUT_OF["efficacy"] / len(EFFICACY.columns)

    written = []
    slips = _count_slips(parts, cells, families)
    for slot, right, following, slip in zip(count_slots, solution.blocks, own, slips, strict=True):
        count = answers.count(slot)
        written.append(following if count is None else round(count))
        judgement = judge_number(count, right, [following], [slip], EXACT)
        label = f"7. The {slot.column}"
        yield Item("efficacy", label, answers.shown(slot), str(right), out_of, judgement)

    counted = Blocks(*written)
    if not 0 <= counted.exceptional < counted.ones or counted.voids < 0:
        counted = own  # no matrix has such counts
    yield Item(
        topic="efficacy",
        label="7. The efficacy",
        given=answers.shown(efficacy_slot),
        right=working.decimal(solution.blocks.efficacy),
        out_of=out_of,
        judgement=judge_number(
            answers.ratio(efficacy_slot),
            solution.blocks.efficacy,
            [own.efficacy, counted.efficacy],
            _efficacy_slips(counted),
        ),
        working=working.efficacy(solution),
    )


def _count_slips(parts: Sequence[Part], cells: Sequence[Group], families: Sequence[Group]) -> Slips:
    """The usual mistake in the ones, in the exceptional elements and in the voids."""
    yield Mistake.ONES_ARE_OPERATIONS, sum(len(part.routing) for part in parts)
    leaving = [not cells[_homes(part, families)[0]].issuperset(part.routing) for part in parts]
    yield Mistake.EXCEPTIONAL_PARTS, sum(leaving)
    zeros = sum(len(MACHINES) - len(set(part.routing)) for part in parts)
    yield Mistake.VOIDS_EVERYWHERE, zeros


def _efficacy_slips(blocks: Blocks) -> Slips:
    inside = blocks.ones - blocks.exceptional
    yield Mistake.EFFICACY_NO_VOIDS, inside / blocks.ones
    if inside + blocks.voids:
        yield Mistake.EFFICACY_OF_BLOCKS, inside / (inside + blocks.voids)
