"""Plans: where several machines of a kind stand, what to buy, and which way each part goes."""
