"""`Floor` and `lay_out` under the name by which other modules import them."""

from .floor import Floor
from .laying_out import lay_out

__all__ = ["Floor", "lay_out"]
