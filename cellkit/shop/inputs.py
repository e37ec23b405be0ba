"""What users give to make a shop, checked and turned into arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.arguments import is_number
from ..helpers.wording import listing
from .names import as_name, positions, refuse_repeats, selected
from .operations import Floats

MAX_MACHINES = 5_000  # each machines × machines table then takes 200 MB
MAX_OPERATIONS = 10_000_000
MAX_QUANTITY = 1e100  # far from where sums of floats overflow


def items_of(mapping: Any, place: str, example: str) -> tuple[list[str], list[Any]]:
    if not isinstance(mapping, Mapping | pd.Series):
        raise InputError(f"{place} is a {type(mapping).__name__}. Give a dict like {example}.")
    items = list(mapping.items())
    parts = [as_name(part, place) for part, _ in items]
    refuse_repeats(parts, "part", place)
    return parts, [value for _, value in items]


def quantities_of(quantities: Any, parts: Sequence[str]) -> Floats | None:
    """The quantity of each of `parts`, from a mapping that must hold exactly those."""
    if quantities is None:
        return None
    names, values = items_of(quantities, "quantities", "{'P1': 22}")
    for name, value in zip(names, values, strict=True):
        if not is_number(value):
            raise bad_quantity(name, repr(value))
    amounts = np.full(len(parts), np.nan)
    amounts[positions(names, parts, "part", "quantities")] = values
    if missing := selected(parts, np.isnan(amounts)):
        raise InputError(
            f"quantities has no entry for part {listing(missing, quote=True)}. "
            "Give every part a quantity, or leave quantities out to count each as 1."
        )
    return amounts


def bad_quantity(part: str, shown: str) -> InputError:
    return InputError(
        f"The quantity of part {part!r} is {shown}. "
        f"Give a finite number from 0 to {MAX_QUANTITY:g}."
    )
