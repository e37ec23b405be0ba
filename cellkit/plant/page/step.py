"""What every section of the page has: actions, their progress and messages, and settings."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets as ui

from ...compare.optimal.clock import CancelledError
from ...display import escape
from ...errors import InputError, InputWarning
from ...messages import Do, Message, Page
from .controls import button, notice, row, show, status
from .desk import LABELS, Desk
from .runner import Action
from .work import Work

Problem = InputError | InputWarning
Change = Callable[[Work], Work]

_PRESSED = "cellkit-pressed"  # dims a button; one that is disabled would lose the keyboard's focus


class Step(ui.VBox):
    """A section of the page. After every action, each section draws itself from the desk.

    Attributes:
        desk: Where the work is.
        message: What went wrong in this section's last action, or is worth checking.
        progress: A row that says what is under way, with a button to cancel a search.
        echo: What the last action has done, since the verdict may be out of sight.
        arguments: The control for each argument that the library's messages may name.
    """

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.add_class("cellkit-step")
        self.desk = desk
        self.message = ui.HTML()
        self.echo = ui.HTML()
        self.arguments: dict[str, Any] = {}
        self.cancel = button("Cancel")
        self.cancel.on_click(lambda _: self._cancel())
        self._doing = ui.HTML(layout={"flex": "1"})
        self.progress = row(self._doing, self.cancel)
        show(self.progress, False)
        self._settings: dict[str, Any] = {}
        self._pressed: set[ui.Button] = set()
        self._outcome = ""
        self._said_of: Work | None = None
        desk.views.append(self.refresh)

    @property
    def work(self) -> Work:
        """The work. A section that needs it is hidden until there is some."""
        if self.desk.work is None:
            raise InputError("There is no shop yet.", Do("Open a file of routings first."))
        return self.desk.work

    def refresh(self) -> None:
        """Show the work as it now is, or hide the section if it has nothing to show."""
        work = self.desk.work
        if work is not self._said_of:
            self.message.value = ""
            self.echo.value = ""
        applies = work is not None and self.applies_to(work)
        show(self, applies and not self.desk.is_checking)
        if work is None or not applies:
            return
        for name, control in self._settings.items():
            value = getattr(work.values, name)
            if value is not None:
                control.value = value
        self.draw(work)

    def applies_to(self, work: Work) -> bool:
        """Whether the section has anything to offer for this work."""
        return True

    def draw(self, work: Work) -> None:
        """Fill the section's own views and controls."""

    def act(self, action: Action) -> None:
        """Run an action in its turn, show its problems here, and then draw the page again."""
        if not self.desk.runner.is_acting:
            self.desk.runner.submit(partial(self._guarded, action))

    def act_now(self, action: Action) -> None:
        """Like `act`, but it is always done before this returns."""
        self.desk.runner.run(partial(self._guarded, action))

    def on_click(self, control: ui.Button, action: Action) -> None:
        """Run `action` when the button is pressed. A second press is ignored until it is done."""

        def once() -> None:
            try:
                action()
            finally:
                self._pressed.discard(control)
                control.remove_class(_PRESSED)

        def press(_: ui.Button) -> None:
            if control not in self._pressed:
                self._pressed.add(control)
                control.add_class(_PRESSED)
                self.act(once)

        control.on_click(press)

    def on_change(self, control: Any, action: Callable[[Any], None]) -> None:
        """Run `action` with the new value when the user changes a control."""
        control.observe(lambda change: self.act(partial(action, change["new"])), "value")

    def setting(self, name: str, control: Any, then: Change = lambda work: work) -> Any:
        """Tie a control to one of the `Settings`. `then` renews whatever rests on that setting."""

        def change(value: Any) -> None:
            self.desk.work = then(self.work.with_settings(**{name: value}))

        self._settings[name] = control
        self.on_change(control, change)
        return control

    @contextmanager
    def working(self, doing: str, may_cancel: bool = False) -> Iterator[None]:
        """Say what is under way, with a moving bar."""
        self._doing.value = f'{escape(doing)}…<div role="progressbar"><div></div></div>'
        self.cancel.description = "Cancel"
        show(self.cancel, may_cancel)
        show(self.progress, True)
        try:
            yield
        finally:
            show(self.progress, False)

    def advised(self, work: Work) -> Work:
        """The work with new advice, while this section shows the progress."""
        with self.working("Looking for cells", may_cancel=True):
            work = work.advised()
        self.tell(f"The advice is renewed. {work.advice.headline}")
        return work

    def laid_out(self, work: Work) -> Work:
        """The work with its floor, while this section shows the progress."""
        with self.working("Placing the machines on the floor", may_cancel=True):
            return work.laid_out()

    def tell(self, outcome: str) -> None:
        """Say what the action has done, until the work changes again."""
        self._outcome = outcome

    def audience(self) -> Page:
        """A reader who can use this section's controls."""
        labels = {name: control.description for name, control in self.arguments.items()}
        return Page(LABELS | labels)

    def say(self, problems: list[Problem]) -> None:
        """Show an action's error and warnings, in place of those of the action before."""
        audience = self.audience()
        notices = [
            notice(problem.message.worded(audience), isinstance(problem, InputError))
            for problem in problems
        ]
        self.message.value = "".join(dict.fromkeys(notices))

    def _cancel(self) -> None:
        self.cancel.description = "Cancelling…"
        self.desk.runner.cancel()

    def _act_and_draw(self, action: Action) -> None:
        try:
            action()
        finally:
            self.desk.runner.forget_cancel()
            self.desk.refresh()

    def _guarded(self, action: Action) -> None:
        """Run an action, and show whatever it raises or warns of."""
        problems: list[Problem] = []
        self.say([])
        self._outcome = ""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            try:
                self._act_and_draw(action)
            except InputError as error:
                problems.append(error)
            except CancelledError:
                problems.append(InputWarning("The search was cancelled."))
            except Exception as error:
                problems.append(InputError(_unexpected(error)))
                raise  # so that the log has the traceback
            finally:
                problems += [w.message for w in caught if isinstance(w.message, InputWarning)]
                self._said_of = self.desk.work
                self.say(problems)
                self.echo.value = status(self._outcome) if self._outcome else ""


class Fold(Step):
    """A section that shows only its title and one line about it, until the user opens it."""

    def __init__(self, desk: Desk, title: str, hint: str) -> None:
        super().__init__(desk)
        self.add_class("cellkit-fold")
        self.opener = ui.ToggleButton(description=title, layout={"width": "auto"})
        self.opener.add_class("cellkit-opener")
        self._hint = ui.HTML(escape(hint)).add_class("cellkit-hint")
        self._body = ui.VBox().add_class("cellkit-body")
        self.children = [self.opener, self._hint, self._body]
        show(self._body, False)
        self.opener.observe(lambda change: self._toggle(change["new"]), "value")

    def hold(self, *rows: Any) -> None:
        """Lay out what the fold hides."""
        self._body.children = rows

    def opened(self) -> None:
        """What to do when the user opens the fold."""

    def _toggle(self, is_open: bool) -> None:
        show(self._body, is_open)
        if is_open:
            self.act(self.opened)


def _unexpected(error: Exception) -> Message:
    if isinstance(error, TimeoutError):
        return Message(str(error))
    return Message(
        f"cellkit failed at this, which is its own fault: {type(error).__name__}: {error}"
    )
