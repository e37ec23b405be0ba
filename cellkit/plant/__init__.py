"""From cells to a plant: advice, plans, floors and lead times. The paper needs none of it."""
