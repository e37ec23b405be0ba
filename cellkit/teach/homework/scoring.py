"""From a student's answers to marks.

An answer earns its marks if it is right, or if it follows correctly from the student's own earlier
answers. So each stage takes what the student wrote at the stages before it.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import date, timedelta
from itertools import chain, pairwise, permutations, product, starmap
from statistics import fmean
from typing import Any, NamedTuple

from ...errors import InputError
from ...method.coefficients import weighted
from ...wording import short
from ..answers import as_cells, as_numbers, plain, with_ranges
from .questions import (
    CASES,
    COEFFICIENTS,
    DESIGN,
    EFFICACY,
    NATURAL_CELLS,
    OUT_OF,
    STEPS,
    Box,
    Form,
    right_answers,
)
from .returned import Values, answers_in
from .task import (
    DECIMALS,
    FINAL_CELLS,
    MACHINES,
    PAIRS,
    PARTS,
    Cells,
    Group,
    Groups,
    Task,
    case_of,
    efficacy_of,
    is_complete,
    lcc_steps,
    ranked,
    to_decimals,
    united,
)

# A ratio may be off by one unit in its last decimal, which allows for cutting it off, and for
# rounding on the way. The factor keeps floating point from deciding at the very edge.
TOLERANCE = 1.001 * 10**-DECIMALS
SHORTENED_SHARE = 0.5  # of its marks, for a ratio that is right but has a decimal too few
LONGEST_SHOWN = 60  # letters of an answer that a note or the feedback repeats
N_ELEMENTS = len(MACHINES) * len(PARTS)  # of the machine-part matrix

_DAY_ZERO = date(1899, 12, 30)  # from which a spreadsheet counts its days
_DAY_IN_2020 = 43_831
_DAY_IN_2100 = 73_051
_DATE = re.compile(r"^\d{4}-(0[1-9]|1[0-2])-([0-3]\d)$")

# The usual mistakes. The first sentence names one, and the rest tells the student how to mend it.
FEW_DECIMALS = "A value has too few decimals. Keep as many decimals as the sheet asks for."
C_ALL_PARTS = (
    "C is divided by all parts. Divide only by the parts that visit at least one of the two "
    "machines."
)
C_COUNTED_TWICE = (
    "C counts the shared parts twice in its lower sum. A part that visits both machines counts "
    "once in the lower sum."
)
C_ONLY_ONE = (
    "C leaves the shared parts out of its lower sum. The lower sum includes the parts that visit "
    "both machines."
)
C_BY_QUANTITY = "C is weighted by quantity. C counts parts, whatever their quantities are."
H_IGNORES_B = (
    "H takes every b as 1. A part with several steps between the two machines counts that often in"
    " both sums."
)
H_ONE_DIRECTION = "H counts steps in one direction only. Steps in both directions count towards n."
H_ONCE_A_PART = (
    "H counts a repeated step only once. Count every step between the two machines, so that n can "
    "be above 1."
)
H_PAIRS_PARTS = (
    "H sums only over the parts of the pair. The lower sum is over all parts of the shop, even "
    "those that visit neither machine."
)
H_NOT_NEIGHBOURS = (
    "H counts machines that are not next to each other. A step is between two machines that are "
    "next to each other in the routing."
)
H_NO_QUANTITY = "H ignores the quantities. Multiply each n and each b by the quantity."
H_NOT_DIVIDED = "H is left as its upper sum. Divide by the sum of q × b."
H_DIVIDED_TWICE = (
    "H is divided twice, as the paper prints it. Divide by the sum of q × b only once. The paper's"
    " own table shows that."
)
S_NO_WEIGHTS = "S adds C and H without weights. Multiply C by w, and H by 1 − w."
S_SWAPPED = "S has its weights swapped. The weight w belongs to C, and 1 − w to H."
S_EQUAL_WEIGHTS = "S uses equal weights. Use the weight that your sheet gives."
OUT_OF_ORDER = (
    "A pair is left out or out of order. Take every pair in turn, from the highest S downwards, "
    "including those of question 1."
)
STOPPED_EARLY = "LCC stopped too early. Carry on until every machine is in a cell."
WENT_ON = "LCC went on too long. Stop as soon as every machine is in a cell."
MERGED_AT_ONCE = (
    "Two cells were merged instead of deferring the pair. When the two machines are in different "
    "cells, defer the pair and change nothing."
)
SKIP_OR_DEFER = (
    "Skip and defer are mixed up. Skip a pair that is inside one cell. Defer a pair that lies in "
    "two cells."
)
LATER_PAIR = (
    "The merge is along a less similar pair. Merge along the most similar of the deferred pairs."
)
MACHINE_MISSING = "A machine is in no cell, or in two. Every machine belongs to exactly one cell."
PART_MISSING = "A part is in no family, or in two. Every part belongs to exactly one family."
MACHINES_FIRST = (
    "A family was chosen without the consecutive steps. The consecutive steps decide first. The "
    "machines visited only settle a tie."
)
MOVES_NO_QUANTITY = (
    "Moves ignore the quantities. Every piece makes the trip, so multiply each step by the part's "
    "quantity."
)
MOVES_ONCE_A_PART = (
    "Moves count each part only once. A part that crosses between the cells twice makes two moves "
    "for each piece."
)
MOVES_NATURAL = (
    "Moves are counted before the merge. Count the moves between the final cells, and not between "
    "the natural cells."
)
MOVES_INSIDE = (
    "Moves include the steps inside a cell. Only a step from one cell to another is an inter-cell "
    "move."
)
ONES_ARE_OPERATIONS = (
    "The matrix counts repeated visits. A part has a single 1 for a machine, however often it "
    "visits that machine."
)
EXCEPTIONAL_PARTS = (
    "Exceptional parts are counted instead of elements. Count every 1 outside the blocks. One part"
    " can have several."
)
VOIDS_EVERYWHERE = "Voids include zeros outside the blocks. Count only zeros in a block."
EFFICACY_NO_VOIDS = "Efficacy leaves out the voids. Add the voids to the lower sum."
EFFICACY_OF_BLOCKS = (
    "Efficacy is divided by the area of the blocks. Divide by all the ones plus the voids. That "
    "includes the exceptional elements."
)
_WRONG_CASES = {
    "join for defer": MERGED_AT_ONCE,
    "merge for defer": MERGED_AT_ONCE,
    "skip for defer": SKIP_OR_DEFER,
    "defer for skip": SKIP_OR_DEFER,
}

Slips = list[tuple[str, float]]  # usual mistakes, each with the answer that it leads to


class Judgement(NamedTuple):
    """The share of its marks that an answer earns, and any usual mistakes behind it."""

    share: float
    mistakes: Any = ()
    follows: bool = False  # whether it is wrong, but follows from the student's earlier answers


RIGHT = Judgement(1)
FOLLOWS = Judgement(1, follows=True)
WRONG = Judgement(0)


class Item(NamedTuple):
    """A row of the feedback."""

    topic: str  # a key of `OUT_OF`. The items of a topic share its marks equally.
    boxes: list[Box]
    given: list[str]
    judgement: Judgement
    missed: Any  # in question 2, the case that was due for each pair that has another


class Script:
    """A student's answers, marked.

    Attributes:
        answers: What is in each box that the student has filled in.
        right: The right answer for each box.
        items: The marked answers.
        doubtful: A description of each answer that cannot be what its question asks for.
        marks: The marks for each topic, and their `total`.
        mistakes: The usual mistakes that the student made.
    """

    def __init__(self, task: Task, values: Values) -> None:
        self.task = task
        self.answers = answers_in(values)
        self.right = right_answers(task)
        self.items: list[Item] = []
        self.doubtful: set[str] = set()

        natural, orders = self._clustering(self._coefficients())
        cells = self._merge(natural, orders)
        self._measures(*self._families(cells))

        marks = {}
        for topic, most in OUT_OF.items():
            share = fmean(item.judgement.share for item in self.items if item.topic == topic)
            marks[topic] = round(most * share, 2)
        self.marks = marks | {"total": round(sum(marks.values()), 2)}
        self.mistakes = sorted(self._mistakes_made())

    def _mistakes_made(self) -> Counter[str]:
        return Counter(mistake for item in self.items for mistake in set(item.judgement.mistakes))

    def _add(self, topic: str, boxes: list[Box], judgement: Judgement, missed: Any = ()) -> None:
        given = [short(self.answers[box], LONGEST_SHOWN) for box in boxes if box in self.answers]
        self.items.append(Item(topic, boxes, given, judgement, missed))

    def _read(self, box: Box, parse: Callable[..., list], *arguments: str) -> list:
        """Each thing that the answer may mean. There is none if it is empty or doubtful."""
        if text := self.answers.get(box):
            with suppress(InputError):
                if readings := parse(text, *arguments):
                    return readings
            self.doubtful.add(f"{' '.join(box)}: {short(text, LONGEST_SHOWN)}")
        return []

    def _groups(self, boxes: list[Box], letter: str, right: Collection[Group]) -> Groups:
        """The cells or families in these boxes, read so that each member is best named just once.

        That decides whether M1-M3 is two machines or three. An empty box gives an empty group.
        """

        def faults(groups: Groups) -> tuple[int, int]:
            named = list(chain(*groups))
            return sum(named.count(n) != 1 for n in chain(*right)), len({*right} - {*groups})

        readings = [self._read(box, _as_groups, letter) or [[Group()]] for box in boxes]
        return min((list(chain(*choice)) for choice in product(*readings)), key=faults)

    def _number(
        self, box: Box, right: float, own: list[float], slips: Slips, most: int = 1
    ) -> list[float]:
        """Mark a ratio, or a count of up to `most`. `own` follow from the student's other answers.

        Returns:
            What the answer may mean, the nearest to the right value first, for later questions.
        """
        values = sorted(self._read(box, _as_typed), key=lambda value: abs(value - right))

        def is_near(target: float) -> bool:
            return any(abs(value - target) <= TOLERANCE for value in values)

        def possible(text: str) -> list[float]:
            return [n for n in as_numbers(text) if 0 <= n <= most and (most == 1 or n % 1 == 0)]

        if is_near(right):
            judgement = RIGHT
        elif any(map(is_near, own)):
            judgement = FOLLOWS
        elif most == 1 and any(starmap(_is_shortened, product(values, [right, *own]))):
            judgement = Judgement(SHORTENED_SHARE, [FEW_DECIMALS])
        else:
            judgement = Judgement(0, [mistake for mistake, result in slips if is_near(result)])
        if judgement is not RIGHT:
            self._read(box, possible)  # which lists it, if it is out of range
        self._add(box[1] if box[1] in OUT_OF else "efficacy", [box], judgement)
        return values or own or [right]

    def _coefficients(self) -> dict[Group, float]:
        """Question 1. Returns S as the student had it: the given table with their own answers."""
        task = self.task
        similarity = dict(task.similarity)
        for row, pair in zip(COEFFICIENTS.rows, task.asked, strict=True):
            c, h, s = task.coefficients(pair)
            c_slips, h_slips = _coefficient_slips(task, pair)
            own_c = self._number((row, "C"), c, [], c_slips)
            own_h = self._number((row, "H"), h, [], h_slips)
            own_s = [weighted(c, h, task.weight) for c in own_c for h in own_h]
            c, h = own_c[0], own_h[0]
            slips = [
                (S_NO_WEIGHTS, c + h),
                (S_SWAPPED, weighted(h, c, task.weight)),
                (S_EQUAL_WEIGHTS, (c + h) / 2),
            ]
            similarity[pair] = self._number((row, "S"), s, own_s, slips)[0]
        # Two mistakes can give the same value. A student usually repeats theirs for every pair.
        explained = self._mistakes_made()
        for item in self.items:
            if mistakes := item.judgement.mistakes:
                mistakes[:] = [max(mistakes, key=explained.__getitem__)]
        return {pair: to_decimals(value) for pair, value in similarity.items()}

    def _clustering(self, similarity: dict[Group, float]) -> tuple[Cells, list[Groups]]:
        """Questions 2 and 3. Returns the student's natural cells and their orders of the pairs."""
        task = self.task
        cases: dict[Group, str] = {}  # of each pair that the student lists
        for row in STEPS.rows:
            case = "".join(self._read((row, "case"), _as_case))
            cases |= dict.fromkeys(self._read((row, "pair"), _as_pair), case)
        listed = list(cases)
        # Where the student's own values tie, the order that they chose is as good as any.
        ranking = ranked({pair: similarity[pair] for pair in [*listed, *PAIRS]})
        own = lcc_steps(ranking)
        judgement = _judge_order(listed, task.ranking[: len(task.steps)], ranking[: len(own)])
        self._add("steps", STEPS.boxes("pair"), judgement)

        reached = [own[-1].cells, *self._cases(cases)]
        if listed:  # the student may have gone on beyond the last row that they wrote
            reached.append(lcc_steps(listed + ranking[ranking.index(listed[-1]) :])[-1].cells)
        cells = self._cells("natural_cells", NATURAL_CELLS, task.natural_cells, reached)
        return Cells(cells) if is_complete(cells) else reached[0], [listed + ranking, ranking]

    def _cases(self, cases: dict[Group, str]) -> list[Cells]:
        """A case counts if it is right for its pair, or for the cells that the student had by then.

        Returns:
            The cells that LCC makes of the student's pairs, and those that their own cases make.
        """
        right = {pair: case for pair, case, _ in self.task.steps}
        by_rule = as_written = Cells()
        mistakes = set()
        missed = {}
        for pair, case in cases.items():
            due = case_of(pair, by_rule)
            if case not in (right.get(pair), due, case_of(pair, as_written)):
                missed[pair] = due
                mistakes.add(_WRONG_CASES.get(f"{case} for {due}", ""))
            if due in ("start", "join"):
                by_rule = united(pair, by_rule)
            if case in ("start", "join", "merge"):
                as_written = united(pair, as_written)
        needed = len(cases) if is_complete(by_rule) else max(len(cases), len(right))
        share = (len(cases) - len(missed)) / needed
        judgement = Judgement(share, sorted(mistakes - {""}), follows=cases != right)
        self._add("steps", STEPS.boxes("case"), judgement, missed)
        return [by_rule, as_written]

    def _cells(self, topic: str, form: Form, right: Collection[Group], own: list[Cells]) -> Groups:
        """Mark the cells of question 3 or 5, and return them."""
        boxes = form.boxes("machines")
        cells = list(filter(None, self._groups(boxes, "m", right)))
        if not is_complete(cells):
            judgement = Judgement(0, [MACHINE_MISSING]) if cells else WRONG
        elif set(cells) == set(right):
            judgement = RIGHT
        else:
            judgement = FOLLOWS if set(cells) in own else WRONG
        self._add(topic, boxes, judgement)
        return cells

    def _merge(self, natural: Cells, orders: list[Groups]) -> Groups:
        """Question 4, and the cells of question 5. Returns the student's final cells."""
        box = "4a", "pair"
        chosen = self._read(box, _as_pair)
        links = [[p for p in order if case_of(p, natural) == "defer"] for order in orders]
        reached = [_merged(natural, pairs) for pairs in [*links, chosen + links[0]]]
        cells = self._cells("cells", DESIGN, self.task.cells, reached)
        if chosen == self.task.deferred[:1]:
            judgement = RIGHT
        elif len(natural) <= FINAL_CELLS:  # the student's own cells need no merge
            judgement = FOLLOWS if set(cells) == natural else WRONG
        elif chosen in [pairs[:1] for pairs in links]:
            judgement = FOLLOWS
        else:
            judgement = Judgement(0, [LATER_PAIR for pair in chosen if pair in links[0]])
        self._add("merge", [box], judgement)
        return cells

    def _families(self, cells: Groups) -> tuple[Groups, Groups]:
        """Each part of question 5 earns its share. Returns the design for the later questions."""
        task = self.task
        boxes = DESIGN.boxes("parts")
        families = self._groups(boxes, "p", task.families)

        def faults(cells: Groups) -> list[str]:
            """For each part that is not beside a cell that suits it best, any usual mistake."""
            found = []
            for part in task.parts:
                homes = [k for k, family in enumerate(families) if part.number in family]
                visits = list(map(part.visits, cells))
                if len(homes) != 1:
                    found.append(PART_MISSING)
                elif homes[0] not in part.best_cells(cells):
                    found.append(MACHINES_FIRST if visits[homes[0]] == max(visits) else "")
            return found

        right_cells = min(task.cells, task.cells[::-1], key=lambda order: len(faults(order)))
        # A single cell makes the rest easy, so it counts only if the student's steps led to it.
        steps_led = all(i.judgement.share for i in self.items if i.topic.endswith("cells"))
        if not is_complete(cells) or (len(cells) == 1 and not steps_led):
            cells = right_cells
        elif len(cells) == 1:
            families = [Group(chain(*families))]
        # Other cells may be only miscopied, and the families right.
        found = faults(cells)
        if set(cells) != set(right_cells):
            found = min(found, faults(right_cells), key=len)
        follows = set(families) != set(task.families)
        judgement = Judgement(1 - len(found) / len(PARTS), sorted({*found} - {""}), follows)
        self._add("families", boxes, judgement if any(families) else WRONG)
        return cells, task.families_of(cells) if PART_MISSING in found else families

    def _measures(self, cells: Groups, families: Groups) -> None:
        """Questions 6 and 7."""
        task = self.task
        parts = task.parts
        arrows = sum(part.quantity * (len(part.routing) - 1) for part in parts)
        slips: Slips = [
            (MOVES_NO_QUANTITY, sum(len(part.crossings(cells)) for part in parts)),
            (MOVES_ONCE_A_PART, sum(p.quantity for p in parts if p.crossings(cells))),
            (MOVES_NATURAL, task.moves(task.natural_cells)),
            (MOVES_INSIDE, sum(part.quantity * len(part.steps) for part in parts)),
            (MOVES_INSIDE, arrows),
        ]
        self._number(("6a", "moves"), task.moves(task.cells), [task.moves(cells)], slips, arrows)

        right = task.blocks(task.cells, task.families)
        own = task.blocks(cells, families)
        design = zip(cells, families, strict=False)
        leaving = [{*parts[n - 1].routing} - cell for cell, family in design for n in family]
        slips = [
            (ONES_ARE_OPERATIONS, sum(len(part.routing) for part in parts)),
            (EXCEPTIONAL_PARTS, sum(map(bool, leaving))),
            (VOIDS_EVERYWHERE, N_ELEMENTS - right[0]),
        ]
        counts = zip(EFFICACY.columns, right, own, slips, strict=False)
        ones, exceptional, voids = (
            self._number(("7a", title), count, [own_count], [slip], N_ELEMENTS)[0]
            for title, count, own_count, slip in counts
        )
        if not 0 <= exceptional < ones or voids < 0:  # no matrix has such counts
            ones, exceptional, voids = own
        slips = [
            (EFFICACY_NO_VOIDS, efficacy_of(ones, exceptional, 0)),
            (EFFICACY_OF_BLOCKS, efficacy_of(ones - exceptional, 0, voids)),
        ]
        following = [efficacy_of(*own), efficacy_of(ones, exceptional, voids)]
        self._number(("7a", "efficacy"), efficacy_of(*right), following, slips)


