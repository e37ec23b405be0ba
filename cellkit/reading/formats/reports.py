"""Tables that were drawn for the eye: Markdown, and the list reports of ERP systems."""

import re
from collections.abc import Collection
from itertools import pairwise

from ..headers import header_score

_RULE = re.compile(  # a line like ---, |:-:|, +--+ or ===, or a fence
    r"^(?:(?=.*(?:--|==|__|[─━═]|:-|-:))[-=_+|:,; \t─-╿]+| *(?:```|~~~).*)$", re.MULTILINE
)
_TITLE = re.compile(r"\S+(?: \S+)*")


def without_rules(text: str) -> str:
    """The text with its rules and fences as empty lines, so that rows keep their numbers."""
    if any(sign in text for sign in ("--", "==", "__", "```", "~~~", ":-", "-:", "─", "━", "═")):
        text = _RULE.sub("", text)
    return re.sub("[│┃║]", "|", text) if re.search("[│┃║]", text[:10_000]) else text


def inside_bars(text: str) -> tuple[str, int]:
    """A table's lines without their outer bars, and how many other lines are left out."""
    lines = [line.strip() for line in text.split("\n")]
    inside = [line[1:].removesuffix("|") if line.count("|") > 1 else "" for line in lines]
    if any("|" in line and not (line[0] == "|" and line.count("|") > 1) for line in lines):
        return text, 0
    plain = re.sub(r"(?m)^[- |]+$", "", "\n".join(inside))
    plain = re.sub(r"(\*\*|`)([^|\n]+?)\1|\\([_*>#-])", r"\2\3", plain)  # Markdown's bold and code
    plain = re.sub(r" *<br ?/?> *", "_x000D_", plain).replace("&gt;", ">")
    return plain, sum(bool(line) and "|" not in line for line in lines)


def cut_at_columns(text: str, lines: list[str], words: Collection[str]) -> str | None:
    """A table aligned by spaces, with tabs between its columns; or None if it is not one.

    Names may then hold single spaces, and cells may be empty. `lines` are the first lines.
    """
    scores = [header_score(_TITLE.findall(line), words) for line in lines]
    if not scores or max(scores) < 2:
        return None
    header, *body = lines[scores.index(max(scores)) :]
    if header_score(header.split(), words) > max(scores) or "\t" in header:
        return None

    def fits(line: str, at: int) -> bool:
        return not line[at : at + 1].strip()

    cuts = [
        max(range(gap.start(), gap.end()), key=lambda at: (sum(fits(s, at) for s in body), at))
        for gap in re.finditer(r"(?<=\S)  +(?=\S)", header)
    ]

    def cells(line: str) -> list[str]:
        if not all(fits(line, at) for at in cuts):  # a page's title, or a name that overflows
            return _TITLE.findall(line)
        return [line[start:stop] for start, stop in pairwise([0, *cuts, len(line)])]

    aligned = sum(all(fits(s, at) for at in cuts) and len(s.rstrip()) > cuts[0] for s in body)
    if aligned <= 0.7 * len(body):
        return None
    return "\n".join("\t".join(cells(line)) for line in text.split("\n"))
