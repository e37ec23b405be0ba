"""Search and proof: the best designs, whatever a clustering method would give."""

from .efficacy import maximize_efficacy
from .exceptions import minimize_exceptions
from .moves import minimize_moves
from .sizes import trim_cells

__all__ = ["maximize_efficacy", "minimize_exceptions", "minimize_moves", "trim_cells"]
