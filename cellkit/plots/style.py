"""What all figures share: their size, type and fonts, and names that are drawn as written."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text

from ..arguments import instance
from ..errors import warn
from ..wording import short

INK = "#222222"
FAINT = "#BBBBBB"
TYPE = 12  # The size of ordinary text, in points.
TALLEST = 6.3  # Inches. A taller figure does not fit a laptop's screen.
_SMALLEST_TYPE = 8  # Points. If names need smaller type than this, some are left out.
_POINTS_PER_INCH = 72
_BLANK = "□"  # It stands in for a letter that no font has.


def canvas(ax: Axes | None, width: float = 8.5, height: float = 4.2) -> Axes:
    """`ax`, or else a new pyplot figure of this size in inches."""
    if ax is None:
        return panels(1, width, height)[0]
    instance(ax, "ax", Axes, "Give one from pyplot.subplots, or leave it out.")
    return ax


def panels(count: int, width: float, height: float) -> list[Axes]:
    """A new pyplot figure with Axes side by side."""
    from matplotlib import pyplot  # not at the top: widgets' threads must stay clear of pyplot

    figure, _ = pyplot.subplots(1, count, figsize=(width, height), layout="constrained")
    return figure.axes


def height_for(rows: int, least: float) -> float:
    """The height in inches of a figure that has a row for each machine."""
    return float(np.clip(1.6 + 0.26 * rows, least, TALLEST))


def points(ax: Axes, pixels: float) -> float:
    """A length on the figure of `ax`, in the points that type and markers are measured in."""
    return _POINTS_PER_INCH * pixels / ax.figure.dpi


def finish(ax: Axes, title: str, xlabel: str, ylabel: str) -> Axes:
    """Label the Axes, and make all its text literal and drawable."""
    ax.set_title(title, loc="left", fontsize=TYPE + 1, fontweight="bold", color=INK)
    ax.set_xlabel(xlabel, fontsize=TYPE)
    ax.set_ylabel(ylabel, fontsize=TYPE)
    ax.spines[["top", "right"]].set_visible(False)
    _make_drawable(ax)
    legend = ax.get_legend()
    if legend and (labels_box := ax.xaxis.get_tightbbox()):
        legend.borderaxespad = (points(ax, labels_box.height) + 10) / (TYPE - 1)
    return ax


def name_ticks(axis: Axis, names: Sequence[str]) -> None:
    """Label an axis with as many of the names as fit, at 0.5, 1.5 and so on."""
    ax = axis.axes
    horizontal = axis is ax.xaxis
    room = points(ax, ax.bbox.width if horizontal else ax.bbox.height)
    places = np.arange(len(names)) + 0.5
    size = float(np.clip(0.8 * room / len(names), _SMALLEST_TYPE, TYPE))
    every = math.ceil(len(names) * size * 1.05 / room)
    shown = [short(name, 16 if horizontal else 32) for name in names[::every]]
    widest = max(map(len, shown)) * size * 0.75  # a letter is about 3/4 as wide as it is high
    rotation = 90 if horizontal and widest > room / len(shown) else 0
    axis.set_ticks(places[::every], shown, fontsize=size, rotation=rotation, parse_math=False)


def count_ticks(axis: Axis) -> None:
    """Write an axis's numbers with thousands marks."""
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axis.set_tick_params(labelsize=TYPE - 1)


def legend_below(ax: Axes, handles: Sequence[Any] | None = None, columns: int = 4) -> None:
    """A legend that `finish` moves under the axis labels, where it covers nothing."""
    ax.legend(
        handles=handles,
        ncols=columns,
        frameon=False,
        fontsize=TYPE - 1,
        columnspacing=1,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
    )


def score_format(values: Any) -> str:
    """Two decimals for ratios, and none for scores that reach 10, such as Wei and Kern's."""
    return ".2f" if np.nanmax(np.abs(values), initial=0) < 10 else ".0f"


def _make_drawable(ax: Axes) -> None:
    """Give every text a font that has its letters, and never read it as mathematics."""
    texts: list[Any] = ax.findobj(Text)
    families, missing = fonts_for(frozenset("".join(text.get_text() for text in texts)))
    blanks = dict.fromkeys(map(ord, missing), _BLANK)  # or matplotlib would warn for each letter
    if missing:
        for axis in ax.xaxis, ax.yaxis:
            labels = [label.get_text().translate(blanks) for label in axis.get_ticklabels()]
            if _BLANK in "".join(labels):
                axis.set_ticks(axis.get_ticklocs(), labels)
        warn(
            "No installed font has the letters of some names, so they are drawn as empty boxes.",
            (
                "For Korean, install Nanum Gothic or Noto Sans CJK (on Debian, fonts-nanum), and "
                "start again."
            ),
        )
    for text in texts:
        text.set(parse_math=False, text=text.get_text().translate(blanks), fontfamily=BASE_FONT)
        if len(families) > 1 and not text.get_text().isascii():
            text.set(fontfamily=list(families), fontweight="normal")  # a fallback may have no bold


BASE_FONT = "DejaVu Sans"
# A font with an earlier one of these words in its path is tried first.
_LIKED_FONTS = ("malgun", "applesdgothic", "notosanscjk", "nanumgothic", "gothic", "sans")


class Fonts(NamedTuple):
    """The font families to draw with, in order, and the letters that none of them has."""

    families: tuple[str, ...]
    missing: frozenset[str]


@cache
def fonts_for(letters: frozenset[str]) -> Fonts:
    """Installed fonts that together have as many of these letters as possible."""
    families = [BASE_FONT]
    missing = _lacking(font_manager.findfont(BASE_FONT), letters)
    if not missing:
        return Fonts(tuple(families), missing)
    # Ask the system, since matplotlib's own list misses fonts that were installed after it.
    for path in sorted(font_manager.findSystemFonts(), key=_rank):
        if "lastresort" in path.lower():  # it has a placeholder for every letter
            continue
        try:
            still_missing = _lacking(path, missing)
            if still_missing != missing:
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                missing = still_missing
        except (OSError, RuntimeError):  # a bitmap font, or a broken one
            continue
        if not missing:
            break
    return Fonts(tuple(families), missing)


def _lacking(path: str, letters: frozenset[str]) -> frozenset[str]:
    font = font_manager.get_font(path)
    return frozenset(c for c in letters if not c.isspace() and not font.get_char_index(ord(c)))


def _rank(path: str) -> tuple[list[bool], int, str]:
    return [word not in path.lower() for word in _LIKED_FONTS], len(path), path
