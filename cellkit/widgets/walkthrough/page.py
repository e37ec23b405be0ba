"""The walkthrough as plain HTML: a whole page, or a piece for another page to take in."""

import html
import json
from os import PathLike
from pathlib import Path

from ...method.formation import form_cells
from ...paper import example
from ...shop.shop import Shop
from .bundle import FIGURE_STYLES, WEB, key, script, styles
from .state import SCENES, Json, walkthrough_state

ENTRY = WEB / "walkthrough.js"
STYLE_SHEETS = (*FIGURE_STYLES, "frame")
_STANDALONE = WEB / "standalone.js"

# The page may run its own script and styles, and may load nothing.
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'"

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>From routings to cells: Oh and Cho's method, table by table</title>
</head>
<body class="cellkit-page" style="margin: 0">
<noscript><p>The walkthrough needs JavaScript. Without it, you see only the result.</p></noscript>
{walkthrough}
</body>
</html>
"""


def write_walkthrough(
    path: str | PathLike[str],
    shop: Shop | None = None,
    weight: float = 0.5,
    *,
    n_cells: int | None = None,
) -> None:
    """Save the walkthrough as one HTML file, which needs neither Python nor a network.

    Everything in it can still be edited, as in `ck.widgets.Walkthrough`.

    Args:
        path: The file to write. Its name must end in .html.
        shop: A shop of up to 15 machines and 30 parts. The default is the paper's example.
        weight: The weight of commonality to begin with, from 0 to 1.
        n_cells: The number of cells to begin with. The default is the natural number.
    """
    page = _PAGE.format(policy=_POLICY, walkthrough=fragment(shop, weight, n_cells))
    from ...files.writing import write_file  # loaded only when it is needed

    write_file(path, page.encode("utf-8"), (".html", ".htm"))


def fragment(
    shop: Shop | None = None,
    weight: float = 0.5,
    n_cells: int | None = None,
    scene: str = SCENES[0],
    scenes: tuple[str, ...] = SCENES,
) -> str:
    """The walkthrough as a piece of HTML, with its own script and styles.

    Args:
        shop: The shop. The default is the paper's example.
        weight: The weight of commonality to begin with.
        n_cells: The number of cells to begin with, or None for the natural number.
        scene: The scene that it opens at.
        scenes: The scenes that it offers.
    """
    if shop is None:
        shop = example()
    state = walkthrough_state(shop, weight, n_cells, scene, scenes)
    summary = form_cells(shop, n_cells, weight).outline().html()
    return embedded(ENTRY, styles(*STYLE_SHEETS), state, summary)


def embedded(entry: Path, css: str, state: Json, summary: str) -> str:
    """Any widget of the front end as a piece of HTML.

    Args:
        entry: The module that renders it.
        css: Its styles.
        state: What its model holds.
        summary: The HTML that shows where no script runs.
    """
    data = html.escape(json.dumps(state))
    start = f'modules["{key(_STANDALONE)}"].start("{entry.stem}", modules["{key(entry)}"].render);'
    return (
        f"<style>\n{css}</style>\n"
        f'<div data-cellkit="{entry.stem}" data-state="{data}">{summary}</div>\n'
        f'<script type="module">\n{script(entry, _STANDALONE)}\n{start}\n</script>'
    )
