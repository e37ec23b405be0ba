"""Tables that were drawn for the eye: Markdown, and the list reports of ERP systems."""

import re
from collections.abc import Collection
from itertools import pairwise

from ..headers import header_score

_RULE = re.compile(  # a line like ---, |:-:|, +--+ or ===, or a fence
    r"^(?:(?=.*(?:--|==|__|[─━═]|:-|-:))[-=_+|:,; \t─-╿]+| *(?:```|~~~).*)$", re.MULTILINE
)
# Every such line holds one of these, which are much quicker to look for.
_RULE_SIGNS = ("--", "==", "__", "```", "~~~", ":-", "-:", "─", "━", "═")
_DRAWN_BAR = re.compile("[│┃║]")
_OPENING = 10_000  # characters in which a table with drawn bars shows one
_TITLE = re.compile(r"\S+(?: \S+)*")  # words with single spaces between them
_WIDE_GAP = re.compile(r"(?<=\S)  +(?=\S)")
_ALIGNED_SHARE = 0.7  # more than this share of the rows must keep to the header's columns


def without_rules(text: str) -> str:
    """The text with its rules and fences as empty lines, so that rows keep their numbers."""
    if any(sign[0] in text and sign in text for sign in _RULE_SIGNS):  # one letter is found faster
        text = _RULE.sub("", text)
    if _DRAWN_BAR.search(text[:_OPENING]):
        text = _DRAWN_BAR.sub("|", text)
    return text


def inside_bars(text: str) -> tuple[str, int]:
    """A table's lines without their outer bars, and how many other lines are left out."""
    lines = [line.strip() for line in text.split("\n")]
    if not all(_is_framed(line) for line in lines if "|" in line):
        return text, 0
    inside = [line[1:].removesuffix("|") if _is_framed(line) else "" for line in lines]
    n_outside = sum(1 for line in lines if line and "|" not in line)
    return _without_markdown("\n".join(inside)), n_outside


def _is_framed(line: str) -> bool:
    return line.startswith("|") and line.count("|") > 1


def _without_markdown(text: str) -> str:
    text = re.sub(r"(?m)^[- |]+$", "", text)  # the line under the header
    text = re.sub(r"(\*\*|`)([^|\n]+?)\1|\\([_*>#-])", r"\2\3", text)  # bold, code and escapes
    text = re.sub(r" *<br ?/?> *", "_x000D_", text)  # later, this becomes a break inside the cell
    return text.replace("&gt;", ">")


def cut_at_columns(text: str, lines: list[str], words: Collection[str]) -> str | None:
    """A table aligned by spaces, with tabs between its columns; or None if it is not one.

    Names may then hold single spaces, and cells may be empty.

    Args:
        text: The whole file.
        lines: Its first lines.
        words: The headers that the user named.
    """
    scores = [header_score(_TITLE.findall(line), words) for line in lines]
    best = max(scores, default=0)
    if best < 2:
        return None
    header, *body = lines[scores.index(best) :]
    if header_score(header.split(), words) > best or "\t" in header:
        return None  # its titles are told apart by single spaces or by tabs
    cuts = [_best_cut(gap, body) for gap in _WIDE_GAP.finditer(header)]
    n_aligned = sum(_keeps_to(cuts, line) and len(line.rstrip()) > cuts[0] for line in body)
    if n_aligned <= _ALIGNED_SHARE * len(body):
        return None
    return "\n".join("\t".join(_cells(line, cuts)) for line in text.split("\n"))


def _best_cut(gap: re.Match[str], lines: list[str]) -> int:
    """The place in a gap of the header at which the most lines are blank; of equals, the last."""

    def n_blank(place: int) -> int:
        return sum(_keeps_to([place], line) for line in lines)

    return max(reversed(range(gap.start(), gap.end())), key=n_blank)


def _keeps_to(cuts: list[int], line: str) -> bool:
    """Whether a line is blank at each of these places."""
    return not any(line[place : place + 1].strip() for place in cuts)


def _cells(line: str, cuts: list[int]) -> list[str]:
    if not _keeps_to(cuts, line):  # a page's title, or a name that overflows its column
        return _TITLE.findall(line)
    return [line[start:stop] for start, stop in pairwise([0, *cuts, len(line)])]
