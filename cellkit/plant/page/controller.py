"""The page's state with its history, and the one way in which a control changes it."""

import logging
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import ipywidgets as ui
from IPython import get_ipython

from ...compare.optimal.clock import CancelledError, cancellable
from ...errors import InputError
from ...messages import REPORT, Message, Page
from .controls import Download, render, row, show
from .state import Work

Action = Callable[[], object]

# The label of the control for each argument that the library's messages may name.
LABELS = {
    "time_limit": "Seconds for each search",
    "period": "Working time",
    "move_time": "Time to move a lot",
    "move_cost": "Cost of moving one piece",
    "overwrite": "Replace the file",
}
READER = Page(LABELS, {"overwrite": {True: "yes"}})

_MOST_UNDONE = 100  # changes


class State(NamedTuple):
    """All that the page shows.

    Attributes:
        work: The work so far, or None before a reading is confirmed.
        confirmed: The reading of the file that the work rests on.
        checking: A reading that waits to be confirmed. The work is hidden meanwhile.
    """

    work: Any = None
    confirmed: Any = None
    checking: Any = None


class Controller:
    """Runs the controls' actions in turn, and then has every section draw itself from the state.

    A kernel hears nothing from the browser while it answers a click. So what the browser asks for
    runs on a thread of its own, and the kernel stays free to hear "Cancel". What Python asks for,
    as with `button.click()`, is done before the call returns.

    Attributes:
        state: The present state.
        saved: The work as it was when it was last saved or restored.
        views: What to call after each action.
        bar: What stays in view: the progress, the outcome of the last action, and Undo.
        download: What hands files to the browser.
    """

    def __init__(self) -> None:
        self.state = State()
        self.saved: Work | None = None
        self.views: list[Callable[[], None]] = []
        self.download = Download()
        self._past: list[State] = []
        self._undone: list[State] = []
        self._worker = ThreadPoolExecutor(1, "cellkit-workbench")
        self._turn = threading.Lock()
        self._acting_thread: int | None = None
        self._cancelled = threading.Event()

        self._message = ui.HTML()
        self._doing = ui.HTML()
        self._undo = self.button("Undo", partial(self._step, self._past, self._undone, "undone"))
        self._redo = self.button("Redo", partial(self._step, self._undone, self._past, "redone"))
        cancel = ui.Button(description="Cancel")
        cancel.on_click(lambda _: self._cancelled.set())
        self._progress = row(self._doing, cancel).add_class("cellkit-progress")
        show(self._progress, False)
        self.bar = ui.VBox([self._progress, row(self._message, self._undo, self._redo)])
        self.bar.add_class("cellkit-status")

    @property
    def work(self) -> Work:
        """The work. A section that needs it is hidden until there is some."""
        return self.state.work

    @property
    def shown(self) -> Work | None:
        """The work, unless there is none or a reading is being checked."""
        return None if self.state.checking else self.state.work

    # What an action can do

    def change(self, work: Work | None = None, **readings: Any) -> None:
        """Go on with other work or another reading, in a step that can be undone."""
        if self._cancelled.is_set():
            raise CancelledError
        work = work or self.work
        if work and work.news:
            self.say(*work.news)
            work = replace(work, news=())
        state = self.state._replace(work=work, **readings)
        if state == self.state:
            return
        past = [*self._past, self.state]
        if not state.checking:  # Undo leads back to earlier work, and not through its reading
            past = [each for each in past if not each.checking and each.work not in (None, work)]
        self._past[:] = past[-_MOST_UNDONE:]
        self._undone.clear()
        self.state = state

    def say(self, *sentences: str) -> None:
        """Say what the action has done. This stays in view until the next action."""
        for_anyone = [Message(sentence).worded(REPORT) for sentence in sentences]
        self._message.value += render("status", for_anyone)

    # How a control gets its action

    def button(self, label: str, action: Action, *doing: Any, primary: bool = False) -> ui.Button:
        """A button whose action `act` runs. A second press is ignored until that is done.

        A primary button is the next thing to press.
        """
        control = ui.Button(description=label, button_style="primary" if primary else "")
        is_pressed = threading.Lock()

        def once() -> None:
            try:
                action()
            finally:
                is_pressed.release()

        def press(_: ui.Button) -> None:
            if is_pressed.acquire(blocking=False):
                self.act(once, *doing)

        control.on_click(press)
        return control

    def watch(self, control: Any, action: Callable[[Any], object], *doing: Any) -> None:
        """Run `action` with the new value whenever the user changes a control."""
        control.observe(lambda change: self.act(partial(action, change["new"]), *doing), "value")

    def act(self, action: Action, *doing: Any) -> None:
        """Run an action in its turn. The other arguments are those of `run`."""
        if self._acting_thread == threading.get_ident():
            return  # the page itself has set the control
        if answers_the_browser():
            self._worker.submit(self.run, action, *doing)
        else:
            self.run(action, *doing)

    def run(self, action: Action, doing: str = "Working", audience: Page = READER) -> None:
        """Run an action on this thread, once any other has ended, and then draw the page.

        Args:
            action: What to do.
            doing: What the page says meanwhile.
            audience: The controls by which a refusal words its remedies.
        """
        with self._turn:
            self._acting_thread = threading.get_ident()
            self._message.value = ""
            self._doing.value = render("progress", doing)
            show(self._progress, True)
            self._cancelled.clear()
            with cancellable(self._cancelled):
                self._guarded(action, audience)
            self._undo.disabled = not self._past
            self._redo.disabled = not self._undone
            for view in self.views:
                self._guarded(view, READER)
            show(self._progress, False)
            self._acting_thread = None

    def _guarded(self, action: Action, audience: Page) -> None:
        """Run an action, and show whatever it raises."""
        try:
            action()
        except CancelledError:
            self.say("You cancelled this, and nothing has changed.")
        except InputError as error:
            self._message.value += render("alert", error.message.worded(audience))
        except Exception as error:  # nobody waits for this thread, so the page must say it
            fault = f"cellkit failed at this, which is its own fault: {error!r}"
            self._message.value += render("alert", fault)
            logging.getLogger(__name__).exception(fault)

    def _step(self, source: list[State], target: list[State], outcome: str) -> None:
        if source:
            target.append(self.state)
            self.state = source.pop()
            self.say(f"The change is {outcome}.")


def answers_the_browser() -> bool:
    """Whether the kernel is handling a message from a widget, and another thread may reply."""
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel is None or "google.colab" in sys.modules:  # Colab is not known to allow such replies
        return False
    return kernel.get_parent().get("header", {}).get("msg_type") == "comm_msg"
