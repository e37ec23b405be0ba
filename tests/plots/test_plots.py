"""What the figures plot. Each is also rendered, with warnings as errors."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib import font_manager, pyplot
from matplotlib.figure import Figure

import cellkit as ck
from cellkit import plots
from cellkit.plots import style
from cellkit.plots.style import fonts_for
from tests.conftest import missing

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
SHOPS = {
    "one machine": ck.Shop.from_routings({"P": ["A"]}),
    "no quantity": ck.Shop.from_routings({"P": ["A", "B"], "Q": ["C"]}, {"P": 0, "Q": 0}),
    "odd names": ck.Shop.from_routings(
        {"$\\bad$": ["$\\no$", "<b>x</b>", "_a"], "=1": ["_a", "B"]}
    ),
    "crowded": ck.random_shop(45, 900, 0.3),
}


@pytest.fixture(autouse=True)
def render():
    yield
    for number in pyplot.get_fignums():
        pyplot.figure(number).savefig(io.BytesIO(), dpi=40)
    pyplot.close("all")


def labels(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


@pytest.mark.parametrize(
    "name",
    [name if name == "odd names" else pytest.param(name, marks=pytest.mark.slow) for name in SHOPS],
)
def test_every_figure_takes_any_shop(name):
    shop = SHOPS[name]
    design, sweep = ck.form_cells(shop), ck.sweep_weights(shop)
    axes = [plots.similarity(shop), *plots.before_after(design), plots.merge_tree(design)]
    axes += [plots.flow(design), plots.rank_order(ck.form_cells(shop, method="roc"))]
    axes += [f(sweep) for f in (plots.moves_by_weight, plots.cells_by_weight, plots.pair_lines)]
    axes += [plots.moves_map(shop)]
    assert all(ax.get_title("left") and ax.get_xlabel() for ax in axes)
    assert (axes[-2].get_xscale() == "symlog") == (name == "crowded")


def test_the_matrix_marks_table_6():
    ax = plots.matrix(ck.paper.table5(), Figure().subplots())
    marks = {dots.get_label(): dots.get_offsets() for dots in ax.collections}
    assert (len(marks["exceptional"]), len(marks["void"])) == (11, 9)
    assert np.array_equal(ax.images[0].get_array()[..., 3] > 0, ck.paper.table5().matrix)
    assert labels(ax.yaxis) == list("1723546") and not pyplot.get_fignums()


def test_the_matrix_of_advice_has_its_shared_machines_last(example):
    advice = ck.judge_cells(example, [[1, 7], [3, 5], [4, 6]], shared=[2])
    assert labels(plots.matrix(advice, Figure().subplots()).yaxis) == list("1735462")


def test_the_heatmap_is_annotated(example):
    shown = [text.get_text() for text in plots.similarity(example).texts]
    assert shown[:6] == [f"{value:.2f}" for value in ck.paper.table4().iloc[0, 1:]]


def test_the_tree_shows_each_merge(example):
    design = ck.form_cells(example)
    shown = [text.get_text() for text in plots.merge_tree(design).texts]
    assert shown[:5] == [f"{value:.2f}" for value in design.trace["similarity"]]


def test_the_flow_separates_traffic_between_cells():
    inside, between = plots.flow(ck.paper.table5()).collections[:2]
    assert (len(inside.get_segments()), len(between.get_segments())) == (5, 8)


def test_a_tangle_is_drawn_by_cell_with_every_move_accounted_for():
    design = ck.planted_design(20, 40, 0.2, seed=3, cells=4, stray=0.4)
    texts = [text.get_text() for text in plots.flow(design).texts]
    between = [int(text.replace(",", "")) for text in texts if "Cell" not in text]
    boxes = [text.splitlines() for text in texts if "Cell" in text]
    inside = [int(box[-1].split()[0].replace(",", "")) for box in boxes]
    assert len(between) == 6 and sum(between) == design.moves
    assert sum(inside) == design.shop.moves - design.moves
    assert [tuple(" ".join(box[1:-1]).split(", ")) for box in boxes] == list(design.cells)
    assert len(plots.flow(design, by="machine").texts) == 20
    with pytest.raises(ck.InputError, match="machine"):
        plots.flow(design, by="part")


@pytest.mark.parametrize("name", ["one machine", "no quantity", "odd names"])
def test_any_shop_can_be_drawn_by_cell(name):
    design = ck.form_cells(SHOPS[name])
    texts = [text.get_text() for text in plots.flow(design, by="cell").texts]
    assert sum(text.startswith("Cell") for text in texts) == design.n_cells


def test_the_step_curve(example):
    ax = plots.moves_by_weight(ck.sweep_weights(example))
    assert ax.patches[0].get_data().values.tolist() == [1209, 2572, 2106]
    assert ax.lines[0].get_xydata().tolist() == [[0.1, 1209], [0.5, 2106], [0.9, 2106]]


@pytest.mark.slow
def test_a_large_shop_is_aggregated():
    design = ck.planted_design(400, 5000, 0.01, cells=50)
    assert plots.matrix(design).images[0].get_array().shape[:2] == (150, 400)
    assert len(labels(plots.similarity(design.shop).xaxis)) < 80
    assert "40 of 50 cells" in plots.flow(design).get_xlabel()


def test_charts():
    table = pd.DataFrame({"a": [3, 1], "b": [2, 5]})
    assert [line.get_ydata().tolist() for line in plots.curves(table).lines] == [[3, 1], [2, 5]]
    assert sum(bar.get_height() for bar in plots.histogram(range(9), {"x": 2}).patches) == 9
    assert [text.get_text() for text in plots.wins(ck.Study.printed().score()).texts] == [
        "63",
        "17",
        "20",
    ]


def test_korean_names_draw_where_a_font_is_installed():
    if fonts_for(frozenset("선")).missing:
        missing("no Korean font is installed")
    ax = plots.matrix(ck.form_cells(ck.Shop.from_routings({"축": ["선반", "밀링"]})))
    assert labels(ax.yaxis) == ["밀링", "선반"]


def test_without_a_font_there_is_one_hint(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    monkeypatch.setattr(style, "fonts_for", fonts_for.__wrapped__)
    with pytest.warns(ck.InputWarning, match="install") as caught:
        plots.matrix(ck.form_cells(ck.Shop.from_routings({"축": ["선반", "밀링"]})))
    assert len(caught) == 1
