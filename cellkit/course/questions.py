"""How a lesson declares its exercises and predictions, and how they are found."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ..analysis.random_shops import random_shop
from ..errors import InputError
from ..helpers.wording import listing
from ..paper import example
from ..shop.shop import Shop

Question = TypeVar("Question")


@dataclass(frozen=True, eq=False)
class Exercise:
    """A question whose answer is computed when a student first asks."""

    right: Callable[..., Any]  # the type of its result says how answers are read: see `same`
    hint: str  # for a wrong answer that is none of the mistakes
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)  # by their hints
    # If the answer is a function: the arguments to try. `right` and `mistakes` take them too.
    tries: Callable[[], Iterable[tuple[Any, ...]]] | None = None
    # If many answers are right: what they have in common, such as a design's moves.
    measure: Callable[[Any], Any] = lambda answer: answer


@dataclass(frozen=True)
class Prediction:
    """A choice to make before seeing a result that the notebook computes."""

    question: str
    choices: Sequence[str]
    right: Callable[[Any], Any]  # from the result to the position of the true choice
    why: str  # formatted with the result, as in "{0.moves:,} moves"


def shops() -> list[Shop]:
    """Shops to try a function on: the paper's, one whose parts turn back, and two random ones."""
    routings = {"A": ["Saw", "Mill", "Saw", "Mill"], "B": ["Drill", "Mill"], "C": ["Saw", "Saw"]}
    back = Shop.from_routings(routings, {"A": 30, "B": 7, "C": 12})
    return [example(), back, random_shop(6, 9, 0.4, seed=1), random_shop(11, 16, 0.3, seed=2)]


def lessons() -> dict[str, Any]:
    """The `QUESTIONS` of every `lesson<number>.py` beside this file."""
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    found = [importlib.import_module(f"{__package__}.{n}") for n in names if n.startswith("lesson")]
    return {key: question for lesson in found for key, question in lesson.QUESTIONS.items()}


def find(key: object, kind: type[Question]) -> Question:
    """The exercise or prediction with this key."""
    known = {name: q for name, q in lessons().items() if isinstance(q, kind)}
    if (name := str(key).strip()) not in known:
        near = [other for other in known if other[0] == name[:1]] or list(known)
        raise InputError(
            f"There is no {kind.__name__.lower()} {name!r:.40}. "
            f"Give its number first: one of {listing(near, quote=True)}."
        )
    return known[name]
