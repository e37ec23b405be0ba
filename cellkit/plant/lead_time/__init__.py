"""Lead times from a queueing model. Start with `queues.py`, which holds the formulas."""
