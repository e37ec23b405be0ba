"""The library's messages, for a reader who sees no Python."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import cellkit

from ..helpers.display import escape

_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
_ARGUMENT = re.compile(
    rf"{_QUOTED}|\b(?:(?P<verb>[Pp]ass) )?(?P<name>[a-z_]+)"
    rf"(?P<equals>=(?P<value>{_QUOTED}|True|False|\d+(?:[.,]\d+)*)?)?"
)
_CALLS = "|".join(name for name in cellkit.__all__ if "_" in name)
_CODE = rf"\b(?:{_CALLS}|to_csv|to_excel|(?:plan|shop|design|floor)\.[a-z_]+)\b"
_SENTENCE = r"(?<=\. )(?:(?!\. ).)*(?:{}).*?(?:\. |$)"  # any but the first, which holds the fact
_CALLING, _PASSING = (re.compile(_SENTENCE.format(c)) for c in (_CODE, rf"{_CODE}|\b[Pp]ass \w+="))
_WORDS = {
    "min_size": "“Fewest machines”",
    "max_size": "“Most machines”",
    "n_cells": "“Cells”",
    "time_limit": "the time limit",
}


def without_code(text: str, controls: Mapping[str, Any] = {}) -> str:
    """Drop advice to call a function, and call each argument by the label of its control.

    >>> without_code("It is lopsided. Give minimize_moves a max_size. Raise min_size to 3.")
    'It is lopsided. Raise “Fewest machines” to 3.'
    """

    def reworded(found: re.Match[str]) -> str:
        verb, name, equals, value = found.group("verb", "name", "equals", "value")
        label = f"“{controls[name].description}”" if name in controls else _WORDS.get(name)
        if label is None or not (equals or verb or "_" in name):
            return found[0]  # the user's own text, or a plain word
        if value and value[0].isdigit():
            label += f" of {value}"
        elif value:
            options = getattr(controls.get(name), "options", ())
            label += f" to “{ {repr(v): shown for shown, v in options}.get(value, value[1:-1]) }”"
        return {"Pass": "Set ", "pass": "set "}.get(verb, "") + label

    return _ARGUMENT.sub(reworded, _CALLING.sub("", text)).strip()


def paragraphs(notes: Iterable[str]) -> str:
    """Notes as HTML, without advice that takes Python."""
    return "".join(f"<p>{escape(_PASSING.sub('', note).strip())}</p>" for note in notes)
