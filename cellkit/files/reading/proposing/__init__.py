"""Proposing how to read a file whose headers do not say it. Nothing here is used unconfirmed.

content.py    what a column's cells look like
ranking.py    the likeliest columns of parts and machines, in each layout
extras.py     the likeliest columns of steps, quantities, times and products
proposal.py   trying these on the file, and the result as data
refusal.py    the same in words, for an error
"""

from .proposal import Proposal, propose

__all__ = ["Proposal", "propose"]
