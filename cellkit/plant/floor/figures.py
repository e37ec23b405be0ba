"""The spaghetti diagram: machines where they stand, and the work that travels between them."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import ArrowStyle, FancyArrowPatch, Patch, Rectangle
from matplotlib.textpath import TextPath
from scipy.spatial import KDTree, Voronoi

from ...arguments import Record, instance, whole_number
from ...display import ALERT_COLOR, cell_color, tint
from ...errors import InputError
from ...messages import Call, Change
from ...plots.style import INK, TYPE, canvas, count_ticks, finish, legend_below, panels
from ...shop.names import as_name, positions
from ...shop.operations import Floats
from ...wording import amount, rounded, short
from .floor import SHARED_AREA, Floor, percent_change

# The size of a figure, in inches.
_MARGINS = np.array([0.8, 2.4])  # for the title, the labels and the legend
_ROOM = 0.95  # from one machine to the next
_WIDE_ROOM = 1.45  # if a name has more letters than this:
_SHORT_NAME = 6
_SIDE = (4.2, 12)  # the least and the most for the longer side of the floor
_SMALLEST_AXES = (4.6, 1)  # which leaves room for the title and the legend
_POINTS_PER_INCH = 72

# The width and height of a box, as shares of the room from one machine to the next.
_SMALLEST_BOX = (0.42, 0.36)
_LARGEST_BOX = np.array([0.86, 0.6])
_MOST_STRETCH = 2  # the room in x is at most this many times that in y
_LONGEST_NAME = 40  # letters; the middle of a longer name is left out
_LONGEST_WORD = 14  # a longer word may be broken
_SHAPE = 2.3  # a line has this many letters, times the root of the longest name's
_LINE_HEIGHT = 1.15  # as a multiple of the type size, like the next
_PADDING = 0.6
_SMALLEST_TYPE = 4  # points

_GREY = "#666666"  # the job shop, and flows inside an area
SHARED_COLOR = "#332288"  # shared machines, and trips to them
_AREA_TINT = 0.16
_BOX_TINT = 0.3
_TAG_SCALE = 0.16  # an area's name has type of this share of the room between machines
_TAG_OFFSET = (-0.44, 0.39)  # from a machine to that name, as shares of that room
_PIN: Record = {"marker": "o", "ms": 9, "color": INK, "mec": "white", "ls": "", "zorder": 4}

_MOST_ARROWS = 90  # lighter flows are faint lines
_WIDEST_ARROW = 9  # points
_THINNEST_ARROW = 0.5
_ARROWS_PER_ROOM = 9  # the widest arrow takes the room between machines, divided by this
_BEND = "arc3,rad=0.18"  # which parts the arrows of the two directions
_FAINT_LINES_INK = 100  # the opacities of all faint lines add up to this at most
_FAINT_LINE_OPACITY = 0.25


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
    picture = FloorPicture([floor], part, family)
    return picture.draw(floor, canvas(ax, *picture.inches), "Distance", title)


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
    picture = FloorPicture([before, after], part, family)
    axes = panels(2, *picture.inches * (2, 1.05)) if ax is None else list(np.ravel(ax))
    if [isinstance(one, Axes) for one in axes] != [True, True]:
        raise InputError("`ax` is not a pair of Axes.", Call("plt.subplots(1, 2)", "to make one"))
    picture.draw(before, axes[0], "Before: distance")
    picture.draw(after, axes[1], "After: distance")
    finding = "Before and after"
    if before.distance != after.distance:
        finding = f"The work travels {percent_change(before.distance, after.distance)}"
    axes[0].figure.suptitle(title or finding, fontsize=TYPE + 3, weight="bold", parse_math=False)
    return axes


class FloorPicture:
    """What all the floors of one figure share: the scale, and the work that is picked out.

    Attributes:
        inches: The size of a figure with one floor, on which the names are easy to read.
    """

    def __init__(self, shown: Sequence[Floor], part: Any = None, family: Any = None) -> None:
        for one in shown:
            instance(one, "floor", Floor, "Make one with lay_out.")
        self._picked, self._parts = _picked(shown[-1], part, family)
        self._heaviest = max(self._flow(one).max() for one in shown)
        self._step = np.min([_spacing(one.xy) for one in shown], axis=0)
        self._view = np.max([np.ptp(one.xy, axis=0) for one in shown], axis=0) + self._step
        room = _WIDE_ROOM if max(map(len, shown[-1].labels)) > _SHORT_NAME else _ROOM
        side = np.clip(room * self._view.max() / self._step[0], *_SIDE)
        self.inches = np.maximum(side * self._view / self._view.max(), _SMALLEST_AXES) + _MARGINS

    def draw(self, floor: Floor, ax: Axes, opening: str, title: str | None = None) -> Axes:
        """Draw one floor. Unless a title is given, it is `opening` and the distance."""
        step = self._step
        middle = np.percentile(floor.xy, [0, 100], axis=0).mean(axis=0)
        xlim, ylim = middle[:, None] + np.outer(self._view, [-0.51, 0.51])
        ax.set(xlim=xlim, ylim=ylim, aspect="equal", anchor="N")
        count_ticks(ax.xaxis)
        count_ticks(ax.yaxis)
        ax.locator_params(integer=bool(step.min() >= 1), min_n_ticks=1)
        room = _POINTS_PER_INCH * (_inches(ax) / self._view).min() * step

        flow = self._flow(floor)
        areas = floor.areas.to_numpy(object)
        is_shared = areas == SHARED_AREA
        colors = [cell_color(cell - 1) if cell else _GREY for cell in floor.positions["cell"]]
        colors = np.where(is_shared, SHARED_COLOR, colors).tolist()
        boxes = _draw_machines(floor, ax, step, room, colors)
        if floor.has_cells:
            _draw_areas(floor, ax, step, room, colors)

        kinds = [is_shared | is_shared[:, None], areas == areas[:, None]]
        flow_colors = np.select(kinds, [SHARED_COLOR, _GREY], ALERT_COLOR)
        widest = min(_WIDEST_ARROW, room.min() / _ARROWS_PER_ROOM)
        rest = floor.flow.copy()
        for a, b in np.argwhere(flow)[np.argsort(-flow[flow > 0], kind="stable")][:_MOST_ARROWS]:
            width = max(widest * flow[a, b] / self._heaviest, _THINNEST_ARROW)
            _draw_arrow(ax, boxes[a], boxes[b], width, flow_colors[a, b])
            rest[a, b] = 0

        unit = "" if floor.in_user_units else ", in steps"
        caption = f"x{unit}\nMoves along the widest arrow: {rounded(flow.max())}."
        if rest.any():
            # Many lines are fainter than a few, so that they never hide the areas.
            opacity = min(_FAINT_LINE_OPACITY, _FAINT_LINES_INK / np.count_nonzero(rest))
            lines = LineCollection(list(floor.xy[np.argwhere(rest)]), colors=flow_colors[rest > 0])
            ax.add_collection(lines).set(alpha=opacity, linewidth=0.4, zorder=1)
            caption += "\nAll other flows are faint lines."
        _draw_legend(floor, ax)
        finding = f"{opening} {amount(floor.distance)}"
        if self._picked:
            finding += f"\nof which {self._picked}: {amount(floor.travel(flow))}"
        return finish(ax, title or finding, caption, f"y{unit}")

    def _flow(self, floor: Floor) -> Floats:
        """The from-to chart of the work that is picked out."""
        if not self._picked:
            return floor.flow
        arrays = floor.shop.arrays
        chosen = positions(self._parts, floor.shop.parts, "part", "part=")
        quantity = arrays.quantity * np.isin(range(arrays.n_parts), chosen)
        return floor.spread(replace(arrays, quantity=quantity).flow)


def _picked(floor: Floor, part: Any, family: Any) -> tuple[str, Sequence[str]]:
    """The name and the parts of the work that is picked out. With no name, it is all work."""
    if family is None:
        if part is None:
            return "", ()
        name = as_name(part, "part")
        return f"part {short(name, 20)}", [name]
    if part is not None:
        raise InputError(
            "A picture can show a part or a family, but not both.", Change("omit", "family")
        )
    if floor.design is None:
        raise InputError("A family needs a floor with cells.", "Lay out a design or a plan.")
    number = whole_number(family, "family", 1, floor.design.n_cells)
    return f"family {number}", floor.design.families[number - 1]


def _spacing(xy: Floats) -> Floats:
    """The room that nearly all machines have in x and in y, in the unit of the positions."""

    def tight(points: Floats) -> float:
        gaps, _ = KDTree(points).query(points, [2], p=np.inf)
        return max(gaps.min(), np.median(gaps) / 2)  # the boxes of a closer pair may overlap

    xy = np.unique(xy, axis=0)
    if len(xy) == 1:
        return np.ones(2)
    return np.array([tight(xy * (1, _MOST_STRETCH)), tight(xy)])


def _inches(ax: Axes) -> Floats:
    """About the size that the Axes will have once the figure is laid out."""
    figure = np.array(ax.figure.bbox.size) / ax.figure.dpi
    now = figure * ax.get_position(original=True).size
    grid = ax.get_gridspec()
    if grid and ax.figure.get_layout_engine():
        return np.maximum(figure / grid.get_geometry()[::-1] - _MARGINS, now / 2)
    return now


def _fitted_labels(floor: Floor, room: Floats) -> tuple[list[str], float, Floats]:
    """The names in lines, the largest type in which they fit, and the share of `room` they take."""
    names = [short(name, _LONGEST_NAME) for name in floor.labels]
    longest_word = max(map(len, re.split("(?<=-)| ", " ".join(names))))
    # The lines are long enough for a word, and else give a box of about the usual shape.
    length = max(min(longest_word, _LONGEST_WORD), round(_SHAPE * max(map(len, names)) ** 0.5))
    labels = [
        textwrap.fill(name, length) + (f"\n×{count}" if count > 1 else "")
        for name, count in zip(names, floor.count, strict=True)
    ]
    height = _LINE_HEIGHT * max(label.count("\n") + 1 for label in labels)
    # A letter that the font may lack counts as W, and so does the sign for mathematics.
    lines = re.sub(r"[^\n-ÿ]|\$", "W", "\n".join(labels)).splitlines()
    width = max(np.ptp(TextPath((0, 0), line, 1).vertices[:, 0]) for line in set(lines))
    needed = (np.array([width, height]) + _PADDING) / room  # for type of one point
    size = min(*_LARGEST_BOX / needed, TYPE + 1)
    return labels, max(size, _SMALLEST_TYPE), size * needed


def _draw_machines(
    floor: Floor, ax: Axes, step: Floats, room: Floats, colors: list[str]
) -> list[Any]:
    """A labelled box for each machine."""
    labels, type_size, share = _fitted_labels(floor, room)
    size = step * np.maximum(share, _SMALLEST_BOX)
    boxes = []
    for xy, label, color, is_new in zip(floor.xy, labels, colors, floor.is_new, strict=True):
        is_dark = color == SHARED_COLOR
        box = Rectangle(xy - size / 2, *size, ec=color, fc=tint(color, 1 if is_dark else _BOX_TINT))
        boxes.append(ax.add_patch(box))
        box.set(linewidth=1.2, zorder=3)
        if is_new:
            box.set(edgecolor=INK, linestyle="--")
        text = ax.annotate(label, xy, ha="center", va="center", zorder=4, in_layout=False)
        text.set(size=type_size, color="white" if is_dark else INK, linespacing=1.05)
    ax.plot(*(floor.xy[floor.is_fixed] + size * (0.5, -0.5)).T, **_PIN)
    return boxes


def _draw_areas(floor: Floor, ax: Axes, step: Floats, room: Floats, colors: list[str]) -> None:
    """Each cell and the job shop as tinted ground with an outline and a name.

    A location gets the ground that is nearer to it than to any other, which is its Voronoi region.
    Locations that touch in the sense of `lay_out` have regions that touch.
    """
    sites = np.vstack([floor.xy, *floor.spare_locations])
    low = sites.min(axis=0) - step / 2
    sites -= low  # Qhull is most precise near 0
    far = 2 * sites.max(axis=0) + step
    # The images of the sites in the walls make each region end at the walls.
    images = [np.where(axis, wall - sites, sites) for axis in np.eye(2) for wall in (0, far)]
    diagram = Voronoi(np.vstack([sites, *images]))
    corners = diagram.vertices + low
    areas = floor.areas
    for area in areas[areas != SHARED_AREA].unique():
        own = np.flatnonzero(areas == area)
        color = colors[own[0]]
        regions = [corners[diagram.regions[region]] for region in diagram.point_region[own]]
        ground = PolyCollection(regions, color=tint(color, _AREA_TINT), label=area, zorder=0)
        is_border = np.isin(diagram.ridge_points, own).sum(axis=1) == 1
        borders = corners[np.array(diagram.ridge_vertices)[is_border]]
        ax.add_collection(ground)
        ax.add_collection(LineCollection(list(borders), color=INK, linewidth=1))

        top_left = min(floor.xy[own], key=lambda xy: (-xy[1], xy[0]))
        tag = ax.annotate(area.capitalize(), top_left + step * _TAG_OFFSET, va="center", zorder=4)
        tag.set(size=np.clip(_TAG_SCALE * room[1], 6, TYPE), weight="bold", in_layout=False)
        tag.set_bbox({"boxstyle": "round,pad=0.15", "fc": "white", "ec": color})


def _draw_arrow(ax: Axes, source: Any, target: Any, width: float, color: str) -> None:
    """An arrow from one box to another."""
    shape = ArrowStyle(
        "simple", tail_width=width, head_width=4 + 1.6 * width, head_length=5 + width
    )
    ends = source.get_center(), target.get_center()
    arrow = FancyArrowPatch(
        *ends, arrowstyle=shape, connectionstyle=_BEND, patchA=source, patchB=target
    )
    ax.add_artist(arrow).set(color=color, linewidth=0, alpha=0.75, zorder=2, in_layout=False)


def _draw_legend(floor: Floor, ax: Axes) -> None:
    """A key for those kinds of arrow and of machine that the floor has."""
    keys: list[Any] = []
    if floor.has_cells:
        keys.append(Patch(color=ALERT_COLOR, label="flow between areas"))
        keys.append(Patch(color=_GREY, label="flow inside an area"))
    if SHARED_AREA in floor.areas.tolist():
        keys.append(Patch(color=SHARED_COLOR, label="shared machine, and its flows"))
    if any(floor.is_fixed):
        keys.append(Line2D([], [], label="cannot be moved", **_PIN))
    if any(floor.is_new):
        keys.append(Patch(fill=False, edgecolor=INK, linestyle="--", label="to be bought"))
    if keys:
        legend_below(ax, keys, columns=2)
