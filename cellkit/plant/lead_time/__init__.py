"""Lead times from a queueing model. Start with `queues.py`, which holds the formulas."""

from .comparison import BreakEven, break_even
from .times import LeadTimes, lead_time

__all__ = ["BreakEven", "LeadTimes", "break_even", "lead_time"]
