"""The spaghetti diagram: machines where they stand, and the work that travels between them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import ArrowStyle, FancyArrowPatch, Patch, PathPatch, Rectangle

from ...arguments import instance, whole_number
from ...display import ALERT_COLOR, cell_color, tint
from ...errors import InputError
from ...messages import Call, Change, Do
from ...plots.style import INK, TYPE, canvas, count_ticks, finish, legend_below, panels, points
from ...shop.names import as_name, positions
from ...shop.operations import Floats, Ints
from ...wording import amount, counted, short
from ..plans.wording import rounded
from .figure_areas import outlines
from .figure_boxes import LINE_SPACING, fitted_labels, spacing
from .floor import Floor
from .relocating import percent_change
from .subject import JOB_SHOP, SHARED_AREA

# The size of a figure, in inches.
_MARGINS = np.array([0.8, 2.2])  # for the title, the labels and the legend
_PAIR_TITLE = 0.4
_ROOM_FOR_SHORT_NAME = 0.95  # from one machine to the next
_ROOM_FOR_LONG_NAME = 1.45
_SHORT_NAME = 6  # letters
_SHORTEST_SIDE = 4.2  # the longer side of the floor is at least this long
_LONGEST_SIDE = 12  # and at most this long
_SMALLEST_AXES = (4.6, 1)  # which leaves room for the title and the legend

_SAME_GROUND = 1.5  # two floors share one view if that makes it no more than so many times as large

_GREY = "#666666"  # the job shop, and flows inside an area
SHARED_COLOR = "#332288"  # shared machines, and trips to them
_PALE = 0.4  # the strength of a machine's colour when the work that is picked out passes it by
_AREA_TINT = 0.13
_BOX_TINT = 0.3
_TAG_SCALE = 0.16  # an area's name has type of this share of the room between machines
_TAG_OFFSET = np.array([-0.42, 0.37])  # from a machine to its start, as shares of that room
_SMALLEST_TAG = 6  # points

_MOST_ARROWS = 90  # lighter flows are faint lines
_WIDEST_ARROW = 9  # points
_THINNEST_ARROW = 0.5
_ARROWS_PER_ROOM = 9  # the widest arrow takes the room between machines, divided by this
_MOST_BEND = 0.25  # an arrow bends, which parts the two directions, by this share of its length
_BEND_STEPS = 0.9  # or by this share of the room between machines, if that is less
_FAINT_LINES_INK = 100  # the opacities of all faint lines add up to this at most
_FAINT_LINE_OPACITY = 0.3  # of the heaviest faint line

_AREA_LAYER = 0
_FAINT_LAYER = 1
_ARROW_LAYER = 2
_BOX_LAYER = 3
_TEXT_LAYER = 4


class _Picked(NamedTuple):
    """The work whose path is shown. With no name, it is all work."""

    name: str = ""
    parts: Sequence[str] = ()


class _Scale(NamedTuple):
    """What all floors of one figure share."""

    view: Floats  # the width and depth that are shown
    centre: Floats | None  # of the view, or None if each floor is centred on its own
    step: Floats  # from one machine to the next, in x and in y
    inches: Floats  # the size of a figure with one floor


def floor(
    floor: Floor,
    ax: Axes | None = None,
    title: str | None = None,
    *,
    part: Any = None,
    family: Any = None,
) -> Axes:
    """Draw the machines as boxes, each cell as an outlined area, and the flows as arrows.

    Args:
        floor: The result of `lay_out`.
        ax: Where to draw. Without it, a new figure is made, large enough for the names.
        title: A title in place of the distance.
        part: Show only the path of this part.
        family: Show only the paths of the parts of the cell with this number.
    """
    scale = _scale([floor])
    picked = _pick(floor, part, family)
    ax = canvas(ax, *scale.inches)
    _draw(floor, ax, scale, picked, title or _finding("Distance", floor, picked))
    return ax


def floors(
    before: Floor,
    after: Floor,
    ax: Any = None,
    title: str | None = None,
    *,
    part: Any = None,
    family: Any = None,
) -> list[Axes]:
    """Draw two floors side by side, with one scale for lengths and one for arrows.

    Args:
        before: The floor on the left, such as `after.today`.
        after: The floor on the right.
        ax: A pair of Axes. Without it, a new figure is made.
        title: A title in place of the change in distance.
        part: Show only the path of this part.
        family: Show only the paths of the parts of the cell with this number in `after`.
    """
    scale = _scale([before, after])
    picked = _pick(after, part, family)
    width, height = scale.inches
    axes = panels(2, 2 * width, height + _PAIR_TITLE) if ax is None else list(np.ravel(ax))
    if len(axes) != 2:
        raise InputError(
            "`ax` is not a pair of Axes.", Call("plt.subplots(1, 2)", purpose="to make one")
        )
    heaviest = max(_flow(before, picked).max(), _flow(after, picked).max())
    _draw(before, axes[0], scale, picked, _finding("Before: distance", before, picked), heaviest)
    _draw(after, axes[1], scale, picked, _finding("After: distance", after, picked), heaviest)
    finding = "Before and after"
    if before.distance not in (0, after.distance):
        finding = f"The work travels {percent_change(before.distance, after.distance)}"
    axes[0].figure.suptitle(title or finding, fontsize=TYPE + 3, weight="bold", parse_math=False)
    return axes


def figure_size(floor: Floor) -> tuple[float, float]:
    """The width and height, in inches, of a figure on which the floor's names are easy to read."""
    width, height = _scale([floor]).inches
    return float(width), float(height)


