"""How LCC's cells depend on the quantities, by sampling."""

import numpy as np
import pandas as pd

from ..arguments import number, whole_number
from ..method.formation import form_cells
from ..progress import ProgressBar
from ..shop.shop import Shop, build_shop, need_routings

MAX_TRIALS = 1_000_000  # shares are then sure to a thousandth


def pair_stability(
    shop: Shop,
    n_cells: int | None = None,
    weight: float = 0.5,
    error: float = 0.2,
    trials: int = 200,
    seed: int = 0,
) -> pd.DataFrame:
    """Machines × machines: how often the two share an LCC cell when the quantities are uncertain.

    Args:
        shop: A shop with routings.
        n_cells: The number of cells, or None for the natural number.
        weight: The weight of commonality, from 0 to 1.
        error: Each quantity is off by a random share of up to this much, either way.
        trials: How many sets of quantities to draw.
        seed: The same seed gives the same table.
    """
    need_routings(shop, "pair_stability")
    error = number(error, "error", 0, 1)
    trials = whole_number(trials, "trials", 1, MAX_TRIALS)
    rng = np.random.default_rng(whole_number(seed, "seed"))
    ops = shop.arrays
    together = np.zeros((ops.n_machines, ops.n_machines))
    with ProgressBar(trials, "Varying quantities") as bar:
        for _ in range(trials):
            quantity = ops.quantity * rng.uniform(1 - error, 1 + error, ops.n_parts)
            varied = build_shop(shop.machines, shop.parts, ops.machine, ops.part, quantity)
            cell = form_cells(varied, n_cells, weight).machine_cell
            together += cell[:, None] == cell
            bar.advance()
    return pd.DataFrame(
        together / trials, pd.Index(shop.machines, name="machine"), [*shop.machines]
    )
