"""The library's messages, for a reader who sees no Python."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..helpers.display import escape

_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
_ARGUMENT = re.compile(
    rf"{_QUOTED}|\b(?:(?P<verb>[Pp]ass|[Rr]aise|[Ll]ower|as in(?= \w+=)) )?(?P<name>[a-z_]+)"
    rf"(?P<equals>=(?P<value>{_QUOTED}|True|False|\d+(?:[.,]\d+)*)?)?"
)
_CALLS = r"read_(shop|design)|(form|plan)_cells|(min|max)imize_\w+|lay_out|line_up|to_(csv|excel)"
_CODE = rf"\b(?:{_CALLS}|(?:plan|shop|design|floor)\.(?!csv|txt|xls|ods)[a-z_]+)\b"
_SENTENCE = r"(?<=\. )(?:(?!\. ).)*(?:{}).*?(?:\. |$)"  # any but the first, which holds the fact
_CALLING, _PASSING = (re.compile(_SENTENCE.format(c)) for c in (_CODE, rf"{_CODE}|\b[Pp]ass \w+="))
_VERBS = {"Pass": "Set", "pass": "set", "as in": "as by setting"}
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
        if label is None or not (equals or verb or "_" in name):  # the user's text, or a plain word
            return re.sub("^Pass (?=(?:the|one|its)$)", "Choose ", found[0])
        if value and value[0].isdigit():
            label += f" of {value}"
        elif value:
            options = getattr(controls.get(name), "options", ())
            label += f" to “{ {repr(v): shown for shown, v in options}.get(value, value[1:-1]) }”"
        return f"{_VERBS.get(verb, verb)} {label}" if verb else label

    return _ARGUMENT.sub(reworded, _CALLING.sub("", text)).strip()


def facts_of(note: object) -> str:
    """A note without the advice that takes Python."""
    return without_code(_PASSING.sub("", str(note)))


def paragraphs(notes: Iterable[str], reworded: Callable[[str], str] = facts_of) -> str:
    """Notes as HTML."""
    return "".join(f"<p>{escape(reworded(note))}</p>" for note in notes)
