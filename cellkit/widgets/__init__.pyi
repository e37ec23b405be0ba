# The public names. `lazy.py` loads each of them on first use.
from ..plant.lead_time.sliders import LeadTimeSliders as LeadTimeSliders
from ..plant.page import Workbench as Workbench
from ..plant.plans.slider import BudgetSlider as BudgetSlider
from .board import Board as Board
from .explorer import Explorer as Explorer
from .stepper import Stepper as Stepper
from .study_panel import StudyPanel as StudyPanel
from .walkthrough.panel import Walkthrough as Walkthrough
