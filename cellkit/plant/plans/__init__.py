"""Plans: where the machines of each type stand, what to buy, and which way each part goes.

    planning    `plan_cells` and `sweep_extra`, which turn a problem into plans
    problem     the operations and the limits as arrays, and the moves of a placement
    search      tabu search over placements, and its turns with the proof
    routing     the cell of each operation, without and with capacities
    proof       branch and bound, and an integer program for capacities
    plan        the result, and what each purchase saves
    summary     the sentences that describe it

A *type* is a machine type: one name in the routings, of which there may be several machines.
A *station* is the machines of one type in one cell.
"""

from .plan import Plan
from .planning import PlanSweep, plan_cells, sweep_extra

__all__ = ["Plan", "PlanSweep", "plan_cells", "sweep_extra"]
