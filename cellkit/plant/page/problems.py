"""The problems with a file, each with a button for the remedies that need only a click."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as ui

from ...errors import InputError
from ...messages import Change, Page
from .controls import button, notice, row
from .step import Problem, Step

_MOST_BUTTONS = 4  # for one problem


class Problems(ui.VBox):
    """A list of problems.

    Args:
        step: The section that runs the buttons' actions.
        choose: The action that gives an argument a value.
    """

    def __init__(self, step: Step, choose: Callable[[str, Any], None]) -> None:
        super().__init__()
        self.buttons: list[ui.Button] = []
        self._step = step
        self._choose = choose

    def draw(self, problems: Sequence[Problem], audience: Page) -> None:
        """Show these problems in place of the earlier ones."""
        self.buttons = []
        rows = []
        for problem in problems:
            text = problem.message.worded(audience)
            rows.append(ui.HTML(notice(text, isinstance(problem, InputError))))
            remedies = list(_clickable(problem, audience))[:_MOST_BUTTONS]
            buttons = [self._button(remedy, audience) for remedy in remedies]
            rows.append(row(*buttons))
            self.buttons += buttons
        self.children = rows

    def _button(self, remedy: Change, audience: Page) -> ui.Button:
        control = button(audience.sentence(remedy).removesuffix("."))
        self._step.on_click(control, partial(self._choose, remedy.argument, remedy.values[0]))
        return control


def _clickable(problem: Problem, audience: Page) -> Iterator[Change]:
    """One remedy for each value that is offered for a control."""
    for remedy in problem.message.remedies:
        if (
            isinstance(remedy, Change)
            and remedy.verb == "set"
            and remedy.argument in audience.labels
        ):
            yield from (replace(remedy, values=[value], purpose="") for value in remedy.values)
