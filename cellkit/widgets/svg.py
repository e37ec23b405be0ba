"""The two pictures that must keep up with a slider, as SVG."""

import html
import math
from collections.abc import Collection

import numpy as np

from ..analysis.raster import raster
from ..analysis.sweep import Sweep
from ..design.design import Design
from ..helpers.display import ALERT_COLOR, cell_color
from ..helpers.wording import amount, short

_CURVE = 'fill="none" stroke="#2A8FD0" stroke-width="2.5"'  # a blue that shows on light and dark


def matrix_svg(design: Design, moved: Collection[str] = (), height: int = 370) -> str:
    """The arranged matrix. The names of `moved` machines stand out."""
    picture, width = raster(design, 60, 220 if len(design.shop.machines) <= 60 else 100), 520
    machines, parts = picture.machines, picture.parts
    row_type, column_type = min(14, (height - 60) / len(machines)), min(13, 440 / len(parts))
    row_names = [short(name, 26) for name in machines] if row_type >= 7.5 else []
    column_names = [short(name, 10) for name in parts] if column_type >= 7.5 else []
    left = 22 + 0.56 * row_type * max(map(len, row_names), default=0)
    upright = 0.6 * column_type * max(map(len, column_names), default=0)
    dx = min(44, (width - left - 2) / len(parts))
    top = 8 + upright if upright > dx else 20
    dy = min(44, (height - top - 22) / len(machines))

    shapes = []
    for c, (x, y, w, h) in enumerate(picture.blocks):
        box = _box(left + x * dx, top + y * dy, w * dx, h * dy)
        shapes.append(f'<path d="{box}" fill="{cell_color(c)}33" stroke="currentColor"/>')
    rows, columns = picture.inside.shape
    px, py = dx * len(parts) / columns, dy * len(machines) / rows
    gap, paths = min(px, py) / 10 * (not picture.aggregated), dict[tuple[str, float], list[str]]()
    strength = np.maximum(picture.inside, picture.outside)
    for i, k in np.argwhere(strength).tolist():
        x0, y0, outside = left + k * px, top + i * py, picture.outside[i, k] > picture.inside[i, k]
        color = ALERT_COLOR if outside else cell_color(picture.cell[i])
        draw = _diamond if outside and px > 6 else _box
        shape = draw(x0 + gap, y0 + gap, px - 2 * gap, py - 2 * gap)
        paths.setdefault((color, math.ceil(8 * strength[i, k]) / 8), []).append(shape)
    shapes += [f'<path d="{"".join(d)}" fill="{c}" opacity="{o}"/>' for (c, o), d in paths.items()]

    for i, name in enumerate(row_names):
        mark, y0 = machines[i] in moved, top + (i + 0.5) * dy + row_type / 3
        bold = 'font-weight="bold"' * mark
        shapes.append(_text(left - 5, y0, "▸" * mark + name, row_type, "end", bold))
    for k, name in enumerate(column_names):
        x0 = left + (k + 0.5) * dx
        if upright > dx:
            turn = f'transform="rotate(-90 {x0 + column_type / 3:.1f} {top - 4:.1f})"'
            shapes.append(_text(x0 + column_type / 3, top - 4, name, column_type, "start", turn))
        else:
            shapes.append(_text(x0, top - 5, name, column_type))
    key = f"{len(machines):,} machines down, {len(parts):,} parts across"
    key += f"{', in patches' * picture.aggregated}. Red: outside its cell."
    shapes.append(_text(2, top + dy * len(machines) + 17, key, 12, "start"))
    return _svg(width, height, shapes, "The arranged matrix")


def curve_svg(sweep: Sweep, weight: float, moves: float) -> str:
    """The step curve of moves against weight, with a dot where the user is."""
    floor, spans = sweep.log_floor, sweep.spans
    most = max(moves, *(span.moves for span in spans)) or 1
    left, right, top, bottom = 10 + 7 * len(amount(most)), 345, 20, 115

    def x(value: float) -> float:
        share = math.log1p(value / floor) / math.log1p(1 / floor) if floor else value
        return round(left + share * (right - left), 1)

    def y(value: float) -> float:
        return round(bottom - value / most * (bottom - top), 1)

    steps = "".join(f"V{y(span.moves)}H{x(float(span.high))}" for span in spans)
    ticks = (
        np.geomspace(floor, 1, 1 - round(math.log10(floor))).tolist()
        if floor
        else [1, 0.75, 0.5, 0.25]
    )
    ticks = sorted(ticks, reverse=True)[:: -(-len(ticks) // 4)]
    shapes = [
        f'<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="#888"/>',
        f'<path d="M{left} {y(spans[0].moves)}{steps}" {_CURVE}/>',
        f'<circle cx="{x(weight)}" cy="{y(moves)}" r="6" fill="{ALERT_COLOR}"/>',
        *(_text(x(t), bottom + 15, f"{t:g}", 12) for t in (0, *ticks) if not 0 < x(t) - left < 30),
        *(_text(left - 8, y(value) + 4, amount(value), 12, "end") for value in (0, most)),
        _text(left, 11, "inter-cell moves", 12, "start"),
        _text((left + right) / 2, bottom + 31, "weight" + ", logarithmic" * bool(floor), 12),
    ]
    return _svg(355, 150, shapes, "Moves against weight")


def _svg(width: int, height: int, shapes: list[str], label: str) -> str:
    size = f'viewBox="0 0 {width} {height}" style="width:{width}px;max-width:100%;display:block"'
    return f'<svg role="img" aria-label="{label}" {size}>{"".join(shapes)}</svg>'


def _box(x: float, y: float, width: float, height: float) -> str:
    return f"M{x:.1f} {y:.1f}h{width:.2f}v{height:.2f}h{-width:.2f}z"


def _diamond(x: float, y: float, width: float, height: float) -> str:
    w, h = width / 2, height / 2
    return f"M{x + w:.1f} {y:.1f}l{w:.1f} {h:.1f} {-w:.1f} {h:.1f} {-w:.1f} {-h:.1f}z"


def _text(
    x: float, y: float, text: str, size: float, anchor: str = "middle", more: str = ""
) -> str:
    literal = html.escape(text).replace("$", "<tspan>$</tspan>")
    place = f'x="{x:.1f}" y="{y:.1f}" font-size="{size:.1f}" text-anchor="{anchor}"'
    return f"<text {place} {more}>{literal}</text>"
