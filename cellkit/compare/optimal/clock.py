"""The clock of every search: its time limit, its progress bar and a way to cancel it."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ...arguments import number
from ...display import ProgressBar
from ...messages import Change, Message

CUT_SHORT = Message(
    "The time limit cut the work short, so a longer search may find a better result.",
    Change("increase", "time_limit", purpose="to search for longer"),
)
_SEARCH_SHARE = 0.97  # of the time limit; the rest is for building the result
_cancel_event: ContextVar[threading.Event | None] = ContextVar("cancel_event", default=None)


class CancelledError(Exception):
    """The user cancelled the search. See `cancellable`."""


class Clock:
    """Counts down from `seconds`. A search does a fixed amount of work unless the time runs out.

    Attributes:
        ran_out: Whether any work was given up for lack of time, here or in a `portion`.
    """

    def __init__(self, seconds: float, bar: ProgressBar | None = None) -> None:
        self.start = time.monotonic()
        self.seconds = seconds
        self.bar = bar
        self.ran_out = False
        self._whole: Clock | None = None

    def left(self) -> float:
        """The seconds that remain. This is also where a cancelled search stops."""
        event = _cancel_event.get()
        if event is not None and event.is_set():
            raise CancelledError
        used = min(time.monotonic() - self.start, self.seconds)
        if self._whole is not None:
            self._whole.left()  # only the whole clock moves the bar
        elif self.bar is not None:
            self.bar.reach(used)
        return self.seconds - used

    def expired(self) -> bool:
        """Whether the time is up. A caller that gets True gives up work, which is recorded."""
        if self.left() > 0:
            return False
        self.give_up()
        return True

    def give_up(self) -> None:
        """Record that some work was left undone for lack of time."""
        self.ran_out = True
        if self._whole is not None:
            self._whole.give_up()

    def portion(self, share: float) -> "Clock":
        """A clock for one stage of a search, with this share of the time that is left."""
        stage = Clock(share * self.left())
        stage._whole = self
        return stage

    @property
    def notes(self) -> list[Message]:
        """What the result must say about the time: `CUT_SHORT`, or nothing."""
        return [CUT_SHORT] if self.ran_out else []


@contextmanager
def timed(time_limit: float, label: str, progress: bool) -> Iterator[Clock]:
    """A clock for the argument `time_limit`, with a bar called `label` if `progress` is true."""
    seconds = _SEARCH_SHARE * number(time_limit, "time_limit")
    with ProgressBar(seconds, label, progress) as bar:
        yield Clock(seconds, bar)


@contextmanager
def cancellable(event: threading.Event) -> Iterator[None]:
    """Make searches inside this block raise `CancelledError` once another thread sets `event`."""
    token = _cancel_event.set(event)
    try:
        yield
    finally:
        _cancel_event.reset(token)
