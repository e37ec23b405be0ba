"""The spaghetti picture: machines where they stand, and the work that travels between them."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import ArrowStyle, FancyArrowPatch, Rectangle
from scipy.spatial import KDTree

from ..errors import InputError
from ..floor.floors import Floor
from ..helpers.arguments import instance, whole_number
from ..helpers.display import ALERT_COLOR, cell_color, tint
from ..helpers.wording import amount, counted, short
from ..shop.names import as_name, positions
from ..shop.operations import Floats
from .style import INK, TYPE, canvas, count_ticks, finish, legend_below, panels

_ARROWS = 90
_INSIDE = "#666666"


def floor(
    floor: Floor,
    ax: Axes | None = None,
    title: str | None = None,
    *,
    part: Any = None,
    family: Any = None,
) -> Axes:
    """Machines as boxes, and flows as arrows. `part` or `family` picks out that work's path."""
    xy, inches = _frame([floor])
    return _draw(floor, canvas(ax, *inches + 1.3), xy, 0, title, "Distance", part, family)


def floors(
    before: Floor,
    after: Floor,
    ax: Any = None,
    title: str | None = None,
    *,
    part: Any = None,
    family: Any = None,
) -> list[Axes]:
    """Two floors side by side, with one scale for lengths and one for arrows. `ax` is a pair."""
    xy, inches = _frame([before, after])
    axes = panels(2, 2 * inches[0] + 1.6, inches[1] + 1.5) if ax is None else list(ax)
    widest = max(side.shop.arrays.flow.max() for side in (before, after))
    for side, own, word in zip((before, after), axes, ("Before", "After"), strict=True):
        _draw(side, own, xy, widest, None, f"{word}: distance", part, family)
    change = after.distance / before.distance - 1 if before.distance else 0
    finding = f"The work travels {abs(change):.0%} {'less' if change < 0 else 'more'}"
    finding = finding if change else "The work travels just as far"
    axes[0].figure.suptitle(title or finding, fontsize=TYPE + 3, weight="bold", parse_math=False)
    return axes


def _frame(shown: list[Floor]) -> tuple[tuple[Floats, float], Floats]:
    """A view's size and the step between machines, which hold for all, and the inches needed."""
    for one in shown:
        instance(one, "floor", Floor, "Make one with lay_out.")
    points = [one.positions[["x", "y"]].to_numpy() for one in shown]
    gaps = np.concatenate([KDTree(xy).query(xy, [2], p=np.inf)[0] for xy in points])
    step = float(np.nan_to_num(max(gaps.min(), np.median(gaps) / 2), posinf=1))
    view = np.max([np.ptp(xy, axis=0) for xy in points], axis=0) + step
    longest = max(len(name) for one in shown for name in one.shop.machines)
    scale = max((1.45 if longest > 6 else 0.95) / step, 4.2 / view.max())
    return (view, step), np.maximum(view * min(scale, 13 / view.max()), (4.6, 1))


def _picked(floor: Floor, part: Any, family: Any) -> tuple[Floats, str]:
    """The from-to chart of the work that is picked out, and its name."""
    shop, (parts, source, target) = floor.shop, floor.shop.arrays.steps
    if part is None and family is None:
        return shop.arrays.flow, ""
    if family is None:
        name = as_name(part, "part")
        chosen = parts == positions([name], shop.parts, "part", "part=")[0]
    elif part is None and floor.design is not None:
        name = str(whole_number(family, "family", 1, floor.design.n_cells))
        chosen = floor.design.part_cell[parts] == family - 1
    else:
        raise InputError("Give part or family, not both. A family needs a floor with cells.")
    flow = np.zeros_like(shop.arrays.flow)
    np.add.at(flow, (source[chosen], target[chosen]), shop.arrays.quantity[parts[chosen]])
    return flow, f"{'part' if family is None else 'family'} {short(name, 20)}"


def _draw(
    floor: Floor,
    ax: Axes,
    frame: tuple[Floats, float],
    widest: float,
    title: str | None,
    start: str,
    part: Any,
    family: Any,
) -> Axes:
    (view, step), (flow, picked), table = frame, _picked(floor, part, family), floor.positions
    xy, cell = table[["x", "y"]].to_numpy(), table["cell"].to_numpy() - 1
    low = (xy.min(axis=0) + xy.max(axis=0) - view) / 2
    ax.set(xlim=(low[0], low[0] + view[0]), ylim=(low[1], low[1] + view[1]), aspect="equal")
    room = 72 * step * min(ax.get_position(True).size / view * ax.figure.bbox.size) / ax.figure.dpi
    labels = [textwrap.fill(short(name, 40), 12, break_on_hyphens=False) for name in table.index]
    letters = max(len(line) for label in labels for line in label.split("\n"))
    box = step * np.array((0.68, 0.46) if letters > 3 else (0.42, 0.36))
    size, boxes = np.clip(1.1 * room / letters, 5, min(TYPE + 2, max(5, room / 4))), []
    for label, centre, c, work in zip(labels, xy, cell, flow + flow.T, strict=True):
        busy = work.any() or not picked
        color = tint(cell_color(c) if floor.design else _INSIDE, 1 if busy else 0.4)
        look: dict[str, Any] = {"fc": tint(color, 0.3), "ec": color, "lw": 2, "zorder": 3}
        boxes.append(ax.add_patch(Rectangle(centre - box / 2, *box, **look)))
        ax.annotate(label, centre, ha="center", va="center", size=size, color=INK, zorder=4)

    a, b = np.nonzero(flow)
    drawn = np.argsort(-flow[a, b], kind="stable")[:_ARROWS]
    widest = widest or floor.shop.arrays.flow.max()
    for i, j in zip(a[drawn], b[drawn], strict=True):
        width = max(0.5, min(room / 9, 9) * flow[i, j] / widest)
        head = {"head_width": 4 + 1.6 * width, "head_length": 5 + width}
        arrow = FancyArrowPatch(
            xy[i],
            xy[j],
            arrowstyle=ArrowStyle("simple", tail_width=width, **head),
            connectionstyle="arc3,rad=0.25",  # the two directions bend apart
            patchA=boxes[i],
            patchB=boxes[j],
            color=_INSIDE if cell[i] == cell[j] else ALERT_COLOR,
            lw=0,
            alpha=0.75,
        )
        ax.add_artist(arrow).set_in_layout(False)
    if floor.design:
        keys = (ALERT_COLOR, "between cells"), (_INSIDE, "inside a cell")
        legend_below(ax, [Line2D([], [], color=color, lw=4, label=label) for color, label in keys])
    for axis in ax.xaxis, ax.yaxis:
        count_ticks(axis)
    ax.locator_params(integer=True, min_n_ticks=1)
    own = (flow[a, b] * np.abs(xy[a] - xy[b]).sum(axis=1)).sum()
    finding = f"{start} {amount(floor.distance)}" + f", {amount(own)} by {picked}" * bool(picked)
    xlabel = f"x\nThe widest arrow is {counted(flow.max(), 'move')}."
    if len(a) > _ARROWS:
        share = flow[a, b][drawn].sum() / flow.sum()
        xlabel += f"\nThe {_ARROWS} heaviest of {len(a):,} are drawn: {share:.0%} of the moves."
    return finish(ax, title or finding, xlabel, "y")
