"""Pictures for advice: where the quantity comes from, and the matrix with its shared machines."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from ...arguments import instance
from ...display import cell_color
from ...errors import InputError
from ...plots.painting import (
    GREY,
    PIXELS,
    Raster,
    exceptional_key,
    figure_size,
    paint_blocks,
    parts_label,
    raster,
)
from ...plots.style import FAINT, INK, TYPE, canvas, count_ticks, finish, legend_below, name_ticks
from ...shop.shop import Shop
from ...wording import counted, percent
from .advice import Advice

MOST_OF_QUANTITY = 0.8  # The chart marks how many products make up this share.
_MOST_NAMED = 45  # With more bars than this, they are numbered and not named.
_JOB_SHOP_COLOR = "#888888"
_SMALLEST_LABELLED = 0.03  # A block with a smaller share of the rows has no room for its name.


def pareto(source: Shop | Advice, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The product-quantity chart: each product's share of the quantity, the largest first.

    A line adds the shares up. If it rises steeply, a few products may deserve cells or lines of
    their own. If it is nearly straight, only families of products can fill a cell.

    Args:
        source: A shop, or advice on one. Without products, each part counts as a product. For
            advice, a second line adds up only the quantity that the cells own.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, how many products make up 80% of the quantity.
    """
    shop = source.shop if isinstance(source, Advice) else source
    instance(shop, "source", Shop, "Give a shop, or the result of advise.")
    quantity = shop.arrays.quantity
    if not quantity.any():
        raise InputError("Every quantity is 0, so there is nothing to draw.", "Give quantities.")
    noun = "part" if shop.part_products is None else "product"
    names, product = np.unique(shop.part_products or shop.parts, return_inverse=True)
    shares = np.bincount(product, quantity) / quantity.sum()
    order = np.argsort(-shares, kind="stable")
    ranks = np.arange(len(names) + 1)
    running = np.append(0, shares[order].cumsum())

    ax = canvas(ax, height=4.6)
    ax.stairs(shares[order], ranks, fill=True, color=FAINT, label=f"each {noun}")
    if len(names) <= _MOST_NAMED:
        name_ticks(ax.xaxis, names[order].tolist())
    else:
        count_ticks(ax.xaxis)
    ax.plot(ranks, running, color=INK, lw=2, label="added up")
    if isinstance(source, Advice) and source.cells:
        owned = np.bincount(product, source.part_shares * (source.owner > 0))[order].cumsum()
        label = "of that, owned by cells"
        ax.plot(ranks, np.append(0, owned), color=cell_color(0), lw=2, ls="--", label=label)

    few = int(np.searchsorted(running.round(9), MOST_OF_QUANTITY))
    ax.plot([0, few, few], [running[few], running[few], 0], color=GREY, lw=1, ls=":")
    ax.set(xlim=(0, len(names)), ylim=(0, 1.02))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.set_tick_params(labelsize=TYPE - 1)
    legend_below(ax)
    verb = "makes" if few == 1 else "make"
    finding = (
        f"{few:,} of {counted(len(names), noun)} {verb} up {percent(running[few])} of the quantity"
    )
    return finish(ax, title or finding, f"{noun}s, the largest first", "share of the quantity")


def advice_matrix(advice: Advice, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The matrix arranged by cell, with the job shop and the shared machines below the cells.

    Args:
        advice: The cells. A part that no cell owns is drawn where most of its work is done.
        ax: The Axes to draw on. By default, a new figure.
        title: The figure's title. By default, it gives the share that the cells own.
    """
    n_cells = advice.n_cells
    colors = {f"cell {cell + 1}": cell_color(cell) for cell in range(n_cells)}
    keys: list[Artist] = [Patch(color=cell_color(0), label="in its cell")] if n_cells else []
    picture = raster(advice.design, *PIXELS)
    if advice.remainder:
        colors["job shop"] = _JOB_SHOP_COLOR
        keys.append(Patch(color=_JOB_SHOP_COLOR, label="in the job shop"))
    if advice.shared:
        colors["shared"] = INK
        keys.append(Patch(color=INK, label="on a shared machine"))
        picture = _with_shared_band(picture)
    if picture.outside.any():
        keys.append(exceptional_key(picture, "leaves its area"))

    ax = canvas(ax, *figure_size(advice.design.shop))
    paint_blocks(ax, picture, list(colors.values()))
    for name, (_, top, _, height) in zip(colors, picture.blocks, strict=True):
        if height >= _SMALLEST_LABELLED * len(picture.machines):
            place = (len(picture.parts), top + height / 2)
            ax.annotate(name, place, (6, 0), textcoords="offset points", va="center", size=TYPE - 1)
    legend_below(ax, keys)
    verb = "owns" if n_cells == 1 else "own"
    finding = f"{counted(n_cells, 'cell')} {verb} {percent(advice.in_one_cell)} of the quantity"
    return finish(
        ax, title or (finding if n_cells else "No cells"), parts_label(picture), "machine"
    )


def _with_shared_band(picture: Raster) -> Raster:
    """The picture with its last block widened to all parts, which shared machines serve."""
    *blocks, (_, top, _, height) = picture.blocks
    is_shared = (picture.cell == len(blocks))[:, None]
    return picture._replace(
        inside=np.where(is_shared, np.maximum(picture.inside, picture.outside), picture.inside),
        outside=np.where(is_shared, 0, picture.outside),
        blocks=[*blocks, (0, top, len(picture.parts), height)],
    )
