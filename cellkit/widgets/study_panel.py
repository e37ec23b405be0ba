"""The comparison study with other settings."""

from typing import Any

import ipywidgets as ui

from ..analysis.protocol import Contender, run_study
from ..analysis.study import Study
from ..design.design import Design
from ..errors import InputError
from ..formation import METHODS
from ..helpers.display import html_table
from ..optimize import minimize_exceptions
from ..shop.shop import Shop
from ..similarities import COEFFICIENTS
from .panel import Panel, button, labelled, working

_ALWAYS = ("lcc", "weighted", "gupta_seifoddini")


def _boctor(shop: Shop, n_cells: int) -> Design:
    most = -(-len(shop.machines) // n_cells) + 1
    return minimize_exceptions(shop, n_cells, most, 0.1, min_size=1, progress=False)


_RIVALS: dict[str, Any] = {name: name for name in (*COEFFICIENTS, *METHODS) if name not in _ALWAYS}
_RIVALS["minimize_exceptions"] = Contender(method=_boctor)
_ABOUT = (
    "More contenders. The last two take seconds for each repetition. minimize_exceptions gets "
    "0.1 s a case, so it can vary, and cells of at most one machine over an even share."
)


class StudyPanel(Panel):
    """Reruns the study with other settings and `rivals`. `study` is the latest result."""

    def __init__(self) -> None:
        super().__init__()
        self.study: Study | None = None
        self.seed = ui.IntText(1, **labelled("Seed", 150))
        self.density = ui.FloatSlider(
            0.2, min=0.05, max=0.95, step=0.05, **labelled("Density", 300)
        )
        self.weights = ui.Text("0.1, 0.5, 0.9", **labelled("Weights", 220))
        self.repetitions = ui.BoundedIntText(5, min=1, max=200, **labelled("Repetitions", 150))
        self.rivals = {name: ui.Checkbox(indent=False, **labelled(name, 180)) for name in _RIVALS}
        self.run, self._view = button("Run the study", button_style="primary"), ui.HTML()
        self._watch(self._rerun, self.run)
        self._show(
            [self.seed, self.density, self.weights],
            ui.HTML(_ABOUT),
            [*self.rivals.values()],
            [self.repetitions, self.run],
            self.message,
            self._view,
        )

    def _rerun(self) -> None:
        try:
            weights = [float(text) for text in self.weights.value.replace(",", " ").split()]
        except ValueError:
            given = self.weights.value
            raise InputError(f"Weights is {given!r}. Give numbers, as in 0.1, 0.5.") from None
        settings = self.repetitions.value, round(self.density.value, 6), self.seed.value
        rivals = {name: _RIVALS[name] for name, box in self.rivals.items() if box.value}
        with working(self.run):
            self.study = study = run_study(*settings, weights, contenders=rivals, progress=False)
        sizes = study.largest_cells
        rows = [
            (name, f"{(sizes[name] / sizes['machines']).mean():.0%}") for name in study.contenders
        ]
        self._view.value = (
            f"{study._repr_html_()}<p>One giant cell saves moves, so compare the sizes too.</p>"
            + html_table(["contender", "machines in the largest cell"], rows)
        )
