"""Tables 1 to 6 of any small shop, as LaTeX and as pictures for a lecturer's slides."""

import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..arguments import FilePath
from ..display import cell_color, tint
from ..files.writing import write_files
from ..method.formation import form_cells
from ..method.similarities import similarity
from ..plots.style import INK, TYPE, finish
from ..shop.shop import Shop
from ..widgets.walkthrough import as_typed, fitting_shop
from ..wording import amount

# In letters: the longest line of a routing and of a list of names, and the longest name that can
# stand level above a column.
_ROUTING_LINE = 90
_LIST_LINE = 40
_LONGEST_LEVEL = 4

_PIXEL = 0.005  # inches
_GAP = 30  # pixels between two entries of a picture
_MARGINS = (15, -15)  # half of that gap at each side of a column
_SHARES = {"left": 0, "center": 0.5, "right": 1}  # of the way across a column

_FIXED_SPACE = "\N{NO-BREAK SPACE}"
_HALF_UP = 1e-12  # Added before rounding, it makes 0.125 into 0.13, as by hand.

_LATEX = r"""%% %s
%% Put it on a slide with \input. It needs the package graphicx, which beamer loads.
%% Names in other alphabets also need a package for their letters, such as kotex for Korean.
\begingroup
\sbox0{\begin{tabular}{l%s}
\hline
%s
\end{tabular}}%%
\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
\ifdim\dimexpr\ht0+\dp0>0.8\textheight\sbox0{\resizebox*{!}{0.8\textheight}{\usebox0}}\fi
\usebox0
\endgroup
"""
_LATEX_LETTERS = str.maketrans(
    {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        _FIXED_SPACE: " ",
        "→": r"$\to$",
        "[": "{[}",  # this and the next would be read as an option of the line break before them
        "*": "{*}",
    }
    | {letter: rf"\{letter}" for letter in "#$%&_{}"}
)


class _PrintedTable(NamedTuple):
    """A table's text. Its first row and its first column hold the headings."""

    title: str
    rows: Sequence[Sequence[str]]
    align: str = "center"  # of the other columns: "left", "center" or "right"
    row_edges: Any = ()  # the first row of each block, and then the number of rows
    column_edges: Any = ()

    @property
    def is_turned(self) -> bool:
        """Whether the headings are so long that they must stand upright above their columns."""
        return self.align == "center" and max(map(len, self.rows[0][1:])) > _LONGEST_LEVEL


def write_tables(
    folder: FilePath,
    shop: Shop | None = None,
    weight: float = 0.5,
    *,
    overwrite: bool = False,
) -> list[Path]:
    """Save Tables 1 to 6, each as LaTeX and as a picture, and return the paths of the files.

    The tables are worked out by the method, as in the walkthrough. They are not the printed ones.

    Args:
        folder: Where table1.tex, table1.png and the others go. It is made if need be.
        shop: A shop of up to 15 machines and 30 parts. The default is the paper's example.
        weight: The weight of commonality for Tables 4 to 6, from 0 to 1.
        overwrite: Whether to replace files that cellkit did not write, or that were saved again.
    """
    files = {}
    for number, table in enumerate(_tables(fitting_shop(shop), weight), 1):
        files[f"table{number}.tex"] = _latex(table).encode()
        files[f"table{number}.png"] = _picture(table)
    return write_files(folder, files, overwrite)


