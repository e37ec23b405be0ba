"""The traffic between machines, or between cells, as lines."""

import textwrap
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from ..arguments import choice
from ..display import ALERT_COLOR, cell_color, tint
from ..method.design import Design, check_design
from ..method.measures import arrangement
from ..shop.names import Names
from ..shop.operations import Floats, Ints
from ..shop.shop import need_routings
from ..wording import amount, counted, listing, short
from .style import INK, TALLEST, TYPE, canvas, finish, legend_below

_READABLE_LINES = 40  # More lines between machines are a tangle, so cells are drawn instead.
_MOST_NODES = 40  # A ring has room for this many machines or cells.
_SHORT_NAME = 4  # Characters. Such a name fits inside its machine's circle.
_MOST_CIRCLES = 24  # With more machines, circles that hold a name would overlap.
_MOST_LINES = 150  # Only the heaviest are drawn.
_MOST_BOXES = 6  # Up to this many cells are drawn as boxes that list their machines.
_BOX_WIDTH = 24  # Characters.
_BOX_NAMES = 90  # Characters. The machines that do not fit in them are counted instead.
_WIDEST_LINE = 8  # Points.
_ALL_LINES = 90  # Points. Lines get thinner if their widths would add up to more than this.
_GAP = 0.8  # The extra space between two cells on the ring, in machines.
_CLEARANCE = 0.16  # A number this far from every other line is clear of them. The radius is 1.
_INSIDE_COLOR = "#999999"


class _Network(NamedTuple):
    """The machines or cells to draw, in their order around the ring."""

    names: list[str]
    cell: Ints
    traffic: Floats  # between each two of them, in both directions together


def flow(
    design: Design,
    ax: Axes | None = None,
    title: str | None = None,
    *,
    by: Literal["machine", "cell"] | None = None,
) -> Axes:
    """The traffic of a design, as lines whose width shows the number of moves.

    Args:
        design: The cells. Their shop must have routings.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it says how many moves cross between cells.
        by: "machine" draws a line for each pair of machines, and "cell" for each pair of cells.
            By default, machines are drawn if they have few enough lines to follow. A shop of
            over 40 machines is always drawn by cell.
    """
    check_design(design)
    need_routings(design.shop, "plots.flow")
    if by is not None:
        choice(by, "by", ("machine", "cell"))
    if _shows_machines(design, by):
        ax, caption = _draw_ring(ax, _machine_network(design))
    elif design.n_cells <= _MOST_BOXES:
        ax = canvas(ax, 8.5, 3.2 if design.n_cells <= 2 else 5.2)
        caption = _draw_boxes(ax, design)
    else:
        network = _cell_network(design)
        ax, caption = _draw_ring(ax, network)
        shown = f"{len(network.names)} of {design.n_cells} cells, with their machine counts."
        caption = f"{shown}\n{caption}"
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    all_moves = counted(design.shop.moves or 0, "move")
    finding = f"{amount(design.moves or 0)} of {all_moves} cross between cells"
    return finish(ax, title or finding, caption, "")


def _shows_machines(design: Design, by: str | None) -> bool:
    if len(design.shop.machines) > _MOST_NODES:
        return False
    if by is not None:
        return by == "machine"
    lines = int(np.count_nonzero(np.triu(design.shop.arrays.traffic)))
    return lines <= _READABLE_LINES or design.n_cells == 1


def _machine_network(design: Design) -> _Network:
    order = arrangement(design.machine_cell)
    names = [design.shop.machines[machine] for machine in order]
    traffic = design.shop.arrays.traffic[np.ix_(order, order)]
    return _Network(names, design.machine_cell[order], traffic)


def _cell_network(design: Design) -> _Network:
    """The cells that have the most traffic with other cells."""
    one_way = design.flow.to_numpy(float)
    traffic = one_way + one_way.T
    np.fill_diagonal(traffic, 0)
    busiest = np.sort(np.argsort(-traffic.sum(axis=1), kind="stable")[:_MOST_NODES])
    names = [f"cell {cell + 1} ({design.sizes[cell]})" for cell in busiest]
    return _Network(names, busiest, traffic[np.ix_(busiest, busiest)])


def _draw_boxes(ax: Axes, design: Design) -> str:
    """Draw each cell as a box, and the moves between two cells as one line. Returns a caption."""
    count = design.n_cells
    one_way = design.flow.to_numpy(float)
    between = np.triu(one_way + one_way.T, k=1)
    angle = np.pi / 2 + np.pi / count - 2 * np.pi * np.arange(count) / count
    places = np.column_stack([np.cos(angle), np.sin(angle)])
    linked = np.argwhere(between)
    for k, (a, b) in enumerate(linked):
        width = 1 + 2 * _WIDEST_LINE * between[a, b] / one_way.max(initial=between.max())
        ax.plot(*places[[a, b]].T, color=ALERT_COLOR, lw=width, zorder=1)
        x, y = _clear_point(places[a], places[b], places[np.delete(linked, k, axis=0)])
        plate = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": ALERT_COLOR}
        text = amount(between[a, b])
        ax.text(x, y, text, ha="center", va="center", fontsize=TYPE - 1, bbox=plate, zorder=2)
    for cell, (x, y) in enumerate(places):
        color = cell_color(cell)
        box = {"boxstyle": "round,pad=0.5", "fc": tint(color, 0.2), "ec": color, "lw": 2.5}
        text = _box_text(cell, design.cells[cell], one_way[cell, cell])
        size = TYPE - 1 if count <= 4 else TYPE - 3
        ax.text(x, y, text, ha="center", va="center", fontsize=size, color=INK, bbox=box, zorder=3)
    left, bottom = places.min(axis=0) - 0.45
    right, top = places.max(axis=0) + 0.45
    ax.set(xlim=(left, right), ylim=(bottom, top))
    return "Each line gives the moves between two cells."


