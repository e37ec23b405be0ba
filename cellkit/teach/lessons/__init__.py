"""The course's notebooks, data and questions.

`lesson5.py` holds the questions of notebook 5, in its dict `QUESTIONS`.
"""

import importlib
import os
import re
from itertools import combinations
from pathlib import Path
from typing import TypeVar

import cellkit as ck

from ...arguments import choice
from ...files.writing import write_files
from ...paper import COURSE
from ...wording import series

Question = TypeVar("Question")

_TURNING_BACK = b"""part,quantity,routing
A,30,Saw > Mill > Saw > Mill
B,7,Drill > Mill
C,12,Saw > Saw"""


def data_file(name: str) -> Path:
    """The path of one of the course's data files, from whichever folder a notebook runs in.

    The file is the one that was installed with cellkit. Copy it before you change it.

    Args:
        name: The file's name, such as "synthetic_job_shop.csv".

    >>> data_file("example.csv").is_file()
    True
    """
    files = {path.name: path for path in sorted(COURSE.glob("data/*.*"))}
    return files[choice(name, "The data file's name", files)]


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the course into `folder`. Returns the files written, and those there already."""
    sources = sorted([*COURSE.glob("notebooks/*.ipynb"), *COURSE.glob("data/*.*")])
    files = {str(source.relative_to(COURSE)): source.read_bytes() for source in sources}
    kept = [name for name in files if os.path.lexists(folder / name)]
    written = write_files(folder, {name: files[name] for name in files if name not in kept})
    return written, [folder / name for name in kept]


def find(key: object, kind: type[Question]) -> Question:
    """The exercise or prediction with this key. Only its own lesson is loaded."""
    name = str(key).strip()
    questions = {}
    if re.match("[1-9]", name):
        questions = importlib.import_module(f".lesson{name[0]}", __name__).QUESTIONS
    keys = [other for other in questions if isinstance(questions[other], kind)]
    if name not in keys:
        raise ck.InputError(
            f"There is no {kind.__name__.lower()} {name!r:.40}.",
            f"Give {series(['one of your own', *keys], 'or')}.",
        )
    return questions[name]


def shops() -> list["ck.Shop"]:
    """Shops to try a function on: the paper's, one whose parts turn back, and two random ones."""
    drawn = ck.random_shop(6, 9, 0.4, seed=1), ck.random_shop(11, 16, 0.3, seed=2)
    return [ck.example(), ck.read_shop(_TURNING_BACK), *drawn]


def machine_pairs() -> list:
    """Arguments to try a similarity coefficient on: a shop and two of its machines."""
    return [(shop, i, j) for shop in shops() for i, j in combinations(shop.machines[:3], 2)]


def shops_with_cells() -> list:
    """Arguments to try a measure on: a shop and the machines of each of its cells."""
    return [
        (shop, list(map(list, ck.form_cells(shop, n_cells).cells)))
        for shop in shops()
        for n_cells in (3, 2)
    ]
