"""Lead times from a queueing model: `queues` has the model, and `comparison` the break-even."""

from .comparison import BreakEven, break_even
from .queues import LeadTimes, lead_time

__all__ = ["BreakEven", "LeadTimes", "break_even", "lead_time"]
