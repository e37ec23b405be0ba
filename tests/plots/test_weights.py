"""The pictures of a weight sweep, of a linkage and of a study."""

import numpy as np
import pytest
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


def test_the_volume_efficacy_stands_beside_the_moves(example):
    ax = ck.plots.moves_by_weight(ck.sweep_weights(example), Figure().subplots())
    moves, efficacy = (each.patches[0].get_data().values for each in ax.figure.axes)
    assert moves.tolist() == [1209, 2572, 2106]
    assert efficacy.round(4).tolist() == [0.3758, 0.5160, 0.4351]
    assert ax.get_title("left").endswith("0.3")
    assert list(ax.lines[0].get_ydata()) == [1209, 2106, 2106]


@pytest.mark.parametrize(("options", "star"), [({}, 0.3), ({"by": "moves"}, 0.1)])
def test_the_map_marks_the_fewest_moves_and_the_best(example, options, star):
    ax = ck.plots.moves_map(example, [3], Figure().subplots(), **options)
    assert [line.get_xdata()[0] for line in ax.lines] == [0.1, star]


def test_ones_own_coefficient_is_drawn(example):
    def sweep(power):
        return ck.sweep_weights(
            example, coefficient=lambda shop, weight: 2 * ck.similarity(shop, weight=weight**power)
        )

    own = ck.plots.pair_lines(sweep(1), Figure().subplots())
    ours = ck.plots.pair_lines(ck.sweep_weights(example), Figure().subplots())
    assert np.allclose(own.lines[-1].get_xydata(), ours.lines[-1].get_xydata() * [1, 2])
    assert "commonality" not in ck.plots.moves_by_weight(sweep(2), Figure().subplots()).get_xlabel()
    with pytest.raises(ck.InputError, match="not linear"):
        ck.plots.pair_lines(sweep(2))


def test_a_linkages_tree_has_similarity_on_its_axis(example):
    design = ck.form_cells(example, coefficient="jaccard", method="average", threshold=0.35)
    ax = ck.plots.merge_tree(design, Figure().subplots())
    cut, *brackets = ax.lines
    assert (ax.get_xlabel(), cut.get_xdata()[0]) == ("similarity", 0.35) and ax.xaxis_inverted()
    merged_at = [min(line.get_xdata()) for line in brackets]
    assert merged_at == [merge.similarity for merge in design.merges]
    assert sum(value >= 0.35 for value in merged_at) == 7 - design.n_cells


@pytest.mark.parametrize("method", ["lcc", "average"])
def test_the_tree_of_one_machine_is_its_one_leaf(method):
    design = ck.form_cells(ck.Shop.from_routings({"pin": ["Saw"]}), method=method)
    ax = ck.plots.merge_tree(design, Figure().subplots())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["Saw"]
    assert ax.get_xlim() == (1, 0) and "1 cell" in ax.get_title("left")


def test_wins_names_the_rival_and_draws_the_interval():
    score = ck.Study.printed().score()
    ax = ck.plots.wins(score.rename(index=str.upper), Figure().subplots(), "A title")
    assert "gupta_seifoddini" in ax.get_xlabel()
    (whisker,) = ax.collections[0].get_segments()
    assert whisker[:, 0].tolist() == score[["better_low", "better_high"]].iloc[0].tolist()
