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
_FORMULA = re.compile(r"(?<!\\)(\$\$?)([^$]+)\1")


def with_pictures(markdown: str) -> str:
    """The text with a picture in place of each `$...$` and `$$...$$`."""
    return _FORMULA.sub(_replacement, markdown)


def _replacement(match: re.Match[str]) -> str:
    picture = _picture(" ".join(match[2].split()))
    return f'<p class="formula">{picture}</p>' if match[1] == "$$" else picture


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
    return f'<img class="formula" alt="{words}" style="{style}" src="{address}">'
