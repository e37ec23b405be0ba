"""Accounting for every row of a file: each is used, or is counted under a stated reason."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...shop.operations import Ints
from ...wording import counted

HEADER = "of the header"
ABOVE = "above the table"
OUTSIDE = "outside the table"
_MOST_RANGES_SHOWN = 5


@dataclass
class Ledger:
    """The rows that are left out. Rows are numbered as a spreadsheet numbers them."""

    left_out: dict[str, Ints] = field(default_factory=dict)

    def record(self, rows: Ints, reason: str) -> None:
        """Count these rows under a reason, unless they are already counted under another."""
        new = np.setdiff1d(np.atleast_1d(rows), self._all_left_out())
        if len(new):
            self.left_out[reason] = np.union1d(self.left_out.get(reason, new), new)

    def close(self, filled: Ints, table: Ints) -> Ints:
        """Count every row that is not yet explained by where it stands, and give the used rows.

        Args:
            filled: All the rows of the sheet that are not empty.
            table: The rows that were handed to a layout's reader, which may have left some out.
        """
        is_used = np.zeros(filled.max() + 1, dtype=bool)
        is_used[table] = True
        is_used[self._all_left_out()] = False
        rest = filled[~is_used[filled]]
        self.record(rest[rest < table.min()], ABOVE)
        self.record(rest, OUTSIDE)
        return np.flatnonzero(is_used)

    def note(self, n_used: int) -> str:
        """A sentence that accounts for the rows, or "" if only the header is left out."""
        reasons = [
            f"{counted(len(rows), 'row')} {reason} ({row_ranges(rows)})"
            for reason, rows in self.left_out.items()
            if reason != HEADER
        ]
        if not reasons:
            return ""
        return f"The shop is read from {counted(n_used, 'row')}. Left out: {'; '.join(reasons)}."

    def _all_left_out(self) -> Ints:
        return np.concatenate([np.zeros(0, dtype=np.int64), *self.left_out.values()])


def row_ranges(rows: Iterable[int]) -> str:
    """Rising row numbers in few words.

    >>> row_ranges([1, 2, 3, 7]), row_ranges([4])
    ('rows 1 to 3, 7', 'row 4')
    """
    numbers = np.fromiter(rows, dtype=np.int64)
    breaks = np.flatnonzero(np.diff(numbers) > 1)
    firsts = np.append(numbers[0], numbers[breaks + 1])[:_MOST_RANGES_SHOWN]
    lasts = np.append(numbers[breaks], numbers[-1])[:_MOST_RANGES_SHOWN]
    ranges = [
        str(first) if first == last else f"{first} to {last}"
        for first, last in zip(firsts, lasts, strict=True)
    ]
    noun = "row" if len(numbers) == 1 else "rows"
    more = " and others" if len(breaks) >= _MOST_RANGES_SHOWN else ""
    return f"{noun} {', '.join(ranges)}{more}"