def _as_typed(text: str) -> list[float]:
    """The numbers that a box may stand for, with those that a spreadsheet turns into its text.

    >>> _as_typed("46027"), _as_typed("375"), _as_typed("1.23")  # 1/5, 0,375 and 1.230
    ([46027.0, 0.2], [375.0, 0.375], [1.23, 1230.0])
    """
    if day := _DATE.match(text):
        return [int(min(day.groups())) / int(max(day.groups()))]
    values = as_numbers(text)
    value = values[0]
    if _DAY_IN_2020 <= value <= _DAY_IN_2100:
        values += _as_typed(str(_DAY_ZERO + timedelta(value)))
    elif 1 < value < 1000:
        values.append(value * 1000 if value % 1 else value / 1000)
    return values


def _is_shortened(value: float, right: float) -> bool:
    """Whether the value is the right one with a decimal too few."""
    return value == round(value, DECIMALS - 1) and abs(value - right) <= 5 * TOLERANCE


def _as_groups(text: str, letter: str) -> list[Groups]:
    """Each way to read a box as machines or parts. Machines may make several cells in one box."""
    # The spreadsheet may have taken 2-5 for a date, or 2,5 for a decimal.
    text = re.sub(r"(?<=\d)\.(?=\d)", ",", _DATE.sub(r"\1 \2", plain(text).casefold()))
    # The machines 2 and 5 may also be written as 25.
    member = r"[m0]?([1-8])" if letter == "m" else r"\bp?0?(10|[1-9])\b"
    readings = []
    for spelling in with_ranges(text), text:
        cells = ["".join(f"{name} " for name in cell) for cell in as_cells(spelling)]
        groups = [Group(map(int, re.findall(member, cell))) for cell in cells]
        if not groups or re.search(r"\w", re.sub(member, "", "".join(cells))):
            continue
        readings.append([Group(chain(*groups))])
        if letter == "m" and min(map(len, groups)) > 1:
            readings.append(groups)
    return readings


