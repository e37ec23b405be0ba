"""Files in, workbooks out."""

from .reading import read_shop
from .report import read_design

__all__ = ["read_design", "read_shop"]
