"""The walkthrough of the paper's Tables 1 to 6, in a notebook."""

from typing import Any

import anywidget
import traitlets

from ...arguments import choice, number
from ...method.design import Design
from ...method.formation import cell_count, form_cells
from ...shop.shop import Shop
from ..bundle import widget_module
from . import ENTRY, SCENES, STYLE, as_typed, fitting_shop, fragment, from_typed, model_state


class Walkthrough(anywidget.AnyWidget):
    """Oh and Cho's method scene by scene, for the arrow keys or a presenter's clicker.

    Quantities, routings, the weight and the number of cells can all be changed on the screen.

    Args:
        shop: A shop of up to 15 machines and 30 parts. The default is the paper's example.
        weight: The weight of commonality to begin with, from 0 to 1.
        n_cells: The number of cells to begin with. The default is the natural number.
        scene: Where to begin: "question", "shop", "matrix", "similarity", "cells", "fewer",
            "more", "families", "blocks" or "weight".

    Attributes:
        shop: The shop on the screen. It can be set, as can the next three.
        weight: The weight on the screen.
        n_cells: The number of cells that is asked for, or None for the natural number.
        scene: The scene on the screen.
        design: The cells and families that follow from these.

    >>> import cellkit as ck
    >>> walkthrough = ck.widgets.Walkthrough(scene="cells")
    >>> walkthrough.weight = 0.3
    >>> walkthrough.design.moves
    2572
    """

    _esm = widget_module(ENTRY)
    _css = STYLE

    # The front end works everything out by itself, so it needs only these.
    weight: Any = traitlets.Any().tag(sync=True)
    n_cells: Any = traitlets.Any().tag(sync=True)
    scene: Any = traitlets.Any().tag(sync=True)
    _shop: Any = traitlets.Dict().tag(sync=True)  # as it stands in Tables 1 and 2
    _given: Any = traitlets.Dict().tag(sync=True)  # the same before any edit
    _setup: Any = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        shop: Shop | None = None,
        weight: float = 0.5,
        n_cells: int | None = None,
        *,
        scene: str = "question",
    ) -> None:
        self._given_shop = fitting_shop(shop)
        super().__init__(**model_state(self._given_shop, weight, n_cells, scene))

    def __repr__(self) -> str:
        return "<Walkthrough: run this cell in JupyterLab to use it>"

    @property
    def shop(self) -> Shop:
        """The shop on the screen. Once it is edited, it has only routings and quantities."""
        return self._given_shop if self._shop == self._given else from_typed(self._shop)

    @shop.setter
    def shop(self, shop: Shop) -> None:
        shop = fitting_shop(shop)
        cell_count(shop, self.n_cells)
        self._given_shop = shop
        with self.hold_sync():
            self._shop = self._given = as_typed(shop)

    @property
    def design(self) -> Design:
        """The cells and families for the shop, the weight and the number of cells on the screen."""
        return form_cells(self.shop, self.n_cells, self.weight)

    def to_html(self) -> str:
        """The walkthrough as it stands, as a piece of HTML that needs no Python and no network."""
        return fragment(self.shop, self.weight, self.n_cells, self.scene)

    @traitlets.validate("weight")
    def _check_weight(self, proposal: Any) -> float:
        return number(proposal["value"], "weight", 0, 1)

    @traitlets.validate("n_cells")
    def _check_n_cells(self, proposal: Any) -> int | None:
        return cell_count(self.shop, proposal["value"])

    @traitlets.validate("scene")
    def _check_scene(self, proposal: Any) -> str:
        return choice(proposal["value"], "scene", SCENES)
