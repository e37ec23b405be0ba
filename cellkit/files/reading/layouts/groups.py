"""Array helpers for rows that belong to groups, such as the rows of one part."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....shop.operations import Floats, Ints
from ..table import Table


class Sorted(NamedTuple):
    """Rows in the order of their groups, and within a group in the order of a key."""

    rows: Ints
    tied: Ints  # the places in `rows` where the next row has the same group and key


def by_key(group: Ints, keys: Floats | Ints) -> Sorted:
    """Sort rows by group and key. Rows that tie keep the order of the file."""
    rank = pd.factorize(keys, sort=True)[0]
    combined = group * (rank.max(initial=0) + 1) + rank
    rows = np.argsort(combined, kind="stable")
    return Sorted(rows, np.flatnonzero(np.diff(combined[rows]) == 0))


def in_file_order(group: Ints) -> Sorted:
    """Sort rows by group alone."""
    return Sorted(np.argsort(group, kind="stable"), group[:0])


def changes(group: Ints, keys: Floats | Ints) -> Floats:
    """How the key changes from each row to the next row of its group, in the file's order."""
    rows = in_file_order(group).rows
    rows = rows[~np.isnan(keys[rows])]
    return np.diff(keys[rows])[np.diff(group[rows]) == 0].astype(float)


def from_above(index: Ints, group: Ints | None = None) -> Ints:
    """`index` with each −1 replaced by what stands above it, within a run of one group.

    >>> from_above(np.array([4, -1, 7, -1])).tolist()
    [4, 4, 7, 7]
    """
    stays = index >= 0
    if stays.all():
        return index
    if group is not None:
        stays |= np.diff(group, prepend=-1) != 0
    return index[np.maximum.accumulate(np.where(stays, np.arange(len(index)), 0))]


def varies(table: Table, column: int, part: Ints) -> bool:
    """Whether any part has two values in a column."""
    one = np.zeros(part.max() + 1, dtype=np.intp)
    one[part] = table.codes[:, column]
    return bool((one[part] != table.codes[:, column]).any())


def pair_codes(first: Ints, second: Ints) -> Ints:
    """A number from 0 for each distinct pair of two codes, in the order of first appearance."""
    low = second.min(initial=0)
    return pd.factorize(first * (second.max(initial=0) - low + 1) + second - low)[0]


def has_holes(filled: np.ndarray) -> bool:
    """Whether any row has a filled cell after an empty one."""
    return bool((filled[:, 1:] & ~filled[:, :-1]).any())
