"""The spaghetti picture: machines where they stand, and the work that travels between them."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import ArrowStyle, FancyArrowPatch, Patch, Rectangle
from scipy.spatial import KDTree

from ..errors import InputError
from ..helpers.arguments import instance, whole_number
from ..helpers.display import ALERT_COLOR, cell_color, tint
from ..helpers.wording import amount, counted, short
from ..plant.floor.floor import Floor
from ..shop.names import as_name, positions
from ..shop.operations import Floats
from .style import FAINT, INK, TYPE, canvas, count_ticks, finish, legend_below, panels

_ARROWS = 90  # lighter flows are faint lines
_INSIDE = "#666666"
_MARGINS = (0.8, 2.2)  # inches, for the title, the labels and the legend


class Scale(NamedTuple):
    """What all floors of one figure share."""

    view: Floats  # the width and depth shown
    step: float  # from one machine to the next
    widest: float  # the heaviest flow
    inches: Floats


class Picked(NamedTuple):
    """The work whose path is shown. With no name, it is all work."""

    name: str
    parts: Sequence[str]


def floor(
    floor: Floor,
    ax: Axes | None = None,
    title: str | None = None,
    *,
    part: Any = None,
    family: Any = None,
) -> Axes:
    """Machines as boxes, and flows as arrows. `part` or `family` picks out that work's path."""
    scale, picked = _scale([floor], part, family)
    return _draw(floor, canvas(ax, *scale.inches + _MARGINS), scale, picked, title, "Distance")


def floors(
    before: Floor,
    after: Floor,
    ax: Any = None,
    title: str | None = None,
    *,
    part: Any = None,
    family: Any = None,
) -> list[Axes]:
    """Two floors side by side, with one scale for lengths and one for arrows. `ax` is a pair.

    On both sides, `family` means the parts of that family in `after`.
    """
    scale, picked = _scale([before, after], part, family)
    width, height = scale.inches + _MARGINS
    axes = panels(2, 2 * width, height + 0.4) if ax is None else list(np.ravel(ax))
    if len(axes) != 2:
        raise InputError("ax is no pair of Axes. Make one with plt.subplots(1, 2).")
    for side, own, word in zip((before, after), axes, ("Before", "After"), strict=True):
        _draw(side, own, scale, picked, None, f"{word}: distance")
    change = after.distance / before.distance - 1 if before.distance else 0
    finding = f"The work travels {100 * abs(change):.{int(abs(change) < 0.01)}f}% "
    finding += "less" if change < 0 else "more"
    heading = title or (finding if change else "Before and after")
    axes[0].figure.suptitle(heading, fontsize=TYPE + 3, weight="bold", parse_math=False)
    return axes


def _scale(shown: list[Floor], part: Any, family: Any) -> tuple[Scale, Picked]:
    for one in shown:
        instance(one, "floor", Floor, "Make one with lay_out.")
    picked = _pick(shown[-1], part, family)
    points = [one.positions[["x", "y"]].to_numpy() for one in shown]
    gaps = np.concatenate([KDTree(xy).query(xy, [2], p=np.inf)[0] for xy in points])
    usual = np.nan_to_num(np.median(gaps), posinf=1)
    step = float(np.clip(1.25 * gaps.min(), usual / 2, usual))
    view = np.max([np.ptp(xy, axis=0) for xy in points], axis=0) + step
    longest = max(len(name) for one in shown for name in one.copies.names)
    zoom = max((1.45 if longest > 6 else 0.95) / step, 4.2 / view.max())
    inches = np.maximum(view * min(zoom, 13 / view.max()), (4.6, 1))
    return Scale(view, step, max(_flow(one, picked).max() for one in shown), inches), picked


def _pick(floor: Floor, part: Any, family: Any) -> Picked:
    if family is None:
        parts = [] if part is None else [as_name(part, "part")]
        return Picked("".join(f"part {short(name, 20)}" for name in parts), parts)
    if part is not None or floor.design is None:
        raise InputError("Give part or family, not both. A family needs a floor with cells.")
    number = whole_number(family, "family", 1, floor.design.n_cells)
    return Picked(f"family {number}", floor.design.families[number - 1])


def _flow(floor: Floor, picked: Picked) -> Floats:
    """The from-to chart of the work that is picked out, or else of all."""
    if not picked.name:
        return floor.copies.flow
    arrays, (part, source, target) = floor.shop.arrays, floor.shop.arrays.steps
    chosen = np.isin(part, positions(picked.parts, floor.shop.parts, "part", "part="))
    flow = np.zeros_like(arrays.flow)
    np.add.at(flow, (source[chosen], target[chosen]), arrays.quantity[part[chosen]])
    return floor.copies.spread(flow)


