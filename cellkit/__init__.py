"""Manufacturing cell formation, built on Oh and Cho's weighted similarity coefficient.

The public names are those in `__all__` here and in `cellkit.paper`, `cellkit.plots` and
`cellkit.widgets`. Every other module is private, and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import paper
from .analysis.comparison import agreement, compare, shared_machines, traveling_parts
from .analysis.protocol import Contender, run_study
from .analysis.random_shops import planted_design, random_shop
from .analysis.stability import pair_stability
from .analysis.study import Study
from .analysis.sweep import Sweep, sweep_weights
from .course.checking import check
from .course.copying import data_file
from .course.predicting import predict
from .design.design import Design
from .design.evaluation import evaluate
from .errors import InputError, InputWarning
from .formation import form_cells
from .homework.making import make_homework
from .homework.marking import mark_homework
from .optimize import maximize_efficacy, minimize_exceptions, minimize_moves
from .optimize.trimming import trim_cells
from .paper import example
from .plant.advice.advice import Advice
from .plant.advice.advising import advise
from .plant.advice.judging import judge_cells
from .plant.advice.workbook import read_advice
from .plant.floor.floor import Floor
from .plant.floor.laying_out import lay_out
from .plant.floor.lines import Line, line_up
from .plant.floor.placing import Placement, place
from .plant.lead_time.comparison import BreakEven, break_even
from .plant.lead_time.times import LeadTimes, lead_time
from .plant.plans.plan import Plan
from .plant.plans.planning import plan_cells, sweep_extra
from .plant.plans.sweep import PlanSweep
from .reading import read_design, read_shop
from .reading.machine_table import read_machine_table
from .shop.shop import Shop
from .similarities import similarity, similarity_terms

if TYPE_CHECKING:
    from .report import write_report
    from .walkthrough import write_walkthrough

__all__ = [
    "Advice",
    "BreakEven",
    "Contender",
    "Design",
    "Floor",
    "InputError",
    "InputWarning",
    "LeadTimes",
    "Line",
    "Placement",
    "Plan",
    "PlanSweep",
    "Shop",
    "Study",
    "Sweep",
    "advise",
    "agreement",
    "break_even",
    "check",
    "compare",
    "data_file",
    "evaluate",
    "example",
    "form_cells",
    "judge_cells",
    "lay_out",
    "lead_time",
    "line_up",
    "make_homework",
    "mark_homework",
    "maximize_efficacy",
    "minimize_exceptions",
    "minimize_moves",
    "pair_stability",
    "paper",
    "place",
    "plan_cells",
    "planted_design",
    "predict",
    "random_shop",
    "read_advice",
    "read_design",
    "read_machine_table",
    "read_shop",
    "run_study",
    "shared_machines",
    "similarity",
    "similarity_terms",
    "sweep_extra",
    "sweep_weights",
    "traveling_parts",
    "trim_cells",
    "write_report",
    "write_walkthrough",
]

# Whatever draws is loaded on first use, so that computing needs no drawing library.
_LAZY_MODULES = ("plots", "widgets")
_LAZY_FUNCTIONS = {"write_report": "report", "write_walkthrough": "walkthrough"}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return importlib.import_module(f"{__name__}.{name}")
    if name in _LAZY_FUNCTIONS:
        return getattr(importlib.import_module(f"{__name__}.{_LAZY_FUNCTIONS[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY_MODULES, *_LAZY_FUNCTIONS})
