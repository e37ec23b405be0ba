"""`check`: tell a student whether an answer is right, and hint at the mistake if it is not."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from ..errors import InputError
from ..helpers.display import ALERT_COLOR, cell_color, escape
from ..helpers.wording import counted, short
from ..paper import example
from ..shop.shop import Shop
from .answers import as_items, same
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
    try:
        return Verdict(key, *_judge(task, answer))
    except InputError as error:
        return Verdict(key, "not yet", str(error))
    except Exception:  # an answer can be any object at all
        return Verdict(key, "not yet", f"That answer has a form that does not fit. {task.hint}")


def _judge(task: Exercise, answer: Any) -> tuple[str, str]:
    if _blank(answer):
        return "unanswered", "Put your work in place of the dots, and run this again."
    if callable(answer) != bool(task.tries):
        form = "the function itself, with no brackets" if task.tries else "a result, not a function"
        return "not yet", f"Give {form}."
    if not task.tries:
        answer = as_items(answer) if isinstance(answer, Iterator) else answer  # to read it twice
        right = same(task.measure(answer), *_results(task, task.right))
        return ("right", "") if right else ("not yet", _hint(task, [answer]))
    calls, results = [], []
    for case in task.tries():
        calls.append(f"Tried on ({', '.join(map(_shown, case))}):")
        try:
            results.append(answer(*case))
        except (Exception, SystemExit) as error:
            lines = [frame.line for frame in traceback.extract_tb(error.__traceback__)[1:2]]
            place = "".join(f" at “{short(line, 80)}”" for line in lines if line)
            fault = f"{type(error).__name__}: {short(str(error), 200)}"
            return "not yet", f"{calls[-1]} Python stops{place} with {fault}"
    if all(map(_blank, results)):
        ending = "Your function returns nothing so far. End it with return and its result."
        return "unanswered", ending
    for call, result, expected in zip(calls, results, _results(task, task.right), strict=True):
        where = f"{call} it returns {_shown(result)}."
        try:
            if not same(task.measure(result), expected):
                return "not yet", f"{where} {_hint(task, results)}"
        except InputError as error:
            return "not yet", f"{where} {error}"
    return "right", f"It passes all {len(calls)} tries."


@cache
def _results(task: Exercise, solve: Callable[..., Any]) -> list[Any]:
    return [task.measure(solve(*case)) for case in (task.tries() if task.tries else [()])]


def _hint(task: Exercise, results: list[Any]) -> str:
    for hint, mistake in task.mistakes.items():
        with suppress(InputError):
            if all(map(same, map(task.measure, results), _results(task, mistake))):
                return hint
    if len(results) > 1 and len(set(map(repr, results))) == 1:
        return f"It returns that on every try: does it use its own arguments? {task.hint}"
    return task.hint


def _blank(answer: Any) -> bool:
    if isinstance(answer, list | tuple | set | dict):
        return any(map(_blank, answer.values() if isinstance(answer, dict) else answer))
    return answer is ... or answer is None or (isinstance(answer, str) and not answer.strip(". "))


def _shown(value: Any) -> str:
    if isinstance(value, Shop):
        if value.routings and len(value.parts) <= 3:  # small enough to follow by hand
            work = (f"{value.quantities[p]:g} × {' → '.join(r)}" for p, r in value.routings.items())
            return f"the shop [{'; '.join(work)}]"
        size = f"a shop of {len(value.machines)} machines"
        return "the paper's shop" if value == example() else size
    if isinstance(value, str):
        return repr(short(value, 60))
    if isinstance(value, pd.Series | pd.DataFrame):
        return f"a {type(value).__name__} of {counted(len(value), 'row')}"
    return f"{value:.7g}" if isinstance(value, float) else short(str(value), 60)
