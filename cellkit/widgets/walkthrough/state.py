"""Names that the explorer still imports from here."""

from . import MAX_MACHINES, fits

__all__ = ["MAX_MACHINES", "fits"]
