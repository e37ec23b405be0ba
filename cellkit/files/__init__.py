"""A wing: reading what users bring, and saving shops and designs."""

from .reading import read_design, read_shop
from .reading.machine_table import read_machine_table

__all__ = ["read_design", "read_machine_table", "read_shop"]
