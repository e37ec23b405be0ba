"""Files to shops and designs."""

from .designs import read_design
from .reading import read_shop

__all__ = ["read_design", "read_shop"]
