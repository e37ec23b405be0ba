"""A time limit that also drives the progress bar."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..helpers.arguments import number
from ..helpers.progress import ProgressBar

CUT_SHORT = "The time limit cut the work short."


class Clock:
    """Counts down from `seconds`. The searches do a fixed amount of work unless it runs out."""

    def __init__(self, seconds: float, bar: ProgressBar | None = None) -> None:
        self.start, self.seconds, self.bar = time.monotonic(), seconds, bar
        self.ran_out = False

    def left(self) -> float:
        """The seconds that remain."""
        used = min(time.monotonic() - self.start, self.seconds)
        if self.bar is not None:
            self.bar.reach(used)
        return self.seconds - used

    def expired(self) -> bool:
        """Whether the time is up. A caller that gets True gives up work: see `ran_out`."""
        self.ran_out = self.left() <= 0
        return self.ran_out


@contextmanager
def timed(time_limit: float, label: str, progress: bool) -> Iterator[Clock]:
    """A clock for the argument `time_limit`, with its bar."""
    seconds = 0.97 * number(time_limit, "time_limit")  # the rest is for finishing up
    with ProgressBar(seconds, label, progress) as bar:
        yield Clock(seconds, bar)
