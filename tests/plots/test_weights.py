"""The pictures of a weight sweep."""

import numpy as np
from matplotlib.figure import Figure

import cellkit as ck


def test_table_5_keeps_its_colours_across_the_weights(example):
    ax = ck.plots.cells_by_weight(ck.sweep_weights(example), ax=Figure().subplots())
    names = [label.get_text() for label in ax.get_yticklabels()]
    rows = np.asarray(ax.collections[0].get_array()).reshape(7, 3).tolist()
    colours = dict(zip(names, rows, strict=True))
    assert [colours[name] for name in "124"] == [[1, 0, 0], [1, 1, 1], [2, 2, 1]]
