"""Figures of scores that are not held to 0 to 1, and of direct clustering."""

from itertools import pairwise

import pytest
from matplotlib import pyplot

import cellkit as ck
from cellkit import plots


@pytest.fixture(autouse=True)
def close():
    yield
    pyplot.close("all")


def test_wei_and_kerns_scores_are_drawn_whole_and_span_the_colours(example):
    ax = plots.similarity(ck.similarity(example, "wei_kern"))
    assert ax.collections[0].get_clim() == (0, 35) and ax.texts[0].get_text() == "15"
    tree = plots.merge_tree(ck.form_cells(example, coefficient="wei_kern"))
    assert [text.get_text() for text in tree.texts] == ["35", "34", "26", "25", "23", "25"]


@pytest.mark.parametrize(("parts", "labels"), [(30, 132), (400, 132), (20_000, 0)])
def test_long_scores_never_overlap(parts, labels):
    ax = plots.similarity(ck.similarity(ck.random_shop(12, parts, 0.3), "wei_kern"))
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == labels and not any(a.overlaps(b) for a, b in pairwise(boxes))


def test_the_steps_of_direct_clustering_are_drawn(example):
    design = ck.form_cells(example, method="dca")
    shown = [label.get_text() for label in plots.rank_order(design, 1).get_yticklabels()]
    assert shown == list("5176423")  # by rising count of ones, and ties by falling name
