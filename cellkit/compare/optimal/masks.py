"""Sets of nodes as the bits of an integer, so that a proof can hold millions of cells."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...shop.operations import Floats

Masks = NDArray[np.int64]  # one bit for each node of a cell
Bits = NDArray[np.uint8]  # cells × nodes, as 0 and 1
MAX_NODES = 63
_WORD = 16  # bits that share one table of sums


def mask_of(selected: np.ndarray) -> int:
    """The mask of the nodes at which `selected` is not zero.

    >>> mask_of(np.array([True, False, True]))
    5
    """
    return sum(1 << node for node in np.flatnonzero(selected).tolist())


def as_bits(masks: Masks, n_nodes: int) -> Bits:
    """A row of zeros and ones for each mask."""
    octets = masks.astype("<i8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=n_nodes, bitorder="little")


def sums(values: Floats) -> Callable[[Masks], Floats]:
    """A function that adds up `values` over the nodes of each mask.

    >>> sums(np.array([1.0, 10, 100]))(np.array([5, 3])).tolist()
    [101.0, 11.0]
    """
    tables = [_subset_sums(values[start : start + _WORD]) for start in range(0, len(values), _WORD)]

    def add_up(masks: Masks) -> Floats:
        words = masks.astype("<i8", copy=False).view("<u2").reshape(-1, 64 // _WORD)
        total = tables[0][words[:, 0]]
        for index in range(1, len(tables)):
            total += tables[index][words[:, index]]
        return total

    return add_up


def _subset_sums(values: Floats) -> Floats:
    """The sum of every subset of `values`, at the position of its mask."""
    known = np.zeros(1)
    for value in values:
        known = np.concatenate([known, known + value])
    return known
