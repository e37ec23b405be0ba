"""`check`: tell a student whether an answer is right, and hint at the mistake if it is not."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..errors import InputError
from ..helpers.display import ALERT_COLOR, cell_color, escape
from ..helpers.wording import short
from ..paper import example
from ..shop.shop import Shop
from .answers import same
from .questions import Exercise, find

_COLORS = {"right": cell_color(2), "not yet": ALERT_COLOR, "unanswered": "#888888"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true only if the answer is right."""

    exercise: str
    status: str  # "right", "not yet" or "unanswered"
    hint: str = ""

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return f"Exercise {self.exercise}: {self.status}. {self.hint}".strip()

    def _repr_html_(self) -> str:
        style = f"border-left:5px solid {_COLORS[self.status]};padding:6px 10px"
        headline = f"Exercise {self.exercise}: {self.status}.{' ✓' * bool(self)}"
        return f'<div style="{style}"><b>{headline}</b> {escape(self.hint)}</div>'


def check(exercise: str, answer: Any = ...) -> Verdict:
    """Whether `answer` is right for one of the course's exercises, with a hint if it is not.

    Cells may come in any order, names as numbers or text, and numbers as fractions or rounded.
    A function is tried on several shops. No answer raises an error, however wrong it is.

    >>> check("5.1", 2572)
    Exercise 5.1: not yet. That is Table 5. May a cell hold a single machine?
    """
    task, key = find(exercise, Exercise), str(exercise).strip()
    waiting = Verdict(key, "unanswered", "Put your work in place of the dots, and run this again.")
    if _blank(answer):
        return waiting
    if callable(answer) != bool(task.tries):
        form = "the function itself, with no brackets" if task.tries else "a result, not a function"
        return Verdict(key, "not yet", f"Give {form}.")
    cases, results, where = list(task.tries()) if task.tries else [()], [], ""
    calls = [f"Tried on ({', '.join(map(_shown, case))}): " * bool(case) for case in cases]
    try:
        for case, call in zip(cases, calls, strict=True):
            where = call
            results.append(answer(*case) if task.tries else answer)
        if all(map(_blank, results)):
            ending = "Your function returns nothing so far. End it with return and its result."
            return Verdict(key, "unanswered", ending)
        for result, call, expected in zip(results, calls, _results(task, task.right), strict=True):
            where = call and f"{call}it returns {_shown(result)}. "
            if not same(task.measure(result), expected):
                return Verdict(key, "not yet", where + _hint(task, results))
    except InputError as error:
        return Verdict(key, "not yet", f"{where}{error}")
    except Exception as error:  # whatever the student's code raises
        fault = f"{type(error).__name__}: {short(str(error), 200)}"
        return Verdict(key, "not yet", f"{where}Python stops with {fault}. {task.hint}")
    return Verdict(key, "right", f"It passes all {len(cases)} tries." if task.tries else "")


@cache
def _results(task: Exercise, solve: Callable[..., Any]) -> list[Any]:
    return [task.measure(solve(*case)) for case in (task.tries() if task.tries else [()])]


def _hint(task: Exercise, results: list[Any]) -> str:
    for hint, mistake in task.mistakes.items():
        with suppress(InputError):
            if all(map(same, map(task.measure, results), _results(task, mistake))):
                return hint
    return task.hint


def _blank(answer: Any) -> bool:
    if isinstance(answer, list | tuple | set | dict):
        return any(map(_blank, answer.values() if isinstance(answer, dict) else answer))
    return answer is ... or answer is None or (isinstance(answer, str) and not answer.strip(". "))


def _shown(value: Any) -> str:
    if isinstance(value, Shop):
        size = f"a shop of {len(value.machines)} machines"
        return "the paper's shop" if value == example() else size
    return f"{value:.4g}" if isinstance(value, float) else short(str(value), 60)
