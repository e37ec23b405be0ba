"""How a lesson declares its exercises and predictions, and how they are found."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any, TypeVar

from ...compare.random_shops import random_shop
from ...errors import InputError
from ...messages import Do
from ...method.formation import form_cells
from ...paper import example
from ...shop.shop import Shop
from ...wording import listing

Question = TypeVar("Question")


@dataclass(frozen=True, eq=False)
class Exercise:
    """A question whose answer is computed when a student first asks.

    Args:
        right: Computes the answer. The type of its result says how answers are read: see `same`.
        hint: The reply to a wrong answer that is none of the usual mistakes.
        mistakes: For the hint to each usual mistake, a function that makes that mistake.
        tries: If the answer is a function, this gives the arguments to try it on. `right` and
            the mistakes then take those arguments too.
        measure: If many answers are right, what they have in common, such as a design's moves.
        also_right: For a remark on another answer that is accepted, a function that gives it.
    """

    right: Callable[..., Any]
    hint: str
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    tries: Callable[[], Iterable[tuple[Any, ...]]] | None = None
    measure: Callable[[Any], Any] = lambda answer: answer
    also_right: Mapping[str, Callable[..., Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Prediction:
    """A choice to make before seeing a result that the notebook computes.

    Args:
        question: What the student is asked.
        choices: The answers to choose from.
        right: A function from the result to the position of the true choice.
        why: The explanation. It is formatted with the result, as in "{0.moves:,} moves".
    """

    question: str
    choices: Sequence[str]
    right: Callable[[Any], Any]
    why: str


def shops() -> list[Shop]:
    """Shops to try a function on: the paper's, one whose parts turn back, and two random ones."""
    routings = {"A": ["Saw", "Mill", "Saw", "Mill"], "B": ["Drill", "Mill"], "C": ["Saw", "Saw"]}
    back = Shop.from_routings(routings, {"A": 30, "B": 7, "C": 12})
    return [example(), back, random_shop(6, 9, 0.4, seed=1), random_shop(11, 16, 0.3, seed=2)]


def machine_pairs() -> list[tuple[Shop, str, str]]:
    """Arguments to try a similarity coefficient on: a shop and two of its machines."""
    return [(shop, i, j) for shop in shops() for i, j in combinations(shop.machines[:3], 2)]


def shops_with_cells() -> list[tuple[Shop, list[list[str]]]]:
    """Arguments to try a measure on: a shop and the machines of each of its cells."""
    cases = []
    for shop in shops():
        for n_cells in 3, 2:
            cells = [list(cell) for cell in form_cells(shop, n_cells).cells]
            cases.append((shop, cells))
    return cases


def lessons() -> dict[str, Any]:
    """The questions that today's notebooks ask, by key."""
    return _declared("QUESTIONS")


def retired() -> dict[str, Any]:
    """The questions that only earlier notebooks ask. Students still have copies of those."""
    return _declared("RETIRED")


def _declared(name: str) -> dict[str, Any]:
    """The dictionaries of this name in every `lesson<number>.py` beside this file, as one."""
    questions: dict[str, Any] = {}
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name.startswith("lesson"):
            lesson = importlib.import_module(f"{__package__}.{module.name}")
            questions.update(getattr(lesson, name, {}))
    return questions


def find(key: object, kind: type[Question]) -> Question:
    """The exercise or prediction with this key."""
    name = str(key).strip()
    question = (retired() | lessons()).get(name)
    if isinstance(question, kind):
        return question
    keys = sorted(other for other, asked in lessons().items() if isinstance(asked, kind))
    same_lesson = [other for other in keys if other[0] == name[:1]]
    raise InputError(
        f"There is no {kind.__name__.lower()} {name!r:.40}.",
        Do(f"Give its number first: one of {listing(same_lesson or keys, quote=True)}."),
    )
