"""Whether what was read makes sense as a shop."""

import unicodedata

import pandas as pd

from ..errors import warn
from ..helpers.wording import listing

_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"}


def warn_of_odd_names(names: list[str], kind: str, source: str) -> None:
    for name in _EXCEL_ERRORS.intersection(names):
        warn(f"{source}: {kind} {name!r} looks like an Excel error. Mend it, unless it is a name.")
    folded = unicodedata.normalize("NFKC", "\0".join(names)).casefold()
    plain = "".join(folded.split()).replace(".\0", "\0").removesuffix(".").split("\0")
    if len(set(plain)) < len(names):
        groups = pd.Series(names).groupby(plain).agg(list)
        alike = [" and ".join(map(repr, group)) for group in groups if len(group) > 1]
        warn(
            f"{source}: {kind} names {listing(alike, 3)} differ only in case or form, and are "
            f"kept apart. If they are one {kind}, spell them alike."
        )
