"""Files to shops and designs. `read_book` in reading.py runs these stages in turn.

file        source.py: a path, an upload or a DataFrame becomes a book of sheets
grid        text.py, workbook.py: a sheet becomes a grid of cells, the `Table` of table.py
table       finding.py: the header and the rows under it; headers.py: what each title means
layout      layouts.py: which of the readers below fits
operations  rows.py, steps.py, matrices.py and lists.py each give the `Found` of found.py, helped
            by order.py, identity.py, routings.py and values.py
checks      checks.py: whether what was found are machines at all
shop        reading.py, with the quantities and counts of lookups.py

preview.py shows how far a file got. designs.py reads a design's workbook.
"""

from .designs import read_design
from .reading import read_shop

__all__ = ["read_design", "read_shop"]
