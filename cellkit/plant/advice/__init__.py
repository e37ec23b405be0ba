"""Advice: cells that own their parts, or the finding that a plant has none.

`advising.advise` looks for cells, and `judging.judge_cells` takes them as given. Both return an
`advice.Advice`, whose figures are all counted from one `placement.Placement`. The rules that a
cell must meet are in `rules`, and the search for cells is in the folder `search`.
"""

from .advice import Advice, judged, placed
from .advising import advise
from .judging import judge_cells
from .workbook import read_advice

__all__ = ["Advice", "advise", "judge_cells", "judged", "placed", "read_advice"]
