"""The homework workbook's format: its sheets, its questions, and the label of every answer.

An answer is found by the label of its row and the title of its column, so a student may insert
rows and columns. Changing a label, a title or the size of the shop needs a new `VERSION`.
"""

from string import ascii_lowercase
from typing import NamedTuple

from .task import DECIMALS, FINAL_CELLS, MACHINES, Pair

FORMAT = "cellkit homework format"
VERSION = 1

SHOP_SHEET = "Shop"
QUESTIONS_SHEET = "Questions"
SOLUTION_SHEET = "Solution"  # only in a key
SHOP_HEADER = ("part", "quantity", "routing")
# The labels of the facts at the top of the questions.
STUDENT = "student"
WEIGHT = "weight"
CODE = "code"

CASES = ("start", "join", "skip", "defer")

# The number formats of answers. In a cell with a number format, Excel reads 3/8 as a fraction.
RATIO = "0." + "0" * DECIMALS
WHOLE = "0"
TEXT = "@"


class Slot(NamedTuple):
    """The place of one value: the label of its row, and the title of its column."""

    row: str
    column: str


class Column(NamedTuple):
    """A column of a question's table."""

    title: str
    number_format: str
    span: int = 1  # how many of the sheet's columns it takes
    given: bool = False  # whether the student reads it, and does not fill it in
    choices: tuple[str, ...] = ()


class Question(NamedTuple):
    """A question, and the table for its answers."""

    number: int
    title: str
    paragraphs: tuple[str, ...]
    columns: tuple[Column, ...]
    n_rows: int
    topics: tuple[str, ...]  # its keys in `OUT_OF`

    @property
    def rows(self) -> list[str]:
        """The labels of its rows, such as 1a and 1b."""
        return [f"{self.number}{letter}" for letter in ascii_lowercase[: self.n_rows]]

    def slots(self, column: str) -> list[Slot]:
        """The places in one of its columns, from the top."""
        return [Slot(row, column) for row in self.rows]


# The marks for each topic. These are the columns of the table of marks.
OUT_OF = {
    "C": 4,
    "H": 8,
    "S": 4,
    "steps": 8,
    "natural_cells": 2,
    "merge": 1,
    "cells": 1,
    "families": 5,
    "moves": 3,
    "efficacy": 4,
}
TOTAL = sum(OUT_OF.values())

INSTRUCTIONS = (
    f"Your shop is on the sheet {SHOP_SHEET}. It is synthetic, and every student has a different "
    "one. Group its machines into cells by Oh and Cho's method. You need paper, a calculator and "
    "about an hour.",
    f"Write your answers in the yellow boxes. Give C, H, S and the efficacy to {DECIMALS} "
    "decimals, or as fractions such as 3/8, or as formulas. Write machines and parts as lists, "
    "such as M2, M5. Leave the other text as it is, and return this file.",
    "A wrong value costs marks only once. If you carry on correctly from it, you still earn the "
    "later marks.",
)

COEFFICIENTS = Question(
    1,
    "Similarity coefficients",
    (
        "Work out C, H and S for each of these pairs of machines. A step is an arrow in a routing.",
        "Commonality: C = (parts that visit both machines) / (parts that visit at least one).",
        "Material handling: H = (sum of q × n) / (sum of q × b), with both sums over all parts of "
        "the shop. Here q is a part's quantity, n is the number of its steps between the two "
        "machines in either direction, and b is the larger of n and 1.",
        "Similarity: S = w × C + (1 − w) × H, where the weight w is {weight:g}.",
    ),
    (
        Column("pair", TEXT, span=2, given=True),
        Column("C", RATIO),
        Column("H", RATIO),
        Column("S", RATIO),
    ),
    n_rows=4,
    topics=("C", "H", "S"),
)
STEPS = Question(
    2,
    "Linear cell clustering (LCC)",
    (
        "The table gives S for all other pairs. List the pairs from most to least similar, each "
        "with its case. Stop as soon as every machine is in a cell. Leave the other rows empty.",
        "The case is start if neither machine is in a cell, and they form a new one. It is join if "
        "one is in a cell, and the other joins it. It is skip if both are in the same cell, and "
        "defer if they are in different cells.",
    ),
    (Column("pair", TEXT, span=2), Column("case", TEXT, span=2, choices=CASES)),
    n_rows=12,
    topics=("steps",),
)
NATURAL_CELLS = Question(
    3,
    "The natural cells",
    ("Which cells do you have now? Write one in each row, and leave any other rows empty.",),
    (Column("machines", TEXT, span=4),),
    n_rows=len(MACHINES) // 2,
    topics=("natural_cells",),
)
MERGE = Question(
    4,
    "Merging",
    (
        f"The factory has room for only {FINAL_CELLS} cells. Along which pair of machines does LCC "
        "merge two of the natural cells?",
    ),
    (Column("pair", TEXT, span=2),),
    n_rows=1,
    topics=("merge",),
)
DESIGN = Question(
    5,
    "The final cells and their families",
    (
        f"Write the machines of each of the {FINAL_CELLS} cells, and beside them the parts of its "
        "family. A part goes to the cell in which it has the most consecutive steps, which are "
        "steps between two different machines of the cell. If the cells are equal in that, it goes "
        "to the one in which it visits the most machines.",
    ),
    (Column("machines", TEXT, span=3), Column("parts", TEXT, span=4)),
    n_rows=FINAL_CELLS,
    topics=("cells", "families"),
)
MOVES = Question(
    6,
    "Inter-cell moves",
    (
        "How many moves are there between your final cells? Each piece makes one move for every "
        "step of its routing that leads from one cell to the other.",
    ),
    (Column("moves", WHOLE, span=2),),
    n_rows=1,
    topics=("moves",),
)
EFFICACY = Question(
    7,
    "Grouping efficacy",
    (
        "The machine-part matrix has a 1 where a part visits a machine. Arrange it by your final "
        "cells and families, so that each cell and its family make a block. Count all the ones, "
        "the exceptional elements (ones outside the blocks) and the voids (zeros inside them).",
        "Grouping efficacy = (ones − exceptional elements) / (ones + voids).",
    ),
    (
        Column("ones", WHOLE),
        Column("exceptional elements", WHOLE, span=2),
        Column("voids", WHOLE),
        Column("efficacy", RATIO),
    ),
    n_rows=1,
    topics=("efficacy",),
)
QUESTIONS = (COEFFICIENTS, STEPS, NATURAL_CELLS, MERGE, DESIGN, MOVES, EFFICACY)

ANSWER_SLOTS = tuple(
    slot
    for question in QUESTIONS
    for column in question.columns
    if not column.given
    for slot in question.slots(column.title)
)


def given_slot(pair: Pair) -> Slot:
    """The place of a pair in the table of given similarities."""
    return Slot(f"M{pair[0]}", f"M{pair[1]}")
