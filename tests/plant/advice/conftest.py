import pytest

import cellkit as ck


def advise(shop, **options):
    """Advice that does not depend on the speed of the machine."""
    return ck.advise(shop, **{"time_limit": 600, "progress": False} | options)


def two_lines(**options):
    """Shafts and covers, one part that needs both lines, and an inspection for all."""
    routings = {f"shaft {i}": ["Saw", "Lathe", "Inspect"] for i in range(30)}
    routings |= {f"cover {i}": ["Laser", "Brake", "Inspect"] for i in range(20)}
    routings["bracket"] = ["Laser", "Brake", "Lathe", "Inspect"]
    times = {part: [1.0] * len(route) for part, route in routings.items()}
    return ck.Shop.from_routings(routings, dict.fromkeys(routings, 10), times=times, **options)


@pytest.fixture(scope="session")
def lines():
    return advise(two_lines())