def _scale(shown: list[Floor]) -> _Scale:
    for one in shown:
        instance(one, "floor", Floor, "Make one with lay_out.")
    step = np.min([spacing(_xy(one)) for one in shown], axis=0)
    view = np.max([np.ptp(_xy(one), axis=0) for one in shown], axis=0) + step
    centre = None
    together = np.vstack([_xy(one) for one in shown])
    common_view = np.ptp(together, axis=0) + step
    if (common_view <= _SAME_GROUND * view).all():
        view = common_view
        centre = _middle(together)
    longest = max(len(name) for one in shown for name in one.labels)
    room = _ROOM_FOR_LONG_NAME if longest > _SHORT_NAME else _ROOM_FOR_SHORT_NAME
    side = np.clip(room * view.max() / step[0], _SHORTEST_SIDE, _LONGEST_SIDE)
    inches = np.maximum(side * view / view.max(), _SMALLEST_AXES)
    return _Scale(view, centre, step, inches + _MARGINS)


def _xy(floor: Floor) -> Floats:
    return floor.positions[["x", "y"]].to_numpy()


def _middle(xy: Floats) -> Floats:
    return (xy.min(axis=0) + xy.max(axis=0)) / 2


def _pick(floor: Floor, part: Any, family: Any) -> _Picked:
    if part is not None and family is not None:
        raise InputError(
            "A picture can show a part or a family, but not both.", Change("omit", "family")
        )
    if part is not None:
        name = as_name(part, "part")
        return _Picked(f"part {short(name, 20)}", [name])
    if family is None:
        return _Picked()
    if floor.design is None or not floor.copies.subject.has_cells:
        raise InputError("A family needs a floor with cells.", Do("Lay out a design or a plan."))
    number = whole_number(family, "family", 1, floor.design.n_cells)
    return _Picked(f"family {number}", floor.design.families[number - 1])


def _flow(floor: Floor, picked: _Picked) -> Floats:
    """The from-to chart of the work that is picked out."""
    if not picked.name:
        return floor.copies.flow
    arrays = floor.shop.arrays
    part, source, target = arrays.steps
    chosen = np.isin(part, positions(picked.parts, floor.shop.parts, "part", "part="))
    flow = np.zeros_like(arrays.flow)
    np.add.at(flow, (source[chosen], target[chosen]), arrays.quantity[part[chosen]])
    return floor.copies.spread(flow)


def _finding(opening: str, floor: Floor, picked: _Picked) -> str:
    finding = f"{opening} {amount(floor.distance)}"
    if not picked.name:
        return finding
    xy = _xy(floor)
    own = (_flow(floor, picked) * np.abs(xy[:, None] - xy).sum(axis=2)).sum()
    return f"{finding}\nof which {picked.name}: {amount(own)}"


