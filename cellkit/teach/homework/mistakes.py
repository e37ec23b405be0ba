"""The mistakes that students usually make. The first sentence names one, and the rest mend it."""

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
