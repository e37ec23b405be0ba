"""Predictions: a result that stays folded until the student has chosen what it will be."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
import numpy as np

from ..arguments import whole_number
from ..display import escape
from ..errors import InputError
from ..messages import Change
from .lessons import find

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("cellkit", "teach"),
    autoescape=jinja2.select_autoescape(),
    trim_blocks=True,
)
TEMPLATES.filters.update(text=escape)

_FIELD = re.compile(r"\{0([.\[:][^{}]*)?\}")  # "{0.moves:,}", but not the cell "{1, 7}"


@dataclass(frozen=True, repr=False)
class Prediction:
    """A choice that a student makes before seeing a result. `predict` shows it.

    Args:
        question: What the student is asked.
        choices: The answers to choose from.
        right: The true choice, or its position counted from 0. It may also be a function that
            finds one of these from the result that is passed to `predict`.
        reason: The explanation. It may quote that result, as in "{0.moves:,} moves".
    """

    question: str
    choices: Sequence[Any]
    right: Any
    reason: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.choices, list | tuple) or len(self.choices) < 2:
            raise InputError("`choices` is not a list of choices.", "List two or more.")
        if not callable(self.right):
            self.true_choice(None)

    def true_choice(self, result: Any) -> Any:
        """The choice that is true for a result.

        Args:
            result: What the notebook has computed.
        """
        right = self.right(result) if callable(self.right) else self.right
        if right in self.choices:
            return right
        position = int(right) if isinstance(right, bool | np.bool_) else right
        why = ", which is the position of the true choice, or give that choice itself"
        return self.choices[whole_number(position, "right", 0, len(self.choices) - 1, why)]


@dataclass(frozen=True, repr=False)
class Ballot:
    """A prediction on show. As plain text it is the question alone."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html


def predict(prediction: Prediction | str, result: Any = None, show: Any = ()) -> Ballot:
    """Ask for a prediction, and keep the result hidden until a choice is made.

    Args:
        prediction: A `Prediction`, or the key of one of the course's, such as "1.b".
        result: What the notebook has computed, if that decides which choice is true.
        show: A plot, a table or a result, or a list of them, to be seen after the choice.
    """
    asked = prediction if isinstance(prediction, Prediction) else find(prediction, Prediction)
    reason = str(asked.reason)
    if result is not None:
        try:
            reason = _FIELD.sub(lambda field: field[0].format(result), reason)
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise InputError(f"The reason cannot quote this result: {error}.") from error
    elif callable(asked.right):
        raise InputError("This prediction is decided by a result.", Change("set", "result"))
    evidence = map(_html, show if isinstance(show, list | tuple) else [show])
    page = TEMPLATES.get_template("prediction.html").render(
        asked=asked, answer=asked.true_choice(result), reason=reason, evidence=evidence
    )
    return Ballot("\n- ".join([f"Predict. {asked.question}", *map(str, asked.choices)]), page)


def _html(thing: Any) -> str:
    axes = thing.flat[0] if isinstance(thing, np.ndarray) else thing
    figure: Any = getattr(axes, "figure", None)
    if not hasattr(figure, "savefig"):
        as_html = getattr(thing, "_repr_html_", None)  # the display protocol of IPython
        return as_html() if as_html else f"<pre>{escape(thing)}</pre>"
    from IPython.core.pylabtools import print_figure
    from matplotlib import pyplot

    pyplot.close(figure)  # or the notebook would show it below the question
    description = html.escape(figure.axes[0].get_title("left") or "A plot of the result")
    picture = print_figure(figure, base64=True)
    return f'<img alt="{description}" src="data:image/png;base64,{picture}">'
