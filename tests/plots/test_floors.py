"""The spaghetti picture shows the floor's own numbers, and its names can be read."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.patches import FancyArrowPatch, Rectangle

import cellkit as ck
from cellkit import plots
from cellkit.helpers.display import ALERT_COLOR, cell_color

from ..plant.floor.naive import points, walked

DESIGN = ck.paper.table5()


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def in_rows(design, width, step=1):
    machines = getattr(design, "shop", design).machines
    return ck.lay_out(
        design, [(m, k % width * step, k // width * step) for k, m in enumerate(machines)]
    )


def arrows(ax, floor):
    """Each arrow by its two machines."""
    at = {xy: machine for machine, xy in points(floor).items()}
    found = [patch for patch in ax.patches if isinstance(patch, FancyArrowPatch)]
    return {tuple(at[tuple(end)] for end in arrow._posA_posB): arrow for arrow in found}


def boxes(ax):
    return [patch for patch in ax.patches if isinstance(patch, Rectangle)]


def test_boxes_and_arrows_are_the_machines_and_the_flows():
    floor = in_rows(DESIGN, 3)
    ax, flow, cell = plots.floor(floor), DESIGN.shop.flow.stack(), floor.positions["cell"]
    assert {text.get_text(): text.get_position() for text in ax.texts} == points(floor)
    assert [to_hex(box.get_edgecolor()).upper() for box in boxes(ax)] == [
        *map(cell_color, cell - 1)
    ]
    assert set(arrows(ax, floor)) == set(flow[flow > 0].index)
    for (a, b), arrow in arrows(ax, floor).items():
        assert arrow.get_arrowstyle().tail_width == pytest.approx(
            max(0.5, 9 * flow[a, b] / flow.max())
        )
        assert (to_hex(arrow.get_facecolor()).upper() == ALERT_COLOR) == (cell[a] != cell[b])
    assert ax.get_title("left") == f"Distance {walked(DESIGN.shop, points(floor)):,.0f}"


def test_before_and_after_share_one_scale():
    before, after = in_rows(DESIGN.shop, 3, step=2), in_rows(DESIGN, 3)
    left, right = plots.floors(before, after)
    left.figure.draw_without_rendering()
    assert np.diag(left.transData.get_matrix()) == pytest.approx(
        np.diag(right.transData.get_matrix())
    )
    widths = [
        {pair: arrow.get_arrowstyle().tail_width for pair, arrow in arrows(ax, floor).items()}
        for ax, floor in ((left, before), (right, after))
    ]
    assert widths[0] == pytest.approx(widths[1])
    assert left.figure.get_suptitle() == "The work travels 50% less"


@pytest.mark.parametrize(
    ("picked", "parts"), [({"part": 3}, ["3"]), ({"family": 2}, DESIGN.families[1])]
)
def test_a_path_is_picked_out_on_both_floors(picked, parts):
    pair, shop = (in_rows(DESIGN.shop, 4), in_rows(DESIGN, 3)), DESIGN.shop
    steps = ck.Shop.from_routings({part: shop.routings[part] for part in parts}).flow.stack()
    for ax, floor in zip(plots.floors(*pair, **picked), pair, strict=True):
        assert set(arrows(ax, floor)) == set(steps[steps > 0].index)
        assert ax.get_title("left").endswith(f": {walked(shop, points(floor), parts):,.0f}")


def assert_readable(floor):
    ax = plots.floor(floor)
    ax.figure.draw_without_rendering()
    frames = [box.get_window_extent() for box in boxes(ax)]
    assert not any(a.overlaps(b) for a, b in combinations(frames, 2))
    for text, frame in zip(ax.texts, frames, strict=True):
        assert (
            text.get_size() >= 8 and frame.count_contains(text.get_window_extent().corners()) == 4
        )
    faint = len(ax.collections[0].get_segments())
    assert len(arrows(ax, floor)) + faint == np.count_nonzero(floor.shop.flow)
    return ax


def test_sixty_machines_can_be_read_and_no_flow_is_left_out():
    shop = ck.random_shop(60, 150, 0.08, seed=3, cells=6, stray=0.3)
    assert "faint lines" in assert_readable(in_rows(ck.form_cells(shop, 6), 8)).get_xlabel()


def test_the_factorys_long_names_can_be_read(shared):
    columns = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
    shop = ck.read_shop(shared / "samples/factory_log.csv", order="event_nr", **columns)
    ax = assert_readable(in_rows(ck.form_cells(shop, 4), 5))
    assert [text.get_text().split() for text in ax.texts] == [m.split() for m in shop.machines]


def test_a_lone_machine_is_drawn_with_its_name_as_text_and_its_count():
    shop = ck.Shop.from_routings({"p": [r"$\no$"]}, counts={r"$\no$": 2})
    assert assert_readable(ck.lay_out(shop, {r"$\no$": (0, 0)})).texts[0].get_text() == r"$\no$ ×2"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"part": 99}, "no part '99'"),
        ({"family": 4}, "from 1 to 3"),
        ({"part": 1, "family": 1}, "not both"),
        ({"after": in_rows(DESIGN.shop, 3), "family": 1}, "needs a floor with cells"),
        ({"after": DESIGN}, "lay_out"),
        ({"ax": []}, "no pair"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, words):
    with pytest.raises(ck.InputError, match=words):
        plots.floors(**{"before": in_rows(DESIGN, 3), "after": in_rows(DESIGN, 4), **arguments})
