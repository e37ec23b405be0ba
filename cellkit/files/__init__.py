"""A wing: reading what users bring, and saving shops and designs."""

from .lookups import read_machine_table
from .reader import read_shop
from .saved_designs import read_design

__all__ = ["read_design", "read_machine_table", "read_shop"]
