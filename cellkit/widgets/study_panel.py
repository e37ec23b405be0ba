"""The comparison study with other settings."""

import math
import re

import ipywidgets as ui

from ..arguments import Record
from ..compare.optimal import minimize_exceptions
from ..compare.study import Contender, Study, run_study
from ..display import html_table
from ..errors import InputError
from ..method.design import Design
from ..method.formation import HIERARCHIES, METHODS
from ..method.similarities import COEFFICIENTS
from ..shop.shop import Shop
from .panel import Panel, button, labelled, working

# These take part in every study, so they are not offered as rivals.
_ALWAYS = ("lcc", "weighted", "gupta_seifoddini")

_BETWEEN = r",?(?:[\s;]+|$)"  # what stands between two weights for certain
_SEARCH_SECONDS = 0.1  # for each case of `minimize_exceptions`


def _fewest_exceptions(shop: Shop, n_cells: int) -> Design:
    max_size = math.ceil(len(shop.machines) / n_cells) + 1
    return minimize_exceptions(shop, n_cells, max_size, _SEARCH_SECONDS, min_size=1, progress=False)


_RIVALS: Record = {name: name for name in COEFFICIENTS + METHODS if name not in _ALWAYS}
_RIVALS["minimize_exceptions"] = Contender(method=_fewest_exceptions)
_MEASURES = ("moves", "volume_efficacy", "grouping_efficacy")
_ABOUT = (
    "Tick any rivals that should take part. A coefficient clusters by LCC, and a linkage or a sort "
    "uses the weighted coefficient with the weights above. The last two need some seconds for each "
    "repetition. minimize_exceptions searches only briefly in each case, so its result "
    "can vary. Its cells may hold at most one machine more than an even share."
)


class StudyPanel(Panel):
    """Runs the comparison study again, with other settings and with other methods as rivals.

    Attributes:
        study: The latest result, or None before the first run.
    """

    def __init__(self) -> None:
        super().__init__()
        self.study: Study | None = None
        self.seed = ui.IntText(1, **labelled("Seed", 150))
        self.density = ui.FloatSlider(
            0.2, min=0.05, max=0.95, step=0.05, **labelled("Density", 300)
        )
        self.weights = ui.Text("0.1, 0.5, 0.9", **labelled("Weights", 220))
        self.measure = ui.Dropdown(options=_MEASURES, **labelled("Judge by", 220))
        self.repetitions = ui.BoundedIntText(5, min=1, max=200, **labelled("Repetitions", 150))
        self.rivals = {name: ui.Checkbox(indent=False, **labelled(name, 175)) for name in _RIVALS}
        self.run = button("Run the study", button_style="primary")
        self._view = ui.HTML()
        self._watch(self._rerun, self.run)
        self._show(
            [self.seed, self.density, self.weights, self.measure],
            ui.HTML(_ABOUT),
            [*self.rivals.values()],
            [self.repetitions, self.run],
            self.message,
            self._view,
        )

    def _rerun(self) -> None:
        weights = _read_weights(self.weights.value)
        rivals = {name: _RIVALS[name] for name, box in self.rivals.items() if box.value}
        for name in rivals.keys() & HIERARCHIES:
            rivals[name] = Contender(method=name, weights=weights)
        with working(self.run):
            self.study = run_study(
                self.repetitions.value,
                round(self.density.value, 6),  # the slider's steps add up with a rounding error
                self.seed.value,
                weights,
                contenders=rivals,
                progress=False,
                measure=self.measure.value,
            )
        self._view.value = self.study.outline().html() + _sizes_html(self.study)


def _read_weights(text: str) -> list[float]:
    """Weights as typed. In a word that has no point, such as 0,1, the comma is a decimal comma."""
    words = [word if "." in word else word.replace(",", ".") for word in re.split(_BETWEEN, text)]
    try:
        return [float(number) for number in ",".join(words).split(",") if number]
    except ValueError:
        raise InputError(
            f"The weights {text!r} cannot be read. Write them like 0.1, 0.5, 0.9 or 0,1; 0,5; 0,9."
        ) from None


def _sizes_html(study: Study) -> str:
    """The mean share of the machines that each contender puts into its largest cell."""
    sizes = study.largest_cells
    rows = [(name, f"{(sizes[name] / sizes['machines']).mean():.0%}") for name in study.contenders]
    table = html_table(["contender", "machines in the largest cell"], rows)
    return f"<p>One very large cell always saves moves, so compare the sizes too.</p>{table}"
