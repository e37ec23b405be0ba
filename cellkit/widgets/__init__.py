"""Interactive panels for JupyterLab. Each is an ipywidgets box: show it as a cell's last line."""

from .board import Board
from .explorer import Explorer
from .stepper import Stepper
from .study_panel import StudyPanel
from .workbench import Workbench

__all__ = ["Board", "Explorer", "Stepper", "StudyPanel", "Workbench"]