def _draw(
    floor: Floor, ax: Axes, scale: _Scale, picked: _Picked, title: str, heaviest: float = 0
) -> None:
    """Draw one floor. `heaviest` is the flow of the widest arrow, if another floor sets it."""
    _frame(floor, ax, scale)
    room = _room(ax, scale)
    flow = _flow(floor, picked)
    is_busy = (flow + flow.T).sum(axis=1) > 0 if picked.name else np.ones(len(flow), bool)
    boxes = _draw_machines(floor, ax, scale.step, room, is_busy)
    if floor.copies.subject.has_cells:
        _draw_areas(floor, ax, scale.step, room)

    heaviest_first = np.argwhere(flow)[np.argsort(-flow[flow != 0], kind="stable")]
    arrows = heaviest_first[:_MOST_ARROWS]
    widest = min(room.min() / _ARROWS_PER_ROOM, _WIDEST_ARROW)
    xy = _xy(floor)
    for pair, color in zip(arrows, _flow_colors(floor, arrows), strict=True):
        source, target = pair
        width = max(widest * flow[source, target] / (heaviest or flow.max()), _THINNEST_ARROW)
        _draw_arrow(ax, xy[pair], (boxes[source], boxes[target]), width, color, scale.step.min())
    is_faint = floor.copies.flow > 0
    is_faint[tuple(arrows.T)] = False
    _draw_faint_lines(floor, ax, np.argwhere(is_faint))

    keys = _keys(floor)
    if keys:
        legend_below(ax, keys, columns=2 if len(keys) in (2, 4) else 3)
    unit = "" if floor.in_user_units else ", in steps"
    captions = [f"x{unit}", f"The widest arrow is {counted(rounded(flow.max()), 'move')}."]
    if is_faint.any():
        share = flow[tuple(arrows.T)].sum() / floor.copies.flow.sum()
        shown = picked.name or f"{share:.0%} of the moves"
        captions.append(f"Arrows show {shown}, faint lines the rest.")
    finish(ax, title, "\n".join(captions), f"y{unit}")


def _frame(floor: Floor, ax: Axes, scale: _Scale) -> None:
    centre = _middle(_xy(floor)) if scale.centre is None else scale.centre
    low = centre - scale.view / 2
    high = centre + scale.view / 2
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    count_ticks(ax.xaxis)
    count_ticks(ax.yaxis)
    ax.locator_params(integer=bool(scale.step.min() >= 1), min_n_ticks=1)


def _room(ax: Axes, scale: _Scale) -> Floats:
    """The points from one machine to the next, in x and in y, once the figure is laid out."""
    figure_inches = np.array(ax.figure.bbox.size) / ax.figure.dpi
    inches = np.array(ax.get_position(original=True).size) * figure_inches
    spec = ax.get_subplotspec()
    if spec is not None and ax.figure.get_layout_engine() is not None:
        n_rows, n_columns, _, _ = spec.get_geometry()
        share = np.array([len(spec.colspan) / n_columns, len(spec.rowspan) / n_rows])
        inches = np.maximum(share * figure_inches - _MARGINS, inches / 2)
    return points(ax, (inches / scale.view).min() * ax.figure.dpi) * scale.step


def _colors(floor: Floor) -> list[str]:
    """The colour of each machine's area."""
    colors = {JOB_SHOP: _GREY, SHARED_AREA: SHARED_COLOR}
    pairs = zip(floor.areas, floor.positions["cell"], strict=True)
    return [colors.get(area) or cell_color(cell - 1) for area, cell in pairs]


def _draw_machines(
    floor: Floor, ax: Axes, step: Floats, room: Floats, is_busy: np.ndarray
) -> list[Patch]:
    """A labelled box for each machine, which is pale unless it is busy."""
    labels = fitted_labels(floor, room)
    size = step * labels.box
    is_shared = (floor.areas == SHARED_AREA).tolist()
    is_new = floor.is_new
    xy = _xy(floor)
    boxes = []
    for unit, color in enumerate(_colors(floor)):
        edge = color if is_busy[unit] else tint(color, _PALE)
        is_dark = is_shared[unit] and is_busy[unit]
        box = Rectangle(
            xy[unit] - size / 2,
            *size,
            facecolor=edge if is_dark else tint(edge, _BOX_TINT),
            edgecolor=INK if is_new[unit] else edge,
            linestyle="--" if is_new[unit] else "-",
            linewidth=1.2,
            zorder=_BOX_LAYER,
        )
        boxes.append(ax.add_patch(box))
        x, y = xy[unit]
        text = ax.text(x, y, labels.texts[unit], ha="center", va="center", zorder=_TEXT_LAYER)
        text.set(size=labels.type_size, color="white" if is_dark else INK, linespacing=LINE_SPACING)
    if any(floor.is_fixed):
        corners = xy[floor.is_fixed] + size * (0.5, -0.5)
        ax.add_line(_pins(*corners.T))
    return boxes


def _pins(x: Any, y: Any) -> Line2D:
    """The marks of fixed machines."""
    look: dict[str, Any] = {"marker": "o", "ms": 9, "color": INK, "mec": "white", "ls": ""}
    return Line2D(x, y, label="cannot be moved", zorder=_TEXT_LAYER, **look)


