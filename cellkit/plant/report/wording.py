"""Sentences and figures as HTML, in which users' names stay text."""

from collections.abc import Iterable, Sequence

from ...display import escape
from ...messages import REPORT, Audience, Message
from ..lead_time.stations import rounded

_MILLION = 1_000_000
_BILLION = 1_000_000_000


def worded(note: object, audience: Audience = REPORT) -> str:
    """A note with the remedies that `audience` can act on. Plain text stays as it is."""
    if isinstance(note, Warning):
        note = getattr(note, "message", note)
    return note.worded(audience) if isinstance(note, Message) else str(note)


def paragraphs(notes: Iterable[object], audience: Audience = REPORT) -> str:
    """A paragraph for each note."""
    return "".join(f"<p>{escape(worded(note, audience))}</p>" for note in notes)


def bullets(notes: Iterable[object], audience: Audience = REPORT) -> str:
    """A list of the notes with none repeated, or "" if there are none."""
    sentences = dict.fromkeys(worded(note, audience) for note in notes)
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f'<ul class="ck-list">{items}</ul>' if items else ""


def table(header: Sequence[str], rows: Iterable[Sequence[str]], kind: str) -> str:
    """A table whose entries are HTML already. `kind` is its class in the style sheet."""
    head = "".join(f"<th>{escape(title)}</th>" for title in header)
    lines = ["".join(f"<td>{entry}</td>" for entry in row) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return (
        f'<div class="ck-table"><table class="{kind}">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def measure(value: float, unit: str = "") -> str:
    """An estimate with its unit, in no more digits than a reader can take in.

    >>> measure(36.85176, "hours"), measure(38839.4), measure(12_345_678, "m")
    ('36.85 hours', '38,839', '12.3 million m')
    """
    if value >= _BILLION:
        figure = f"{rounded(value / _BILLION, 3)} billion"
    elif value >= _MILLION:
        figure = f"{rounded(value / _MILLION, 3)} million"
    else:
        figure = rounded(value)
    return f"{figure} {unit}".strip()


def change(before: float, after: float, less: str, more: str) -> str:
    """How a figure changes, in whole percent.

    >>> change(200, 130, "shorter", "longer"), change(200, 200.1, "shorter", "longer")
    ('35% shorter', 'no change')
    """
    if before == 0:
        return "no change" if after == 0 else more
    percent = round(100 * (after / before - 1))
    if percent == 0:
        return "no change"
    return f"{abs(percent):,}% {less if percent < 0 else more}"
