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


def test_every_line_of_the_worked_example_is_named(example):
    ax = ck.plots.pair_lines(ck.sweep_weights(example), ax=Figure().subplots())
    named = [text.get_text() for text in ax.get_legend().texts]
    assert len(named) == len(ax.lines) and {"(3, 5)", "(4, 6)"} <= set(named)


def test_a_crowded_sweep_can_keep_a_linear_axis(example):
    shop = ck.Shop.from_routings({**example.routings, 12: [1]}, {**example.quantities, 12: 36_000})
    sweep = ck.sweep_weights(shop)
    assert ck.plots.moves_by_weight(sweep, Figure().subplots()).get_xscale() == "symlog"
    assert (
        ck.plots.moves_by_weight(sweep, Figure().subplots(), linear=True).get_xscale() == "linear"
    )


def test_a_tie_that_gives_one_cell_has_one_mark(example):
    def marks(n_cells):
        ax = ck.plots.moves_by_weight(ck.sweep_weights(example, n_cells), Figure().subplots())
        return [line.get_label() for line in ax.lines[1:]]

    assert marks(None) == ["all machines in one cell"]
    assert marks(3) == ["a tie at one weight"]
