"""What the benchmarks share: a stopwatch, a table printer and synthetic plants."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

import cellkit as ck

SHARED = Path(__file__).resolve().parents[2] / "shared"


def timed(call: Callable[..., Any], *args: Any, runs: int = 1, **kwargs: Any) -> tuple[Any, float]:
    """The result of the call, and its median time in seconds."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = call(*args, **kwargs)
        times.append(time.perf_counter() - start)
    return result, float(np.median(times))


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*values: object) -> None:
    print("|", " | ".join(map(str, values)), "|", flush=True)


def floor_shop(machines: int, parts: int, seed: int = 0) -> ck.Shop:
    """A synthetic shop whose parts wander between nearby machines on a square floor."""
    rng = np.random.default_rng(seed)
    places = rng.random((machines, 2))
    near = KDTree(places).query(places, 11)[1][:, 1:]
    route: Sequence[Any] = [rng.integers(machines, size=parts)]
    for _ in range(7):
        route = [*route, near[route[-1], rng.integers(10, size=parts)]]
    routings = dict(enumerate(np.transpose(route).tolist()))
    quantities = dict(enumerate(rng.integers(10, 1000, parts)))
    return ck.Shop.from_routings(routings, quantities, range(machines))
