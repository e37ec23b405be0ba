"""Files to shops and designs. `run_stages` in stages.py takes a file through these stages.

file        source.py: a path, an upload or a DataFrame becomes a book of sheets
grid        formats/: a sheet becomes a grid of cells, the `Table` of table.py
table       sheets.py, finding.py and header_rows.py: the sheet, its header and the rows under it;
            headers.py: what each title means; saved.py: the same for a shop that cellkit saved
layout      layouts/choosing.py: which reader fits
operations  layouts/: rows.py, steps.py, matrices.py and lists.py each give a `Found`
shop        stages.py, with bookings.py for a log, and lookups.py for quantities and counts

Three mechanisms guard against a wrong reading, in every layout and language:

proposing/      ranks the columns by their content when the headers are unknown
accounting.py   counts every row that is not used under a stated reason
checks.py       asks whether the result looks like a shop

values.py reads numbers. preview.py shows how far a file got. designs.py reads a design's workbook.
"""

from .designs import read_design
from .reading import read_shop

__all__ = ["read_design", "read_shop"]
