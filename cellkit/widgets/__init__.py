"""Interactive panels for JupyterLab. Each is an ipywidgets box: show it as a cell's last line."""

from .board import Board
from .budget import BudgetSlider
from .explorer import Explorer
from .lead_time_sliders import LeadTimeSliders
from .stepper import Stepper
from .study_panel import StudyPanel
from .walkthrough import Walkthrough
from .workbench import Workbench

__all__ = [
    "Board",
    "BudgetSlider",
    "Explorer",
    "LeadTimeSliders",
    "Stepper",
    "StudyPanel",
    "Walkthrough",
    "Workbench",
]