def _as_pair(text: str) -> Groups:
    return [groups[0] for groups in _as_groups(text, "m") if list(map(len, groups)) == [2]][:1]


def _as_case(text: str) -> list[str]:
    """The one case that the text names, as "Deferred" or "M3 joins" do."""
    named = [case for case in (*CASES, "merge") if case in plain(text).casefold()]
    return named if len(named) == 1 else []


def _coefficient_slips(task: Task, pair: Group) -> tuple[Slips, Slips]:
    """The usual mistakes in C and in H, the likeliest first."""
    parts = task.parts
    both, either, between, volume = task.sums[pair]
    repeats = volume - task.quantity  # what b above 1 adds to the lower sum
    on_either, on_both = (sum(p.quantity for p in parts if p.visits(pair) >= n) for n in (1, 2))
    c_slips = [
        (C_ALL_PARTS, both / len(parts)),
        (C_COUNTED_TWICE, both / (either + both)),
        (C_ONLY_ONE, both / max(either - both, 1)),
        (C_BY_QUANTITY, on_both / on_either),
    ]
    one_way = [
        sum(part.quantity for part in parts for step in pairwise(part.routing) if step == way)
        for way in permutations(pair)
    ]
    steps = [part.steps.count(pair) for part in parts]
    h_slips = [
        (H_IGNORES_B, between / task.quantity),
        (H_ONCE_A_PART, (between - repeats) / task.quantity),
        *((H_ONE_DIRECTION, a / b) for a in one_way for b in (task.quantity, volume)),
        (H_PAIRS_PARTS, between / (on_either + repeats)),
        (H_PAIRS_PARTS, between / (on_both + repeats)),
        (H_NOT_NEIGHBOURS, (on_both + repeats) / volume),
        (H_NO_QUANTITY, sum(steps) / sum(max(n, 1) for n in steps)),
        (H_NOT_DIVIDED, between),
        (H_DIVIDED_TWICE, between / volume**2),
    ]
    return c_slips, h_slips


