"""Machines, stations and figures as plans and floors write them."""

import pandas as pd

_WHOLE_FROM = 100  # a figure this large has no decimals
_SMALL_SHARE = 0.01  # below this, a percentage gets decimals
_TINY_SHARE = 1e-6  # and below this, it is as good as 0


def rounded(value: float) -> float:
    """A figure for a sentence: a whole number if it is large, and else three digits."""
    return round(value) if abs(value) >= _WHOLE_FROM else float(f"{value:.3g}")


def machine_named(name: str) -> str:
    """A machine type in a sentence, where a bare number would read as a count."""
    return f"machine {name}" if name[:1].isdigit() else name


def station_named(name: str, cell: int) -> str:
    """A station in a sentence."""
    if cell == 0:
        return f"{machine_named(name)} (shared)"
    return f"{machine_named(name)} in cell {cell}"


def percent(share: float) -> str:
    """A share in whole percent, or with decimals if it is small but not 0."""
    return f"{100 * share:.2g}%" if _TINY_SHARE <= share < _SMALL_SHARE else f"{share:.0%}"


def with_count(name: str, count: int) -> str:
    """A label like "Saw" or "Saw (2 machines)"."""
    return f"{name} ({count} machines)" if count > 1 else name


def some_of(name: str, count: int) -> str:
    """A purchase in a list, like "Saw" or "2 of machine 9"."""
    return f"{count} of {machine_named(name)}" if count > 1 else machine_named(name)


def places(counts: pd.Series) -> str:
    """Where a type's machines stand, like "2 in cell 1 and 1 in cell 3"."""
    *others, last = (f"{count} in cell {cell}" for cell, count in counts.items() if count)
    return f"{', '.join(others)} and {last}" if others else last
