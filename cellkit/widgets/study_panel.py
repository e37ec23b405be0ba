"""The comparison study with other settings."""

import ipywidgets as ui

from ..analysis.protocol import run_study
from ..analysis.study import Study
from ..errors import InputError
from .panel import Panel, button, labelled, working


class StudyPanel(Panel):
    """Reruns the study with another seed, density and weights. `study` is the latest result."""

    def __init__(self) -> None:
        super().__init__()
        self.study: Study | None = None
        self.seed = ui.IntText(1, **labelled("Seed", 150))
        self.density = ui.FloatSlider(
            0.2, min=0.05, max=0.95, step=0.05, **labelled("Density", 300)
        )
        self.weights = ui.Text("0.1, 0.5, 0.9", **labelled("Weights", 220))
        self.repetitions = ui.BoundedIntText(5, min=1, max=200, **labelled("Repetitions", 150))
        self.run, self._view = button("Run the study", button_style="primary"), ui.HTML()
        self._watch(self._rerun, self.run)
        self._show(
            [self.seed, self.density, self.weights],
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
        with working(self.run):
            self.study = run_study(*settings, weights, progress=False)
        self._view.value = self.study._repr_html_()