def _tables(shop: Shop, weight: float) -> list[_PrintedTable]:
    design = form_cells(shop, weight=weight)
    quantities = [["Part", "Quantity"]]
    routings = [["Part", "Routing"]]
    joiner = " → " if shop.routings else ", "
    for part in as_typed(shop)["parts"]:
        quantities.append([part["name"], amount(part["quantity"])])
        routings.append([part["name"], _wrapped(part["routing"], joiner, _ROUTING_LINE)])
    cells = [["Cell", "Machines", "Parts"]]
    for number, members in enumerate(zip(design.cells, design.families, strict=True), 1):
        cells.append([str(number), *map(_wrapped, members)])
    similarities = _grid(similarity(shop, weight=weight) + _HALF_UP, "{:.2f}")
    at = f"at weight {weight:g}"
    return [
        _PrintedTable("Table 1. Quantities", quantities, "right"),
        _PrintedTable("Table 2. Routings", routings, "left"),
        _PrintedTable("Table 3. The machine-part matrix", _grid(shop.incidence)),
        _PrintedTable(f"Table 4. Similarities {at}", similarities),
        _PrintedTable(f"Table 5. Cells and families {at}", cells, "left", range(1, len(cells))),
        _PrintedTable(
            f"Table 6. The blocks {at}",
            _grid(design.matrix),
            row_edges=np.cumsum([1, *map(len, design.cells)]),
            column_edges=np.cumsum([1, *map(len, design.families)]),
        ),
    ]


def _wrapped(names: Iterable[str], joiner: str = ", ", longest: int = _LIST_LINE) -> str:
    """Names joined into lines, which break only between two names."""
    text = joiner.join(name.replace(" ", _FIXED_SPACE) for name in names)
    return textwrap.fill(text, longest, break_long_words=False, break_on_hyphens=False)


def _grid(frame: pd.DataFrame, style: str = "{}") -> list[Sequence[str]]:
    """The rows of a table that has one for each machine."""
    return [["Machine", *frame], *frame.map(style.format).itertuples()]


def _latex(table: _PrintedTable) -> str:
    """A tabular that shrinks to fit a slide."""
    rows = [list(map(_latex_entry, row)) for row in table.rows]
    if table.is_turned:
        rows[0][1:] = [rf"\rotatebox{{90}}{{{name}\,}}" for name in rows[0][1:]]
    lines = [" & ".join(row) + r" \\" for row in rows]
    for edge in {1, len(rows), *table.row_edges}:
        lines[edge - 1] += r" \hline"
    columns = ["|" * (n in table.column_edges) + table.align[0] for n in range(1, len(rows[0]))]
    return _LATEX % (table.title, "".join(columns), "\n".join(lines))


def _latex_entry(text: str) -> str:
    """Text that LaTeX prints as it is. Without braces between them, two hyphens make a dash."""
    text = re.sub(r"([-',])(?=\1)", r"\1{}", text.translate(_LATEX_LETTERS))
    if "\n" in text:
        return r"\begin{tabular}[t]{@{}l@{}}" + text.replace("\n", r" \\ ") + r"\end{tabular}"
    return text


def _picture(table: _PrintedTable) -> bytes:
    """A PNG. The Axes is one pixel square and the table runs beyond it, so places are in pixels."""
    figure = Figure((_PIXEL, _PIXEL), dpi=1 / _PIXEL)
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(1, 0))
    ax.set_axis_off()
    texts = [[ax.text(0, 0, text, size=TYPE, va="center") for text in row] for row in table.rows]
    finish(ax, table.title, "", "")
    for text in texts[0][1:]:
        text.set_rotation(90 * table.is_turned)

    sizes = np.array([[text.get_window_extent().size for text in row] for row in texts]) + _GAP
    xs = np.cumsum([0, *sizes[..., 0].max(axis=0)])
    ys = np.cumsum([0, *sizes[..., 1].max(axis=1)])
    for (row, column), text in np.ndenumerate(texts):
        align = table.align if column else "left"
        x = np.interp(_SHARES[align], [0, 1], xs[column : column + 2] + _MARGINS)
        text.set(x=x, y=ys[row : row + 2].mean(), ha=align)

    for cell in range(len(table.column_edges) - 1):
        across = xs[table.column_edges[cell : cell + 2]]
        down = ys[table.row_edges[cell : cell + 2]]
        ax.fill_between(across, *down, fc=tint(cell_color(cell), 0.3), ec=INK, clip_on=False)
    ax.hlines(ys[[0, 1, -1, *table.row_edges]], 0, xs[-1], color=INK, clip_on=False)
    png = io.BytesIO()
    figure.savefig(png, format="png", bbox_inches="tight")
    return png.getvalue()
