"""Files to shops and designs. `read_book` in reading.py runs these stages in turn.

file        source.py: a path, an upload or a DataFrame becomes a book of sheets
grid        formats/: a sheet becomes a grid of cells, the `Table` of table.py
table       finding.py: the header and the rows under it; headers.py: what each title means;
            saved.py: the same for a shop that cellkit saved, where nothing is guessed
layout      layouts/choosing.py: which reader fits
operations  layouts/: rows.py, steps.py, matrices.py and lists.py each give a `Found`
checks      checks.py: whether what was found are machines at all
shop        reading.py, with the quantities and counts of lookups.py

values.py reads numbers. preview.py shows how far a file got. designs.py reads a design's workbook.
"""

from .designs import read_design
from .reading import read_shop

__all__ = ["read_design", "read_shop"]
