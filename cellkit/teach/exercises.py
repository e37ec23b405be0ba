"""Exercises: `check` tells a student whether an answer is right, and hints at their mistake."""

import inspect
import re
import traceback
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import instance
from ..display import ALERT_COLOR, cell_color, escape
from ..errors import InputError
from ..messages import Change
from ..paper import example
from ..shop.shop import Shop
from ..wording import rounded, short
from .answers import as_items, as_numbers, same, with_ranges
from .lessons import find

RIGHT = "right"
NOT_YET = "not yet"
UNANSWERED = "unanswered"
_COLORS = {RIGHT: cell_color(2), NOT_YET: ALERT_COLOR, UNANSWERED: "#888888"}
_FILL_IN = "Put your work in place of the dots, and run this again."
# A line of code with a gap to fill, outside its strings and its comment.
_DOTS = re.compile(r"""(?m)^(?:[^#'"\n]|"[^"\n]*"|'[^'\n]*')*?\.\.\.[^#\n]*""")
_DIGITS = 5  # A rounded answer is told the exact value to this many digits.
_FEW_PARTS = 3  # A shop with no more parts is written out, so that it can be followed by hand.


def _as_given(answer: Any) -> Any:
    """The default `measure`, by which answers are compared as they are.

    Args:
        answer: A student's answer, or the right one.
    """
    return answer


