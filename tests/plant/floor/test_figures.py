"""The spaghetti picture shows the floor's own numbers, and its names can be read."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle

import cellkit as ck
from cellkit import plots
from cellkit.display import ALERT_COLOR, cell_color
from cellkit.plant.floor.figures import SHARED_COLOR
from tests.conftest import seeds
from tests.plant.floor.naive import points, walked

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
    return {
        tuple(at[tuple(np.round(end, 6))] for end in arrow._posA_posB): arrow for arrow in found
    }


def boxes(ax):
    return [patch for patch in ax.patches if isinstance(patch, Rectangle)]


def labels(ax):
    """The machines' names, which come before those of the areas."""
    return ax.texts[: len(boxes(ax))]


def test_boxes_and_arrows_are_the_machines_and_the_flows():
    floor = in_rows(DESIGN, 3)
    ax, flow, cell = plots.floor(floor), DESIGN.shop.flow.stack(), floor.positions["cell"]
    assert {text.get_text(): text.get_position() for text in labels(ax)} == points(floor)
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


def assert_readable(floor, ax=None, smallest_type=8):
    ax = plots.floor(floor, ax)
    ax.figure.draw_without_rendering()
    frames = [box.get_window_extent() for box in boxes(ax)]
    assert not any(a.overlaps(b) for a, b in combinations(frames, 2))
    for text, frame in zip(labels(ax), frames, strict=True):
        assert (
            text.get_size() >= smallest_type
            and frame.count_contains(text.get_window_extent().corners()) == 4
        )
    faint = sum(len(lines.get_segments()) for lines in ax.collections if lines.get_zorder() == 1)
    assert len(arrows(ax, floor)) + faint == np.count_nonzero(floor.shop.flow)
    return ax


def hundred_machines():
    plain = ck.random_shop(100, 250, 0.05, seed=3, cells=10, stray=0.3)
    routings = {
        part: [f"SURFGRIND-{name[1:]}" for name in routing]
        for part, routing in plain.routings.items()
    }
    return in_rows(ck.form_cells(ck.Shop.from_routings(routings), 10), 10)


@pytest.mark.slow
def test_a_hundred_machines_can_be_read_and_no_flow_is_left_out():
    assert "faint lines" in assert_readable(hundred_machines()).get_xlabel()


@pytest.mark.slow
def test_a_hundred_machines_fit_a_printed_page():
    ax = Figure((7.1, 8.5), layout="constrained").subplots()
    assert_readable(hundred_machines(), ax, smallest_type=5.5)


def encloses(outline, xy):
    return any(region.contains_point(xy) for region in outline.get_paths())


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_each_outline_holds_the_machines_of_its_cell_and_no_others(seed):
    rng = np.random.default_rng(seed)
    shop = ck.random_shop(12, 20, 0.25, seed).with_machine_table({"M1": {"role": "shared"}})
    design = ck.evaluate(shop, [shop.machines[cell::3] for cell in range(3)])
    grid = rng.permutation(list(np.ndindex(4, 4)))[:12] * (6, 4)
    row = np.column_stack([rng.permutation(12), np.zeros(12)])
    xy = [grid, row, rng.uniform(0, 50, (12, 2))][seed % 3] + 10 ** (seed % 7)
    floor = ck.lay_out(design, dict(zip(shop.machines, xy, strict=True)))
    ax = plots.floor(floor)
    outlines = [ground for ground in ax.collections if isinstance(ground, PolyCollection)]
    assert sorted(outline.get_label() for outline in outlines) == ["cell 1", "cell 2", "cell 3"]
    for outline in outlines:
        inside = [encloses(outline, at) for at in points(floor).values()]
        assert inside == (floor.areas == outline.get_label()).tolist()
    assert {text.get_text() for text in ax.texts[12:]} == {"Cell 1", "Cell 2", "Cell 3"}


def test_shared_fixed_and_new_machines_are_marked_and_copies_keep_their_plain_names():
    table = {name: {"x": 5 * index, "y": 0} for index, name in enumerate(["9", "A", "B", "Test"])}
    table["Test"]["role"] = "shared"
    table["A"]["role"] = "fixed"
    routings = {"p": ["9", "A", "Test"], "q": ["9", "B", "Test"]}
    plan = ck.plan_cells(ck.Shop.from_routings(routings, machine_table=table), 2, 2, 2, extra=1)
    floor = ck.lay_out(plan)
    ax = plots.floor(floor)
    assert [text.get_text() for text in labels(ax)] == ["9", "9", "A", "B", "Test"]
    assert [box.get_linestyle() == "--" for box in boxes(ax)] == floor.is_new
    assert sum(floor.is_new[:2]) == 1 and floor.is_fixed == [False, False, True, False, False]
    assert to_hex(boxes(ax)[-1].get_facecolor()).upper() == SHARED_COLOR
    assert to_hex(arrows(ax, floor)["A", "Test"].get_facecolor()).upper() == SHARED_COLOR
    keys = {text.get_text() for text in ax.get_legend().get_texts()}
    assert {"shared machine, and its flows", "cannot be moved", "to be bought"} <= keys
    left, right = plots.floors(floor.today, floor)
    assert left.get_xlim() == right.get_xlim()


@pytest.mark.slow
def test_the_factorys_long_names_can_be_read(shared):
    columns = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}
    shop = ck.read_shop(
        shared / "samples/factory_log.csv", order="event_nr", bookings=False, **columns
    )
    ax = assert_readable(in_rows(ck.form_cells(shop, 4), 5))
    assert [text.get_text().split() for text in labels(ax)] == [m.split() for m in shop.machines]


def test_a_lone_machine_is_drawn_with_its_name_as_text_and_its_count():
    shop = ck.Shop.from_routings({"p": [r"$\no$"]}, counts={r"$\no$": 2})
    assert assert_readable(ck.lay_out(shop, {r"$\no$": (0, 0)})).texts[0].get_text() == "$\\no$\n×2"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"part": 99}, "no part '99'"),
        ({"family": 4}, "from 1 to 3"),
        ({"part": 1, "family": 1}, "not both"),
        ({"after": in_rows(DESIGN.shop, 3), "family": 1}, "needs a floor with cells"),
        ({"after": DESIGN}, "lay_out"),
        ({"ax": []}, "not a pair"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, words):
    with pytest.raises(ck.InputError, match=words):
        plots.floors(**{"before": in_rows(DESIGN, 3), "after": in_rows(DESIGN, 4), **arguments})