def _judge_order(listed: Groups, right: Groups, own: Groups) -> Judgement:
    """Each pair that is left out or misplaced costs its share, and so does going on too long."""
    own = own[: len(STEPS.rows)]  # the sheet has room for no more
    if listed in (right, own):
        return Judgement(1, follows=listed != right)
    if not listed:
        return WRONG
    expected = max(right, own, key=lambda pairs: _in_order(listed, pairs) / len(pairs))
    if listed == expected[: len(listed)]:
        mistake = STOPPED_EARLY
    elif listed[: len(expected)] == expected:
        mistake = WENT_ON
    else:
        mistake = OUT_OF_ORDER
    return Judgement(min(_in_order(listed, expected), len(expected) - 1) / len(expected), [mistake])


def _in_order(listed: Groups, expected: Groups) -> int:
    """The most expected pairs that the list has in their order: a longest common subsequence."""
    longest = [0] * len(expected)  # of the runs that end in each expected pair
    for position in (expected.index(pair) for pair in listed if pair in expected):
        longest[position] = 1 + max(longest[:position], default=0)
    return max(longest)


def _merged(cells: Cells, pairs: Groups) -> Cells:
    """The final cells that come of merging along these pairs in turn."""
    for pair in pairs:
        if len(cells) > FINAL_CELLS:
            cells = united(pair, cells)
    return cells
