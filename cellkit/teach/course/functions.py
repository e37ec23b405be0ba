"""How `check` speaks of a student's function: its arguments, its errors and its gaps."""

import ast
import inspect
import textwrap
import traceback
from collections.abc import Callable
from typing import Any

import pandas as pd

from ...paper import example
from ...shop.shop import Shop
from ...wording import counted, short

_FEW_PARTS = 3  # A shop with no more parts is written out, so that it can be followed by hand.


def shown(value: Any) -> str:
    """An argument or a result, in a few words."""
    if isinstance(value, Shop):
        return _shown_shop(value)
    if isinstance(value, str):
        return repr(short(value, 60))
    if isinstance(value, pd.Series | pd.DataFrame):
        return f"a {type(value).__name__} of {counted(len(value), 'row')}"
    if isinstance(value, float):
        return f"{value:.7g}"
    return short(str(value), 60)


def failure(error: BaseException) -> str:
    """Where a student's function stopped, and why."""
    frames = traceback.extract_tb(error.__traceback__)[1:]  # the first frame is our own
    line = frames[0].line if frames else None
    place = f" at “{short(line, 80)}”" if line else ""
    return f"Python stops{place} with {type(error).__name__}: {short(str(error), 200)}"


def unfilled_line(function: Callable[..., Any]) -> str | None:
    """The first line of a function that still has the `...` of an exercise, if there is one."""
    try:
        source = textwrap.dedent(inspect.getsource(function))
        tree = ast.parse(source)
    except (OSError, TypeError, SyntaxError):  # the source is not to be had
        return None
    gaps = [node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node.value is ...]
    if not gaps:
        return None
    line = source.splitlines()[min(gap.lineno for gap in gaps) - 1]
    return line.partition("  #")[0].strip()


def _shown_shop(shop: Shop) -> str:
    if shop.routings and len(shop.parts) <= _FEW_PARTS:
        work = [
            f"{shop.quantities[part]:g} × {' > '.join(routing)}"
            for part, routing in shop.routings.items()
        ]
        return f"the shop [{'; '.join(work)}]"
    if shop == example():
        return "the paper's shop"
    return f"a shop of {len(shop.machines)} machines"
