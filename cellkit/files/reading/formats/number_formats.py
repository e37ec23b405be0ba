"""The number formats that change what a cell means: 7 may be shown as 007 or as M07."""

import re
from functools import lru_cache
from typing import Any

from ..table import Grouped, Labelled

GROUPED = "#,##0"
TEXT = "@"
# Excel's own formats that have thousands marks, by their id. A file does not spell these out.
BUILT_IN = dict.fromkeys([*range(3, 9), *range(37, 45)], GROUPED)

_DIGIT = "\0"  # a place for a digit in a template, since a format's own text may hold a 0
_TOKEN = re.compile(
    r"""
      "(?P<quoted>[^"]*)"
    | \\(?P<escaped>.)
    | (?P<ignored>\[[^\]]*\] | [_*].)  # a colour, a language, or padding
    | (?P<digit>0 | \#*0 | \#+ | @ | General)
    | (?P<literal>[-/() ] | [^\0-\x7f])
    | (?P<other>.)
    """,
    re.VERBOSE | re.IGNORECASE,
)
# Templates of names, and not of amounts with a unit or a currency, as "40 pcs" and "$40" are.
_NAME = re.compile(
    rf"""
      [^{_DIGIT}]* [^\W\d] [^{_DIGIT}]* {_DIGIT} .*  # M07
    | {_DIGIT}+ (?:[-/_]|[^\W\d])+ {_DIGIT} .*       # 100-07
    | {_DIGIT}{{2,}} -? [^\W\d]+                     # 07A
    """,
    re.VERBOSE,
)


def is_telling(layout: str) -> bool:
    """Whether a whole number in this format may mean something else than its value."""
    return "#,##" in layout or bool(_template(layout))


def shown(value: Any, layout: str) -> Any:
    """A whole number as its format shows it. Any other value stays as it is.

    >>> shown(7.0, "000"), shown(1200.0, "#,##0"), shown(7.5, "000"), shown(40.0, '0 "pcs"')
    ('007', Grouped(value=1200), 7.5, 40.0)
    >>> shown(7.0, '"M"00')
    Labelled(value=7, text='M07')
    """
    if type(value) not in (int, float) or value % 1:
        return value
    if "#,##" in layout:
        return Grouped(int(value)) if value >= 1000 else value
    template = _template(layout)
    if not template or value < 0:
        return value
    text = _filled(template, int(value))
    return text if text.isdecimal() else Labelled(int(value), text)


def layout_showing(text: str, number: str) -> str | None:
    """The format that shows a whole number as this text, for files that have only the text.

    >>> layout_showing("M07", "7"), layout_showing("1,200", "1200"), layout_showing("7.00", "7")
    ('"M"00', '#,##0', None)
    """
    if text == number:
        return None
    if text.replace(",", "") == number:
        return GROUPED
    if re.sub(r"\D", "", text).lstrip("0") != number.lstrip("0") or '"' in text:
        return None
    return re.sub(r"\D+", r'"\g<0>"', re.sub(r"\d", "0", text))


@lru_cache(maxsize=1024)
def _template(layout: str) -> str | None:
    """The text of a format with a mark for each digit, if it pads a number or makes it a name."""
    pieces = []
    for token in _TOKEN.finditer(layout):
        if token[0] == ";":  # the rest is for negative numbers, zero and text
            break
        if token.lastgroup == "other":  # a decimal point, a percent sign, or the like
            return None
        if token.lastgroup == "digit":
            pieces.append(_DIGIT)
        elif token.lastgroup in ("quoted", "escaped", "literal"):
            pieces.append(token[token.lastgroup])
    template = "".join(pieces).strip()
    is_padding = len(template) > 1 and not template.strip(_DIGIT)
    return template if is_padding or _NAME.fullmatch(template) else None


def _filled(template: str, number: int) -> str:
    """The template with the number's digits. The first place takes any that are left over."""
    start, *texts = template.split(_DIGIT)
    digits = str(number).zfill(len(texts))
    n_first = len(digits) - len(texts) + 1
    places = [digits[:n_first], *digits[n_first:]]
    return start + "".join(place + text for place, text in zip(places, texts, strict=True))
