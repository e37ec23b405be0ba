"""Manufacturing cell formation, built on Oh and Cho's weighted similarity coefficient.

The public names are those in `__all__` here and in `cellkit.paper`, `cellkit.plots` and
`cellkit.widgets`. Every other module is private, and may change.
"""

import importlib
from types import ModuleType

from . import paper
from .coefficients import similarity, similarity_terms
from .comparison import agreement, compare, shared_machines, traveling_parts
from .design import Design, evaluate
from .errors import InputError, InputWarning
from .formation import form_cells
from .io import read_design, read_shop
from .optimize import maximize_efficacy, minimize_moves
from .paper import example
from .random_shops import planted_design, random_shop
from .sensitivity import Sweep, pair_stability, sweep_weights
from .shop import Shop
from .study import Contender, Study, run_study

__all__ = [
    "Contender",
    "Design",
    "InputError",
    "InputWarning",
    "Shop",
    "Study",
    "Sweep",
    "agreement",
    "compare",
    "evaluate",
    "example",
    "form_cells",
    "maximize_efficacy",
    "minimize_moves",
    "pair_stability",
    "paper",
    "planted_design",
    "random_shop",
    "read_design",
    "read_shop",
    "run_study",
    "shared_machines",
    "similarity",
    "similarity_terms",
    "sweep_weights",
    "traveling_parts",
]


def __getattr__(name: str) -> ModuleType:
    """Load `plots` and `widgets` on first use, so that computing needs no drawing library."""
    if name in ("plots", "widgets"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