def _clear_point(start: Floats, end: Floats, other_lines: Floats) -> Floats:
    """A point near the middle of a line where its number lies on none of the other lines."""

    def clearance(point: Floats) -> float:
        along = other_lines[:, 1] - other_lines[:, 0]
        offset = point - other_lines[:, 0]
        areas = np.abs(along[:, 0] * offset[:, 1] - along[:, 1] * offset[:, 0])
        return np.min(areas / np.linalg.norm(along, axis=1), initial=_CLEARANCE)

    candidates = [start + share * (end - start) for share in (0.5, 0.42, 0.58, 0.38, 0.62)]
    return max(candidates, key=clearance)


def _box_text(cell: int, machines: Names, inside: float) -> str:
    # A no-break space keeps a name such as "HMC 2" on one line.
    names = [short(name, _BOX_WIDTH - 1).replace(" ", "\N{NO-BREAK SPACE}") for name in machines]
    fitting = int(np.sum(np.cumsum([len(name) + 2 for name in names]) <= _BOX_NAMES))
    lines = textwrap.wrap(listing(names, fitting), _BOX_WIDTH, break_on_hyphens=False)
    heading = f"Cell {cell + 1}: {counted(len(machines), 'machine')}"
    return "\n".join([heading, *lines, f"{counted(inside, 'move')} inside"])


def _draw_ring(ax: Axes | None, network: _Network) -> tuple[Axes, str]:
    """Draw the network around a ring. Returns the Axes and a caption."""
    count = len(network.names)
    longest = min(30, max(map(len, network.names)))
    ax = canvas(ax, 7 + 0.1 * longest, min(4.6 + 0.07 * count, TALLEST))
    borders_passed = np.unique(network.cell, return_inverse=True)[1]
    position = np.arange(count) + _GAP * borders_passed
    angle = np.pi / 2 - 2 * np.pi * (position + 0.9) / (position[-1] + 1 + _GAP)
    places = np.column_stack([np.cos(angle), np.sin(angle)])

    caption = _draw_lines(ax, network, places)
    colors = [cell_color(cell) for cell in network.cell]
    if longest <= _SHORT_NAME and count <= _MOST_CIRCLES:
        faces = [tint(color, 0.4) for color in colors]
        ax.scatter(places[:, 0], places[:, 1], s=700, c=faces, edgecolors=colors, lw=3, zorder=3)
        for (x, y), name in zip(places, network.names, strict=True):
            ax.text(x, y, name, ha="center", va="center", fontsize=13 - longest, zorder=4)
        reach = 1.3
    else:
        ax.scatter(places[:, 0], places[:, 1], s=170, c=colors, edgecolors=colors, lw=3, zorder=3)
        _label_beside(ax, places, network.names, colors)
        reach = 1.3 + 0.04 * longest
    ax.set(xlim=(-reach, reach), ylim=(-1.22, 1.22), aspect="equal")
    keys = [
        Line2D([], [], color=ALERT_COLOR, lw=4, label="between cells"),
        Line2D([], [], color=_INSIDE_COLOR, lw=4, label="inside a cell"),
    ]
    legend_below(ax, keys)
    return ax, caption


def _draw_lines(ax: Axes, network: _Network, places: Floats) -> str:
    """Draw the heaviest lines, with those between cells on top. Returns a caption."""
    traffic = network.traffic
    pairs = np.argwhere(np.triu(traffic))
    caption = f"The widest line is {counted(traffic.max(), 'move')}."
    if len(pairs) > _MOST_LINES:
        caption = f"Only the {_MOST_LINES} heaviest lines are drawn.\n{caption}"
    heaviest = np.argsort(traffic[*pairs.T], kind="stable")[-_MOST_LINES:]
    first, second = pairs[heaviest].T
    moves = traffic[first, second]
    scale = min(_WIDEST_LINE / moves.max(), _ALL_LINES / moves.sum()) if len(moves) else 0
    crossing = network.cell[first] != network.cell[second]
    for chosen, color in (~crossing, _INSIDE_COLOR), (crossing, ALERT_COLOR):
        arcs = list(map(_arc, places[first[chosen]], places[second[chosen]]))
        widths = 0.6 + scale * moves[chosen]
        ax.add_collection(LineCollection(arcs, linewidths=widths, color=color, alpha=0.8))
    return caption


def _arc(start: Floats, end: Floats) -> Floats:
    """A curve between two points of the ring that bends towards its centre."""
    t = np.linspace(0, 1, 25)[:, None]
    control = (start + end) / 4
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end


def _label_beside(ax: Axes, places: Floats, names: list[str], colors: list[str]) -> None:
    """Spread the names evenly down each side of the ring, so that none overlap."""
    on_the_right = places[:, 0] >= 0
    for side, align, chosen in (1, "left", on_the_right), (-1, "right", ~on_the_right):
        nodes = np.flatnonzero(chosen)
        from_the_bottom = nodes[np.argsort(places[nodes, 1])]
        levels = np.linspace(-1.1, 1.1, len(nodes) + 2)[1:-1] * (1 + 1 / max(len(nodes), 2))
        for node, level in zip(from_the_bottom, levels, strict=True):
            x, y = places[node]
            ax.plot([x, 1.2 * side], [y, level], color=colors[node], lw=0.8, ls=":")
            name = short(names[node], 30)
            ax.text(1.22 * side, level, name, ha=align, va="center", fontsize=TYPE - 2)
