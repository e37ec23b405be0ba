"""The course's questions. `lesson5.py` holds those of notebook 5, in its dict `QUESTIONS`."""

import importlib
import re
from itertools import combinations
from typing import Any, TypeVar

import cellkit as ck

from ...messages import Do
from ...wording import series

Question = TypeVar("Question")


def find(key: object, kind: type[Question]) -> Question:
    """The exercise or prediction with this key. Only its own lesson is loaded."""
    name = str(key).strip()
    questions = {}
    if re.match("[1-9]", name):
        questions = importlib.import_module(f".lesson{name[0]}", __name__).QUESTIONS
    keys = [other for other in questions if isinstance(questions[other], kind)]
    if name not in keys:
        choices = [f"your own `{kind.__name__}`", *map(repr, keys)]
        raise ck.InputError(
            f"There is no {kind.__name__.lower()} {name!r:.40}.",
            Do(f"Give {series(choices, 'or')} first."),
        )
    return questions[name]


def shops() -> list["ck.Shop"]:
    """Shops to try a function on: the paper's, one whose parts turn back, and two random ones."""
    routings = {"A": ["Saw", "Mill", "Saw", "Mill"], "B": ["Drill", "Mill"], "C": ["Saw", "Saw"]}
    back = ck.Shop.from_routings(routings, {"A": 30, "B": 7, "C": 12})
    drawn = ck.random_shop(6, 9, 0.4, seed=1), ck.random_shop(11, 16, 0.3, seed=2)
    return [ck.example(), back, *drawn]


def machine_pairs() -> list[Any]:
    """Arguments to try a similarity coefficient on: a shop and two of its machines."""
    return [(shop, i, j) for shop in shops() for i, j in combinations(shop.machines[:3], 2)]


def shops_with_cells() -> list[Any]:
    """Arguments to try a measure on: a shop and the machines of each of its cells."""
    return [
        (shop, list(map(list, ck.form_cells(shop, n_cells).cells)))
        for shop in shops()
        for n_cells in (3, 2)
    ]
