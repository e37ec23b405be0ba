"""TeX formulas as pictures, because MathJax would have to come from the network."""

import base64
import html
import io
import re

from matplotlib import mathtext
from matplotlib.figure import Figure

POINTS_IN_INCH = 72
FONT_SIZE = 10  # matplotlib's default, in points; it becomes the size of the text around it
MARGIN = 1  # in points, so that no stroke is cut off
_FORMULA = re.compile(r"(?<!\\)(\$\$?)([^$]+)\1([.,;:)]*)")  # with the punctuation after it


def with_pictures(markdown: str) -> str:
    """The text with a picture in place of each `$...$` and `$$...$$`."""
    return _FORMULA.sub(_replacement, markdown)


def _replacement(match: re.Match[str]) -> str:
    dollars, tex, punctuation = match.groups()
    picture = _picture(" ".join(tex.split()))
    tag = "p" if dollars == "$$" else "span"
    return f'<{tag} class="formula">{picture}{punctuation}</{tag}>'


def _picture(tex: str) -> str:
    """An image whose baseline meets that of the text."""
    source = "$" + tex.replace(r"\frac", r"\dfrac") + "$"
    size = mathtext.MathTextParser("path").parse(source, dpi=POINTS_IN_INCH)
    height = size.height + 2 * MARGIN
    depth = size.depth + MARGIN
    figure = Figure(figsize=((size.width + MARGIN) / POINTS_IN_INCH, height / POINTS_IN_INCH))
    figure.text(0, depth / height, source, fontsize=FONT_SIZE)
    image = io.BytesIO()
    figure.savefig(image, format="svg", transparent=True, metadata={"Date": None})
    address = "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
    style = f"height:{height / FONT_SIZE:.2f}em;vertical-align:{-depth / FONT_SIZE:.2f}em"
    words = html.escape(re.sub(r"\\[,;!]|[\\{}_^|*]", " ", tex))
    # The size is on a span, because MyST drops the style of an image.
    return f'<span style="{style}"><img alt="{words}" src="{address}"></span>'
