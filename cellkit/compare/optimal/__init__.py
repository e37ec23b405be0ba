"""Search and proof: the best designs, whatever a clustering method would give."""

from .efficacy import maximize_efficacy
from .exceptions import minimize_exceptions
from .moves import minimize_moves

__all__ = ["maximize_efficacy", "minimize_exceptions", "minimize_moves"]
