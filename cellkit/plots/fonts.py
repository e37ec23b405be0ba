"""Installed fonts for names that matplotlib's own font cannot draw, such as Korean ones."""

from functools import cache
from typing import NamedTuple

from matplotlib import font_manager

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
