"""Figures for a projector. Each takes `ax` and `title`, and returns the Axes that it drew on."""

from .advice import pareto
from .charts import curves, histogram, wins
from .floors import floor, floors
from .heatmaps import similarity
from .lead_times import lead_time_by_setup, lead_time_split
from .matrices import before_after, matrix, rank_order
from .networks import flow
from .plans import loads, moves_by_extra
from .trees import merge_tree
from .weights import cells_by_weight, moves_by_weight, moves_map, pair_lines

__all__ = [
    "before_after",
    "cells_by_weight",
    "curves",
    "floor",
    "floors",
    "flow",
    "histogram",
    "lead_time_by_setup",
    "lead_time_split",
    "loads",
    "matrix",
    "merge_tree",
    "moves_by_extra",
    "moves_by_weight",
    "moves_map",
    "pair_lines",
    "pareto",
    "rank_order",
    "similarity",
    "wins",
]
