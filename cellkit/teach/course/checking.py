"""`check`: tell a student whether an answer is right, and hint at the mistake if it is not."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ...display import ALERT_COLOR, cell_color, escape
from ...errors import InputError
from .answers import as_items, as_numbers, same
from .functions import failure, shown, unfilled_line
from .questions import Exercise, find

RIGHT = "right"
NOT_YET = "not yet"
UNANSWERED = "unanswered"
_COLORS = {RIGHT: cell_color(2), NOT_YET: ALERT_COLOR, UNANSWERED: "#888888"}
_FILL_IN = "Put your work in place of the dots, and run this again."
_DIGITS = 5  # A rounded answer is told the exact value to this many digits.


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true only if the answer is right."""

    exercise: str
    status: str  # "right", "not yet" or "unanswered"
    hint: str = ""

    def __bool__(self) -> bool:
        return self.status == RIGHT

    def __repr__(self) -> str:
        return f"Exercise {self.exercise}: {self.status}. {self.hint}".strip()

    def _repr_html_(self) -> str:
        style = f"border-left:5px solid {_COLORS[self.status]};padding:6px 10px"
        tick = " ✓" if self else ""
        headline = f"Exercise {escape(self.exercise)}: {self.status}.{tick}"
        return f'<div style="{style}"><b>{headline}</b> {escape(self.hint)}</div>'


class _Finding(NamedTuple):
    status: str
    hint: str


def check(exercise: str, answer: Any = ...) -> Verdict:
    """Whether `answer` is right for one of the course's exercises, with a hint if it is not.

    No answer raises an error, however wrong it is.

    Args:
        exercise: The exercise's number, such as "1.2".
        answer: A value, or text as you would write it on paper: "(22+395+27)/4000", "64 of 101"
            or "cell 1: 1, 7; cell 2: 4, 6". Cells may come in any order, and a number may be
            rounded. If the exercise asks for a function, it is tried on several inputs.

    >>> check("5.1", 2572)
    Exercise 5.1: not yet. That is Table 5. May a cell hold a single machine?
    """
    task = find(exercise, Exercise)
    key = str(exercise).strip()
    try:
        return Verdict(key, *_judge(task, answer))
    except InputError as error:
        return Verdict(key, NOT_YET, str(error))
    except Exception:  # an answer can be any object at all
        return Verdict(key, NOT_YET, f"That answer has a form that does not fit. {task.hint}")


def _judge(task: Exercise, answer: Any) -> _Finding:
    if _blank(answer):
        return _Finding(UNANSWERED, _FILL_IN)
    if not task.tries:
        if callable(answer):
            return _Finding(NOT_YET, "Give a result, not a function.")
        return _judge_value(task, answer)
    if not callable(answer):
        return _Finding(NOT_YET, "Give the function itself, with no brackets.")
    finding = _judge_function(task, answer)
    line = unfilled_line(answer)
    if line and finding.status != RIGHT:
        return _Finding(UNANSWERED, f"Replace the dots in “{line}”, and run this again.")
    return finding


def _judge_value(task: Exercise, answer: Any) -> _Finding:
    if isinstance(answer, Iterator):
        answer = as_items(answer)  # so that it can be read more than once
    (expected,) = _results(task, task.right)
    if same(task.measure(answer), expected):
        return _Finding(RIGHT, _more_digits(task, answer, expected))
    remark = _first_match(task, [answer], task.also_right)
    if remark:
        return _Finding(RIGHT, remark)
    return _Finding(NOT_YET, _hint(task, [answer]))


def _judge_function(task: Exercise, function: Callable[..., Any]) -> _Finding:
    cases = _cases(task)
    results = []
    for case in cases:
        try:
            results.append(function(*case))
        except (Exception, SystemExit) as error:
            if "ellipsis" in str(error).lower():  # Python's name for the dots
                return _Finding(UNANSWERED, _FILL_IN)
            return _Finding(NOT_YET, f"{_tried(case)} {failure(error)}")
    if all(map(_blank, results)):
        hint = "Your function returns nothing so far. End it with return and its result."
        return _Finding(UNANSWERED, hint)
    wanted = _results(task, task.right)
    for case, result, expected in zip(_cases(task), results, wanted, strict=True):
        try:
            hint = "" if same(task.measure(result), expected) else _hint(task, results)
        except InputError as error:
            hint = str(error)
        if hint:
            return _Finding(NOT_YET, f"{_tried(case)} it returns {shown(result)}. {hint}")
    return _Finding(RIGHT, f"It passes all {len(cases)} tries.")


def _more_digits(task: Exercise, answer: Any, expected: Any) -> str:
    """For a right answer that was rounded: the digits that tell it apart from a near miss."""
    if not isinstance(expected, float):
        return ""
    digits = f"{expected:,.{_DIGITS}g}" if abs(expected) < 1000 else f"{expected:,.2f}"
    reply = f"With more digits, it is {digits}."
    mistake = _first_match(task, [answer], task.mistakes)
    if mistake:
        return (
            f"{reply} Compare that with your own result, because a usual mistake rounds to the "
            f"same answer. If yours differs: {mistake}"
        )
    closest = min(abs(value - expected) for value in as_numbers(task.measure(answer)))
    return reply if closest > abs(expected) * 10**-_DIGITS else ""


def _hint(task: Exercise, results: list[Any]) -> str:
    mistake = _first_match(task, results, task.mistakes)
    if mistake:
        return mistake
    if len(results) > 1 and len(set(map(repr, results))) == 1:
        return f"It returns that on every try: does it use its own arguments? {task.hint}"
    return task.hint


def _first_match(task: Exercise, results: list[Any], ways: Mapping[str, Any]) -> str | None:
    """The reply for the first of these ways to solve the exercise that gives the same results."""
    for reply, solve in ways.items():
        with suppress(InputError):
            if all(map(same, map(task.measure, results), _results(task, solve))):
                return reply
    return None


def _cases(task: Exercise) -> list[tuple[Any, ...]]:
    """The arguments of each try. They are made afresh, as a student's function may change them."""
    return list(task.tries()) if task.tries else [()]


@cache
def _results(task: Exercise, solve: Callable[..., Any]) -> list[Any]:
    return [task.measure(solve(*case)) for case in _cases(task)]


def _tried(case: tuple[Any, ...]) -> str:
    return f"Tried on ({', '.join(map(shown, case))}):"


def _blank(answer: Any) -> bool:
    """Whether an answer is empty, or still has the dots of the exercise in it."""
    if isinstance(answer, dict):
        return any(map(_blank, answer.values()))
    if isinstance(answer, list | tuple | set):
        return any(map(_blank, answer))
    if isinstance(answer, str):
        return not answer.strip(". ")
    return answer is ... or answer is None