def _draw(
    floor: Floor, ax: Axes, scale: Scale, picked: Picked, title: str | None, start: str
) -> Axes:
    flow, table, view = _flow(floor, picked), floor.positions, scale.view
    xy, cell = table[["x", "y"]].to_numpy(), table["cell"].to_numpy() - 1
    low = (xy.min(axis=0) + xy.max(axis=0) - view) / 2
    ax.set(xlim=(low[0], low[0] + view[0]), ylim=(low[1], low[1] + view[1]), aspect="equal")
    inches = np.array(ax.get_position(True).size) * ax.figure.bbox.size / ax.figure.dpi
    room = 72 * scale.step * min(inches / view)  # the points from one machine to the next
    busy = (flow + flow.T).any(axis=1) | (not picked.name)
    boxes = _boxes(floor, ax, scale.step, room, busy)

    a, b = np.nonzero(flow)
    drawn = np.argsort(-flow[a, b], kind="stable")[:_ARROWS]
    rest = floor.copies.flow > 0
    rest[a[drawn], b[drawn]] = False
    for i, j in zip(a[drawn], b[drawn], strict=True):
        width = max(0.5, min(room / 9, 9) * flow[i, j] / scale.widest)
        bend = min(0.25, 0.9 * scale.step / np.hypot(*xy[i] - xy[j]))  # parts the two directions
        head = {"head_width": 4 + 1.6 * width, "head_length": 5 + width}
        arrow = FancyArrowPatch(
            xy[i],
            xy[j],
            arrowstyle=ArrowStyle("simple", tail_width=width, **head),
            connectionstyle=f"arc3,rad={bend:f}",
            patchA=boxes[i],
            patchB=boxes[j],
            color=_INSIDE if cell[i] == cell[j] else ALERT_COLOR,
            lw=0,
            alpha=0.75,
        )
        ax.add_artist(arrow).set_in_layout(False)
    faint = LineCollection(list(xy[np.argwhere(rest)]), color=tint(FAINT, 0.5), lw=0.4, zorder=0)
    ax.add_collection(faint, autolim=False)

    if floor.design:
        _legend(ax, floor.design.n_cells)
    for axis in ax.xaxis, ax.yaxis:
        count_ticks(axis)
    ax.locator_params(integer=bool(scale.step >= 1), min_n_ticks=1)
    own = (flow[a, b] * np.abs(xy[a] - xy[b]).sum(axis=1)).sum()
    finding = f"{start} {amount(floor.distance)}"
    finding += f"\nof which {picked.name}: {amount(own)}" * bool(picked.name)
    xlabel = f"x\nThe widest arrow is {counted(flow.max(), 'move')}."
    if rest.any():
        share = flow[a, b][drawn].sum() / floor.copies.flow.sum()
        shown = picked.name or f"{share:.0%} of the moves"
        xlabel += f"\nArrows show {shown}, faint lines the rest."
    return finish(ax, title or finding, xlabel, "y")


def _boxes(floor: Floor, ax: Axes, step: float, room: float, busy: Any) -> list[Patch]:
    """A labelled box for each machine, which is pale unless it is `busy`."""
    held = floor.copies.n_machines.tolist()
    names = [
        short(m, 40) + f" ×{n}" * (n > 1) for m, n in zip(floor.copies.names, held, strict=True)
    ]
    labels = [textwrap.wrap(name, 12, break_on_hyphens=False) for name in names]
    letters, lines = max(len(line) for label in labels for line in label), max(map(len, labels))
    box = np.array((np.clip(0.2 + 0.11 * letters, 0.42, 0.72), min(0.3 + 0.06 * lines, 0.54)))
    size = np.clip(room * min(box / (0.56 * letters + 0.6, 1.25 * lines)), 4, TYPE + 2)
    boxes = []
    for label, (x, y, cell), strong in zip(labels, floor.positions.to_numpy(), busy, strict=True):
        color = tint(cell_color(int(cell) - 1) if floor.design else _INSIDE, 1 if strong else 0.4)
        look: dict[str, Any] = {"fc": tint(color, 0.3), "ec": color, "lw": 2, "zorder": 3}
        boxes.append(ax.add_patch(Rectangle((x, y) - step * box / 2, *step * box, **look)))
        ax.text(x, y, "\n".join(label), ha="center", va="center", size=size, color=INK, zorder=4)
    return boxes


def _legend(ax: Axes, cells: int) -> None:
    """The two kinds of arrow, and the cells unless there are so many that colours repeat."""
    colors = [cell_color(c) for c in range(cells)]
    keys: list[Any] = [
        Patch(fc=tint(color, 0.3), ec=color, lw=2, label=f"cell {c}")
        for c, color in enumerate(colors if len(set(colors)) == cells else [], 1)
    ]
    kinds = (ALERT_COLOR, "between cells"), (_INSIDE, "inside a cell")
    keys = [*(Line2D([], [], color=color, lw=4, label=label) for color, label in kinds), *keys]
    legend_below(ax, keys, columns=min((len(keys) + 1) // 2, 4))
