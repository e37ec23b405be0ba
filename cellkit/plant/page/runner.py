"""Running the page's actions one at a time, so that a search can be cancelled."""

import logging
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from IPython import get_ipython

from ...compare.optimal.clock import cancellable

Action = Callable[[], None]


class Runner:
    """Runs actions in turn.

    A kernel hears nothing from the browser while it answers a click. So what the browser asks for
    runs on a thread of its own, and the kernel stays free to hear "Cancel". What Python asks for,
    as with `button.click()`, is done before the call returns.
    """

    def __init__(self) -> None:
        self._worker = ThreadPoolExecutor(1, "cellkit-workbench")
        self._turn = threading.Lock()
        self._cancelled = threading.Event()
        self._acting_thread: int | None = None

    @property
    def is_acting(self) -> bool:
        """Whether the caller is inside an action. A control that changes then is not the user's."""
        return self._acting_thread == threading.get_ident()

    def submit(self, action: Action) -> None:
        """Run an action after those that came before it."""
        if answers_the_browser():
            self._worker.submit(self._run_apart, action)
        else:
            self.run(action)

    def cancel(self) -> None:
        """Make the search that is under way raise `CancelledError`."""
        self._cancelled.set()

    def forget_cancel(self) -> None:
        """Let searches run again. A "Cancel" that came too late must not stop what follows."""
        self._cancelled.clear()

    def run(self, action: Action) -> None:
        """Run an action on this thread, once any other has ended."""
        with self._turn, cancellable(self._cancelled):
            self.forget_cancel()
            self._acting_thread = threading.get_ident()
            try:
                action()
            finally:
                self._acting_thread = None

    def _run_apart(self, action: Action) -> None:
        try:
            self.run(action)
        except Exception:  # nobody waits for this thread, so only the log can have the traceback
            logging.getLogger(__name__).exception("An action of the Workbench failed.")


def answers_the_browser() -> bool:
    """Whether the kernel is handling a message from a widget, and another thread may reply."""
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel is None or "google.colab" in sys.modules:  # Colab is not known to allow such replies
        return False
    return kernel.get_parent().get("header", {}).get("msg_type") == "comm_msg"
