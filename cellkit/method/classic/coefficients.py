"""Two more similarity coefficients. X, Y, n and q are as in `cellkit.method.coefficients`."""

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...messages import Call, Change
from ...shop.operations import Floats
from ...shop.shop import Shop
from ..coefficients import Ratio


def wei_kern(shop: Shop) -> Floats:
    """Wei and Kern (1989): of P parts, each on both machines adds P − 1, and each on neither 1.

    >>> import cellkit as ck
    >>> float(wei_kern(ck.example())[1, 2])  # machines 2 and 3 share 2 parts; 3 visit neither
    23.0
    """
    parts = len(shop.parts)
    both = shop.arrays.shared_parts
    neither = parts - both.diagonal()[:, None] - both.diagonal() + both
    return (parts - 1) * both + neither


def gupta_seifoddini_times(shop: Shop) -> Floats:
    """Gupta and Seifoddini (1990): Σ q(X·t + n) / Σ q(X·t + n + Y).

    t is a part's smaller total time on the two machines over its larger, or 1 if both are 0.

    >>> shop = Shop.from_routings({1: ["A", "B"], 2: ["A"]}, times={1: [1, 2], 2: [5]})
    >>> float(gupta_seifoddini_times(shop)[0, 1])  # (½ + 1) / (½ + 1 + 1)
    0.6
    """
    ops = shop.arrays
    routes = shop.routes
    if routes.time is None:
        raise InputError(
            "This coefficient needs times, and the shop has none.",
            Call("read_shop(path, time=...)", purpose="to read them"),
            Change("set", "coefficient", ["gupta_seifoddini"], purpose="to do without them"),
        )
    first_routes = routes.time[routes.is_first[routes.route]]
    by_part = sparse.csr_array((first_routes, (ops.part, ops.machine)), ops.incidence.T.shape)
    above = ops.traffic.copy()
    for i, parts in enumerate(ops.incidence.tolil().rows):
        times = by_part[parts].tocoo()  # of machine i's parts, on each machine that they visit
        own = times.data[times.col == i][times.row]
        t = Ratio(np.minimum(times.data, own), np.maximum(times.data, own)).value()
        t[times.data == own] = 1
        above[i] += np.bincount(times.col, ops.quantity[parts][times.row] * t, ops.n_machines)
    alone = ops.shared_quantity.diagonal() - ops.shared_quantity  # on the column's machine only
    return Ratio(above, above + (alone + alone.T)).value()
