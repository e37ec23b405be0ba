"""The homework workbook's format: its questions, and the value that belongs in each box.

A box is found by the label of its row and the title of its column, so a student may insert rows
and columns. Changing a label, a title or the size of the shop needs a new format.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...wording import amount
from ..predictions import TEMPLATES
from .task import MACHINES, PARTS, Task, efficacy_of, names, to_decimals

# The last line of the questions. The last of these is written, and format 1 had no edition.
FORMATS = ["cellkit homework format 1", "cellkit homework format 2"]
SHOP_SHEET = "Shop"
FACTS = ("student", "weight", "edition", "code")  # each stands beside its label
CASES = ("start", "join", "skip", "defer")

Box = tuple[str, str]  # the label of its row, and the title of its column
Filling = dict[Box, Any]  # the value in each box


class Form(NamedTuple):
    """A table whose boxes have labels. A question has a text above it."""

    rows: list[str]  # their labels
    columns: dict[str, int]  # each title, with how many of the sheet's columns it takes
    text: str = ""  # a heading after #, and paragraphs between empty lines
    corner: str = ""  # the title above the labels

    def boxes(self, column: str) -> list[Box]:
        """The boxes in one of its columns, from the top."""
        return [(row, column) for row in self.rows]

    def filled(self, rows: Iterable[Sequence[Any]]) -> Filling:
        """Its boxes with these values, from the top left."""
        return {
            (label, column): to_decimals(value) if isinstance(value, float) else value
            for label, values in zip(self.rows, rows, strict=False)
            for column, value in zip(self.columns, values, strict=False)
        }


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


TEMPLATES.filters.update(
    amount=amount, names=names, decimal=lambda value: f"{to_decimals(value):.3f}"
)
TEMPLATES.globals.update(out_of=OUT_OF, total=TOTAL)

SHOP = Form([f"P{part}" for part in PARTS], {"quantity": 1, "routing": 1}, corner="part")
# The upper triangle of S, laid out as the paper's Table 4.
SIMILARITIES = Form(
    [f"M{i}" for i in MACHINES[:-1]], {f"M{j}": 1 for j in MACHINES[1:]}, corner="S"
)

INSTRUCTIONS = (
    "# Homework: from routings to cells\n\n"
    "Your shop is on the sheet Shop. It is synthetic, and every student has a different one. Group "
    "its machines into cells by Oh and Cho's method. You need paper, a calculator and about an "
    "hour.\n\n"
    "Write your answers in the yellow boxes. Give C, H, S and the efficacy to 3 decimals, or as "
    "formulas such as =3/8. A plain fraction also counts, even if your spreadsheet turns it into a "
    "date or a large number. Write machines and parts as lists, such as M2, M5. Leave the other "
    "text as it is, and return this file.\n\n"
    "A wrong value costs marks only once. If you carry on correctly from it, you still earn the "
    "later marks."
)
COEFFICIENTS = Form(
    ["1a", "1b", "1c", "1d"],
    {"pair": 2, "C": 1, "H": 1, "S": 1},
    "# Question 1. Similarity coefficients (16 marks)\n\n"
    "Work out C, H and S for each of these pairs of machines. A step is an arrow in a routing.\n\n"
    "Commonality: C = (parts that visit both machines) / (parts that visit at least one).\n\n"
    "Material handling: H = (sum of q × n) / (sum of q × b), with both sums over all parts of the "
    "shop. Here q is a part's quantity, n is the number of its steps between the two machines in "
    "either direction, and b is the larger of n and 1.\n\n"
    "Similarity: S = w × C + (1 − w) × H, where the weight w is {weight:g}.",
)
STEPS = Form(
    [f"2{letter}" for letter in "abcdefghijkl"],
    {"pair": 2, "case": 2},
    "# Question 2. Linear cell clustering (LCC) (8 marks)\n\n"
    "The table gives S for all other pairs, with a ? for each pair of question 1. "
    "List the pairs from most to least similar, each with "
    "its case. Stop as soon as every machine is in a cell. Leave the other rows empty.\n\n"
    "The case is start if neither machine is in a cell, and they form a new one. It is join if one "
    "is in a cell, and the other joins it. It is skip if both are in the same cell, and defer if "
    "they are in different cells.",
)
NATURAL_CELLS = Form(
    ["3a", "3b", "3c", "3d"],
    {"machines": 4},
    "# Question 3. The natural cells (2 marks)\n\n"
    "Which cells do you have now? Write one in each row, and leave any other rows empty.",
)
MERGE = Form(
    ["4a"],
    {"pair": 2},
    "# Question 4. Merging (1 mark)\n\n"
    "The factory has room for only two cells. Along which pair of machines does LCC merge two of "
    "the natural cells?",
)
DESIGN = Form(
    ["5a", "5b"],
    {"machines": 3, "parts": 4},
    "# Question 5. The final cells and their families (6 marks)\n\n"
    "Write the machines of each of the two cells, and beside them the parts of its family. A part "
    "goes to the cell in which it has the most consecutive steps, which are steps between two "
    "different machines of the cell. If the cells are equal in that, it goes to the one in which "
    "it visits the most machines.",
)
MOVES = Form(
    ["6a"],
    {"moves": 2},
    "# Question 6. Inter-cell moves (3 marks)\n\n"
    "How many moves are there between your final cells? Each piece makes one move for every step "
    "of its routing that leads from one cell to the other.",
)
EFFICACY = Form(
    ["7a"],
    {"ones": 1, "exceptional elements": 2, "voids": 1, "efficacy": 1},
    "# Question 7. Grouping efficacy (4 marks)\n\n"
    "The machine-part matrix has a 1 where a part visits a machine. Arrange it by your final cells "
    "and families, so that each cell and its family make a block. Count all the ones, the "
    "exceptional elements (ones outside the blocks) and the voids (zeros inside them).\n\n"
    "Grouping efficacy = (ones − exceptional elements) / (ones + voids).",
)
QUESTIONS = (COEFFICIENTS, STEPS, NATURAL_CELLS, MERGE, DESIGN, MOVES, EFFICACY)


def given_values(task: Task) -> Filling:
    """What a student is handed: the facts, the shop, the pairs, and S for all other pairs."""
    values: Filling = {(fact, ""): getattr(task, fact) for fact in FACTS}
    values |= SHOP.filled(
        [part.quantity, " → ".join(f"M{machine}" for machine in part.routing)]
        for part in task.parts
    )
    for pair, similarity in task.similarity.items():
        values[f"M{min(pair)}", f"M{max(pair)}"] = (
            "?" if pair in task.asked else to_decimals(similarity)
        )
    return values | COEFFICIENTS.filled([names(pair)] for pair in task.asked)


def right_answers(task: Task) -> Filling:
    """The tables of the questions, as a student with full marks returns them."""
    design = zip(task.cells, task.families, strict=True)
    blocks = task.blocks(task.cells, task.families)
    return {
        **COEFFICIENTS.filled([names(pair), *task.coefficients(pair)] for pair in task.asked),
        **STEPS.filled([names(step.pair), step.case] for step in task.steps),
        **NATURAL_CELLS.filled([names(cell)] for cell in sorted(task.natural_cells, key=min)),
        **MERGE.filled([[names(task.deferred[0])]]),
        **DESIGN.filled([names(cell), names(family, "P")] for cell, family in design),
        **MOVES.filled([[task.moves(task.cells)]]),
        **EFFICACY.filled([[*blocks, efficacy_of(*blocks)]]),
    }
