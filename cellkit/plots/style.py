"""What all figures share: their size and type, and names that are drawn as they were written."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text

from ..errors import warn
from ..helpers.wording import short

INK, FAINT = "#222222", "#BBBBBB"
TYPE = 12  # points
_BASE_FONT = "DejaVu Sans"
_LIKED_FONTS = ("malgun", "applesdgothic", "notosanscjk", "nanumgothic", "gothic", "sans")


def canvas(ax: Axes | None, width: float = 8.5, height: float = 4.2) -> Axes:
    """`ax`, or else a new pyplot figure of this size in inches."""
    return panels(1, width, height)[0] if ax is None else ax


def panels(count: int, width: float, height: float) -> list[Axes]:
    """A new pyplot figure with Axes side by side."""
    from matplotlib import pyplot  # not at the top: widgets' threads must stay clear of pyplot

    figure = pyplot.figure(figsize=(width, height), layout="constrained")
    return list(figure.subplots(1, count, squeeze=False)[0])


def finish(ax: Axes, title: str, xlabel: str, ylabel: str) -> Axes:
    """Label the Axes, and make all its text literal and drawable."""
    ax.set_title(title, loc="left", fontsize=TYPE + 1, fontweight="bold", color=INK)
    ax.set_xlabel(xlabel, fontsize=TYPE)
    ax.set_ylabel(ylabel, fontsize=TYPE)
    ax.spines[["top", "right"]].set_visible(False)
    texts: list[Any] = ax.findobj(Text)
    fonts, missing = _fonts_for(frozenset("".join(text.get_text() for text in texts)))
    blanks = dict.fromkeys(map(ord, missing), "□")  # or matplotlib would warn once for each letter
    for axis in (ax.xaxis, ax.yaxis) if missing else ():
        labels = [label.get_text().translate(blanks) for label in axis.get_ticklabels()]
        if "□" in "".join(labels):
            axis.set_ticks(axis.get_ticklocs(), labels)
    for text in texts:
        text.set(parse_math=False, text=text.get_text().translate(blanks), fontfamily=_BASE_FONT)
        if len(fonts) > 1 and not text.get_text().isascii():
            text.set(fontfamily=list(fonts), fontweight="normal")  # a fallback may have no bold
    if missing:
        warn(
            "No installed font has the letters of some names, so they are drawn as □. For Korean, "
            "install Nanum Gothic or Noto Sans CJK (Debian: fonts-nanum) and restart the kernel."
        )
    if (legend := ax.get_legend()) and (labels_box := ax.xaxis.get_tightbbox()):
        legend.borderaxespad = (72 * labels_box.height / ax.figure.dpi + 10) / (TYPE - 1)
    return ax


def name_ticks(axis: Axis, names: Sequence[str], places: Any = None) -> None:
    """Label an axis with as many of the names as fit, at `places` or else at 0.5, 1.5 and so on."""
    ax, horizontal = axis.axes, axis.axis_name == "x"  # type: ignore[attr-defined]
    room = 72 * (ax.bbox.width if horizontal else ax.bbox.height) / ax.figure.dpi
    places = np.arange(len(names)) + 0.5 if places is None else np.asarray(places)
    size = float(np.clip(0.8 * room / len(names), 8, TYPE))
    every = int(np.ceil(len(names) * size * 1.05 / room))
    shown = [short(name, 16 if horizontal else 32) for name in names[::every]]
    upright = horizontal and max(map(len, shown)) * size * 0.75 > room / len(shown)
    axis.set_ticks(places[::every], shown, fontsize=size, rotation=90 * upright, parse_math=False)


def count_ticks(axis: Axis) -> None:
    """Write an axis's numbers with thousands marks."""
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axis.set_tick_params(labelsize=TYPE - 1)


def legend_below(ax: Axes, handles: Sequence[Any] | None = None, columns: int = 4) -> None:
    """A legend that `finish` moves under the axis labels, where it covers nothing."""
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
    ax.legend(
        handles=handles, ncols=columns, frameon=False, fontsize=TYPE - 1, columnspacing=1, **place
    )


@cache
def _fonts_for(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Installed fonts that together have these letters, and the letters that none has."""

    def lacking(path: str, wanted: frozenset[str]) -> frozenset[str]:
        font = font_manager.get_font(path)
        return frozenset(c for c in wanted if not c.isspace() and not font.get_char_index(ord(c)))

    def liking(path: str) -> tuple[list[bool], int, str]:
        return [word not in path.lower() for word in _LIKED_FONTS], len(path), path

    fonts, missing = [_BASE_FONT], lacking(font_manager.findfont(_BASE_FONT), letters)
    # Ask the system, since matplotlib's own list misses fonts installed after it.
    for path in sorted(font_manager.findSystemFonts(), key=liking) if missing else []:
        try:
            if "lastresort" not in path.lower() and (rest := lacking(path, missing)) != missing:
                font_manager.fontManager.addfont(path)
                fonts, missing = [*fonts, font_manager.get_font(path).family_name], rest
        except (OSError, RuntimeError):  # a bitmap or broken font
            continue
        if not missing:
            break
    return tuple(fonts), missing