def _draw_areas(floor: Floor, ax: Axes, step: Floats, room: Floats) -> None:
    """An outline around each cell and around the job shop, with its name above its top machine."""
    xy = _xy(floor)
    areas = floor.areas.tolist()
    colors = dict(zip(areas, _colors(floor), strict=True))
    type_size = np.clip(_TAG_SCALE * room[1], _SMALLEST_TAG, TYPE)
    for area, path in outlines(xy, areas, floor.spare_locations, step / 2).items():
        if area == SHARED_AREA:
            continue
        color = colors[area]
        ground = PathPatch(path, fc=tint(color, _AREA_TINT), ec=color, lw=6, label=area)
        ax.add_artist(ground).set(zorder=_AREA_LAYER, in_layout=False)
        # Each area keeps only the inner half of its line, and a white line parts it from the next.
        ground.set_clip_path(path, ax.transData)
        gap = PathPatch(path, fill=False, ec="white", lw=3, zorder=_FAINT_LAYER)
        ax.add_artist(gap).set_in_layout(False)

        top_left = min(xy[np.array(areas) == area], key=lambda at: (-at[1], at[0]))
        x, y = top_left + _TAG_OFFSET * step
        tag = ax.text(x, y, area.capitalize(), ha="left", va="center")
        tag.set(size=type_size, weight="bold", color=INK, zorder=_TEXT_LAYER, in_layout=False)
        tag.set_bbox({"boxstyle": "round,pad=0.15", "fc": "white", "ec": color})


def _flow_colors(floor: Floor, pairs: Ints) -> list[str]:
    """The colour of the flow between each pair of machines."""
    source, target = floor.areas.to_numpy(object)[pairs.T]
    is_shared = (source == SHARED_AREA) | (target == SHARED_AREA)
    return np.select([is_shared, source == target], [SHARED_COLOR, _GREY], ALERT_COLOR).tolist()


def _draw_arrow(
    ax: Axes, ends: Floats, boxes: tuple[Patch, Patch], width: float, color: str, step: float
) -> None:
    length = np.hypot(*(ends[1] - ends[0]))
    if length == 0:  # two fixed machines may share a position
        return
    bend = min(_MOST_BEND, _BEND_STEPS * step / length)
    shape = ArrowStyle(
        "simple", tail_width=width, head_width=4 + 1.6 * width, head_length=5 + width
    )
    arrow = FancyArrowPatch(
        tuple(ends[0]),
        tuple(ends[1]),
        arrowstyle=shape,
        connectionstyle=f"arc3,rad={bend:f}",
        patchA=boxes[0],
        patchB=boxes[1],
        color=color,
        linewidth=0,
        alpha=0.75,
        zorder=_ARROW_LAYER,
    )
    ax.add_artist(arrow).set_in_layout(False)


def _draw_faint_lines(floor: Floor, ax: Axes, pairs: Ints) -> None:
    """Lighter flows are fainter, and so are many lines, so that they never hide the areas."""
    if not len(pairs):
        return
    flow = floor.copies.flow[tuple(pairs.T)]
    strength = np.sqrt(flow / flow.max())
    opacity = strength * min(_FAINT_LINE_OPACITY, _FAINT_LINES_INK / strength.sum())
    lines = LineCollection(list(_xy(floor)[pairs]), colors=_flow_colors(floor, pairs))
    lines.set(alpha=opacity, linewidth=0.4, zorder=_FAINT_LAYER)
    ax.add_collection(lines, autolim=False)


def _keys(floor: Floor) -> list[Artist]:
    """The legend, for those kinds of arrow and of machine that the floor has."""
    keys: list[Artist] = []
    if floor.copies.subject.has_cells:
        has_job_shop = (floor.areas == JOB_SHOP).any()
        between = "between areas" if has_job_shop else "between cells"
        inside = "inside an area" if has_job_shop else "inside a cell"
        keys.append(Line2D([], [], color=ALERT_COLOR, lw=4, label=between))
        keys.append(Line2D([], [], color=_GREY, lw=4, label=inside))
    if (floor.areas == SHARED_AREA).any():
        keys.append(Line2D([], [], color=SHARED_COLOR, lw=2, label="to or from shared"))
        keys.append(Patch(color=SHARED_COLOR, label="shared machine"))
    if any(floor.is_fixed):
        keys.append(_pins([], []))
    if any(floor.is_new):
        keys.append(Patch(fill=False, edgecolor=INK, linestyle="--", label="to be bought"))
    return keys
