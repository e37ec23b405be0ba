"""The search for cells that own their parts. `searching` gives an account of it."""
