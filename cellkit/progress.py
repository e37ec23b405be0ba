"""The one progress bar."""

import os
import time
from typing import Any

_DELAY = 2  # seconds


class ProgressBar:
    """A tqdm bar that exists only once a run has taken a while, and clears itself at the end.

    tqdm's own delay would not do: in a notebook it makes widgets even for a bar that never shows.
    """

    def __init__(self, total: float, label: str, show: bool = True) -> None:
        self.total = total
        self.label = label
        self.done = 0.0
        self._show = show and not os.environ.get("TQDM_DISABLE")
        self._start = time.monotonic()
        self._bar: Any = None

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.update(100 - self._bar.n)  # an unfinished one would stay, in red
            self._bar.close()

    def advance(self) -> None:
        """Count one more piece of work as done."""
        self.reach(self.done + 1)

    def reach(self, done: float) -> None:
        """Count this much work as done in all."""
        self.done = done
        if self._bar is None and self._show and time.monotonic() - self._start > _DELAY:
            from tqdm.auto import tqdm  # in a notebook this loads ipywidgets

            layout = "{desc} {percentage:3.0f}%|{bar}|"
            self._bar = tqdm(total=100, desc=self.label, bar_format=layout, leave=False)
        if self._bar is not None:
            self._bar.update(int(100 * done / (self.total or 1)) - self._bar.n)
