"""The textbook case: four lathes make 28 pieces an hour, pooled or in four cells of one."""

import cellkit as ck

PERIOD = 1000
PARTS = "ABCD"


def lathes(setup=3, lot=150, quantities=(7000, 7000, 7000, 7000)):
    return ck.Shop.from_routings(
        {part: ["Lathe"] for part in PARTS},
        dict(zip(PARTS, quantities, strict=True)),
        times={part: [0.1] for part in PARTS},
        setups={part: [setup] for part in PARTS},
        lots=dict.fromkeys(PARTS, lot),
        counts={"Lathe": 4},
    )


def four_cells(shop):
    """One lathe and one part in each cell."""
    capacity = 1.001 * shop.operation_loads.max()
    plan = ck.plan_cells(shop, 4, 1, 1, capacity=capacity, progress=False)
    assert plan.operations["cell"].is_unique
    return plan
