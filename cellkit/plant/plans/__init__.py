"""Plans: where the machines of each type stand, what to buy, and which way each part goes.

In the order in which `planning.py` uses them:

    request, scope, conflicts    the arguments and the machine table, checked
    work, model                  the problem as arrays
    solving                      search and proof in turn
        changes, search              tabu search over placements
        routing, settling            the parts' ways, without and with capacities
        bounds, program              the proof
    plan, sweep                  the results
        stations, sharing_out        their tables, and their machines as a shop
        telling, wording             their sentences
        savings, payback             what each purchase is worth

A *type* is a machine type: one name in the routings, of which there may be several machines.
A *station* is the machines of one type in one cell.
"""

from .plan import Plan
from .planning import plan_cells, sweep_extra
from .sweep import PlanSweep

__all__ = ["Plan", "PlanSweep", "plan_cells", "sweep_extra"]