@dataclass(frozen=True, eq=False, repr=False)
class Exercise:
    """A question for `check`, with its right answer and the usual mistakes.

    Args:
        right: The right answer: a number, a name, True or False, a list for an order, a set, a
            dict, or cells as a design or as lists. Its type says how answers are read. An answer
            that is slow to find may be a function with no arguments, which is called once.
        hint: The reply to a wrong answer that is none of the usual mistakes.
        mistakes: The hint for each usual wrong answer. Write an order or cells as text or as
            tuples, or give a function as for `right`.
        tries: If the student writes a function, the arguments of each call on which it is tried.
            `right` and the mistakes are then functions of the same arguments.
        measure: If many answers are right, a function that gives what they have in common, such
            as a design's moves. It may raise an `InputError`, whose message becomes the hint.

    >>> handling = Exercise(0.375, mistakes={0.25: "Count both directions."})
    >>> check(handling, "3/8"), check(handling, "25%")
    (Your answer: right., Your answer: not yet. Count both directions.)
    """

    right: Any
    hint: str = ""
    mistakes: Mapping[Any, str] = field(default_factory=dict)
    _: KW_ONLY
    tries: Any = ()
    measure: Callable = _as_given

    def __post_init__(self) -> None:
        instance(self.mistakes, "mistakes", Mapping, "Write it as {wrong answer: hint}.")
        instance(self.tries, "tries", Collection, "List the arguments of each call.")
        for hint in self.hint, *self.mistakes.values():
            instance(hint, "A hint", str, "Write `mistakes={wrong answer: hint}`.")
        if _blank(self.right):
            raise InputError("The exercise has no right answer.", Change("set", "right"))

    def cases(self) -> list:
        """The arguments of each try. They are copies, as a student's function may change them."""
        cases = [case if isinstance(case, tuple) else (case,) for case in self.tries]
        return list(map(deepcopy, cases)) or [()]

    def _results(self, answer: Any) -> list:
        if self.tries or callable(answer):
            try:
                return [self.measure(answer(*case)) for case in self.cases()]
            except TypeError as error:
                raise InputError(
                    f"The exercise cannot work out its own answers: {error}.",
                    "Give functions, with `tries` as a list of their arguments.",
                ) from error
        return [self.measure(answer)]

    @cached_property
    def outcomes(self) -> list:
        """What the right answer and then each mistake give on every try, with their hints."""
        answers = [(self.right, ""), *self.mistakes.items()]
        return [(self._results(answer), hint) for answer, hint in answers]


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true only if the answer is right."""

    title: str
    status: str  # "right", "not yet" or "unanswered"
    hint: str = ""

    def __bool__(self) -> bool:
        return self.status == RIGHT

    def __repr__(self) -> str:
        return f"{self.title}: {self.status}. {self.hint}".strip()

    def _repr_html_(self) -> str:
        style = f"border-left:5px solid {_COLORS[self.status]};padding:6px 10px"
        headline = f"{self.title}: {self.status}.{' ✓' if self else ''}"
        return f'<div style="{style}"><b>{headline}</b> {escape(self.hint)}</div>'


def check(exercise: Exercise | str, answer: Any = ...) -> Verdict:
    """Whether `answer` is right, with a hint if it is not. No answer raises an error.

    Args:
        exercise: An `Exercise`, or the number of one of the course's, such as "1.2".
        answer: A value, or text as you would write it on paper: "(22+395+27)/4000", "64 of 101"
            or "cell 1: 1, 7; cell 2: 4, 6". Cells may come in any order, and a number may be
            rounded. If the exercise asks for a function, it is tried on several inputs.

    >>> check("5.1", 2572)
    Exercise 5.1: not yet. That is Table 5. May a cell hold a single machine?
    """
    title = "Your answer"
    if not isinstance(exercise, Exercise):
        title = f"Exercise {str(exercise).strip()}"
        exercise = find(exercise, Exercise)
    verdict = _verdict(title, exercise, answer)
    if isinstance(answer, str) and not verdict:  # "1-3" may mean 1 and 3, or 1 to 3
        ranged = _verdict(title, exercise, with_ranges(answer))
        if ranged or ranged.hint in exercise.mistakes.values():
            return ranged
    return verdict


def _verdict(title: str, task: Exercise, answer: Any) -> Verdict:
    if _blank(answer):
        return Verdict(title, UNANSWERED, _FILL_IN)
    if callable(answer) != bool(task.tries):
        wanted = "the function, with no brackets" if task.tries else "a result, not a function"
        return Verdict(title, NOT_YET, f"Give {wanted}.")
    expected, _ = task.outcomes[0]  # An error in the exercise itself is not the student's.
    judge = _judge_function if task.tries else _judge_value
    try:
        status, hint = judge(task, answer, expected)
    except InputError as error:
        status, hint = NOT_YET, str(error)
    except Exception:  # an answer can be any object at all
        status, hint = NOT_YET, f"That answer has a form that does not fit. {task.hint}"
    with suppress(OSError, TypeError):  # it is no function, or its source is not to be had
        if status != RIGHT and (gap := _DOTS.search(inspect.getsource(answer))):
            return Verdict(title, UNANSWERED, f"Replace the dots in “{gap[0].strip()}”.")
    return Verdict(title, status, hint)


def _judge_value(task: Exercise, answer: Any, expected: list) -> tuple[str, str]:
    answer = task.measure(as_items(answer) if isinstance(answer, Iterator) else answer)
    (exact,) = expected
    mistake = _mistake(task, [answer])
    if not same(answer, exact):
        return NOT_YET, mistake or task.hint
    if not isinstance(exact, float) or np.isclose(as_numbers(answer), exact).any():
        return RIGHT, ""
    if task.mistakes.keys() & as_numbers(answer):
        return NOT_YET, mistake
    doubt = mistake and f" A usual mistake rounds to the same answer. If yours differs: {mistake}"
    return RIGHT, f"With more digits, it is {rounded(exact, _DIGITS)}.{doubt}"


def _judge_function(task: Exercise, function: Any, expected: list) -> tuple[str, str]:
    tried = [f"Tried on ({', '.join(map(_shown, case))}):" for case in task.cases()]
    results = []
    for opening, case in zip(tried, task.cases(), strict=True):
        try:
            results.append(function(*case))
        except (Exception, SystemExit) as error:
            if re.search(r"(?i)ellipsis|'\.\.\.'", str(error)):  # how Python names the dots
                return UNANSWERED, _FILL_IN
            return NOT_YET, f"{opening} {_failure(error)}"
    if all(map(_blank, results)):
        return UNANSWERED, "Your function returns nothing so far. End it with return and a result."
    results = list(map(task.measure, results))
    hint = _mistake(task, results) or task.hint
    if len(results) > 1 and len(set(map(repr, results))) == 1:
        hint = f"It returns that on every try: does it use its own arguments? {hint}"
    for opening, result, wanted in zip(tried, results, expected, strict=True):
        if not _agree([result], [wanted]):
            return NOT_YET, f"{opening} it returns {_shown(result)}. {hint}"
    return RIGHT, "It is right on every try."


def _mistake(task: Exercise, results: list) -> str:
    """The hint for the first usual mistake that gives the same results."""
    return next((hint for mistaken, hint in task.outcomes[1:] if _agree(results, mistaken)), "")


def _agree(results: list, expected: list) -> bool:
    with suppress(InputError):
        return all(map(same, results, expected))
    return False


def _blank(answer: Any, depth: int = 3) -> bool:
    """Whether an answer is empty, or still has the dots of the exercise in it."""
    if isinstance(answer, str):
        return not answer.strip(". ")
    if isinstance(answer, dict):
        answer = list(answer.values())
    if depth and isinstance(answer, list | tuple | set):
        return any(_blank(item, depth - 1) for item in answer)
    return answer is ... or answer is None


def _failure(error: BaseException) -> str:
    """Where a student's function stopped, and why."""
    frames = traceback.extract_tb(error.__traceback__)[1:2]  # the first frame is our own
    place = "".join(f" at “{frame.line:.80}”" for frame in frames if frame.line)
    return f"Python stops{place} with {type(error).__name__}: {error!s:.200}"


def _shown(value: Any) -> str:
    """An argument or a result, in a few words."""
    if isinstance(value, pd.Series | pd.DataFrame):
        return "a table"
    if not isinstance(value, Shop):
        return short(str(value), 60)
    if value.routings and len(value.parts) <= _FEW_PARTS:
        work = [
            f"{value.quantities[part]:g} × {' > '.join(routing)}"
            for part, routing in value.routings.items()
        ]
        return f"the shop [{'; '.join(work)}]"
    return "the paper's shop" if value == example() else f"a shop of {len(value.machines)} machines"
