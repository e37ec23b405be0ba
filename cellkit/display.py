"""Summaries as plain text and as HTML, in which users' names stay text, and the progress bar."""

import html
import os
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .messages import Message

# Okabe and Ito's colour-blind-safe set without its vermilion, then four from Paul Tol's muted set.
_CELL_COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"),
    *("#999933", "#882255", "#44AA99", "#6655BB", "#DDCC77"),
)
ALERT_COLOR = "#D55E00"  # vermilion is kept for work that leaves its cell


def cell_color(index: int) -> str:
    """The colour of the cell at `index`, the same in every figure, widget and workbook."""
    return _CELL_COLORS[index % len(_CELL_COLORS)]


def tint(color: str, strength: float) -> str:
    """A colour mixed with white, from none of it at 0 to all of it at 1."""
    mixed = (round(255 - strength * (255 - channel)) for channel in bytes.fromhex(color[1:]))
    return "#" + bytes(mixed).hex().upper()


def escape(text: object) -> str:
    """Text for HTML. A dollar sign gets an element of its own, or Jupyter would typeset $x$."""
    return html.escape(str(text)).replace("$", "<span>$</span>")


def html_table(header: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    """A left-aligned table of escaped values."""

    def line(values: Sequence[object], tag: str) -> str:
        style = 'style="text-align:left;padding:2px 8px"'
        return "<tr>" + "".join(f"<{tag} {style}>{escape(v)}</{tag}>" for v in values) + "</tr>"

    body = "".join(line(row, "td") for row in rows)
    return (
        f'<table style="margin-left:0"><thead>{line(header, "th")}</thead>'
        f"<tbody>{body}</tbody></table>"
    )


def _note_html(note: str) -> str:
    """A note as a paragraph, with the Python in its remedies set as code."""
    fact = note.fact if isinstance(note, Message) else note
    remedies = re.sub("`([^`]+)`", r"<code>\1</code>", escape(note.removeprefix(fact)))
    return f'<div style="margin-top:0.4em">{escape(fact)}{remedies}</div>'


@dataclass(frozen=True)
class Summary:
    """A headline, a small table and notes."""

    headline: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]

    def text(self) -> str:
        table = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        return "\n".join([self.headline, *lines, *self.notes])

    def html(self) -> str:
        notes = "".join(map(_note_html, self.notes))
        table = html_table(self.header, self.rows)
        return f"<div><div><b>{escape(self.headline)}</b></div>{table}{notes}</div>"


class Summarized:
    """Shows a result by its `outline`, at a prompt and in a notebook."""

    def outline(self) -> Summary:
        """The summary before it is laid out as text or HTML."""
        raise NotImplementedError

    def summary(self) -> str:
        """The short description that a notebook shows, as plain text."""
        return self.outline().text()

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return self.outline().html()


_DELAY = 2  # seconds


class ProgressBar:
    """A tqdm bar that exists only once a run has taken a while, and clears itself at the end.

    tqdm's own delay would not do: in a notebook it makes widgets even for a bar that never shows.
    """

    def __init__(self, total: float, label: str, show: bool = True) -> None:
        self.total = total
        self.label = label
        self.done = 0.0
        self._show = show and not os.environ.get("TQDM_DISABLE")
        self._start = time.monotonic()
        self._bar: Any = None

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.update(100 - self._bar.n)  # an unfinished one would stay, in red
            self._bar.close()

    def advance(self) -> None:
        """Count one more piece of work as done."""
        self.reach(self.done + 1)

    def reach(self, done: float) -> None:
        """Count this much work as done in all."""
        self.done = done
        if self._bar is None and self._show and time.monotonic() - self._start > _DELAY:
            from tqdm.auto import tqdm  # in a notebook this loads ipywidgets

            layout = "{desc} {percentage:3.0f}%|{bar}|"
            self._bar = tqdm(total=100, desc=self.label, bar_format=layout, leave=False)
        if self._bar is not None:
            self._bar.update(int(100 * done / (self.total or 1)) - self._bar.n)
