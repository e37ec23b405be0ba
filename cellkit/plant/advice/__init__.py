"""Advice: cells that own their parts, or the finding that a plant has none.

`advising` has the two calls, and the test on unseen parts. `search` looks for cells, guided by
`rating`. `placing` and `given_cells` turn cells into a layout, `assessment` counts what that layout
owns, and `sentences` puts it into words. `advice` has the result.
"""

from .advice import Advice, judged
from .advising import advise, judge_cells
from .given_cells import placed

__all__ = ["Advice", "advise", "judge_cells", "judged", "placed"]
