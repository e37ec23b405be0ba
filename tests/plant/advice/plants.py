"""Synthetic plants with known cells and services, for the tests and the benchmark of advice."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import cellkit as ck


@dataclass(frozen=True)
class Recipe:
    """How a plant is made."""

    cells: int = 4
    services: int = 2
    parts: int = 400
    sizes: tuple[int, int] = (4, 10)  # the fewest and the most machines of a cell
    steps: tuple[int, int] = (2, 6)  # the fewest and the most steps of a part in its cell
    service_use: tuple[float, float] = (0.3, 1.0)  # the range of the share that visits a service
    stray: float = 0.1  # the share of the parts that also visit a machine of another cell
    skew: float = 1.0  # the standard deviation of the logarithm of the quantities
    uneven: float = 0.5  # the same for how popular the cells are, and the machines within each
    job_shop: int = 0  # machines in no cell
    job_shop_parts: float = 0.0  # the share of the parts that wander among those at random
    copies: int = 0  # types that have a machine in each of two or three cells
    spare_time: float | None = None  # with it, capacity is this many times the highest true load
    detours: float = 0.0  # the share of the parts whose route in their cell is only their second
    matrix: bool = False  # whether the order of the operations is forgotten


class Plant(NamedTuple):
    """A shop with the truth about it."""

    shop: ck.Shop
    cells: list[list[str]]
    services: list[str]
    job_shop: list[str]

    @property
    def owned(self):
        """The share of the quantity that the true cells can make from start to finish."""
        shop = self.shop
        cells = [set(cell) for cell in self.cells]
        owned = set()
        for (part, _), machines in shop.operations.groupby(["part", "alternative"])["machine"]:
            needs = set(machines) - set(self.services)
            if needs and any(needs <= cell for cell in cells):
                owned.add(part)
        return sum(shop.quantities[part] for part in owned) / sum(shop.quantities.values())


def make_plant(recipe, seed):
    """The plant of a recipe. Its names do not give the cells away."""
    return _Maker(recipe, np.random.default_rng(seed)).plant()


KINDS = {
    "plain": {},
    "noisy": {"stray": 0.3},
    "skewed quantities": {"skew": 2.0},
    "uneven cells": {"uneven": 1.0},
    "small cells": {"sizes": (3, 4), "steps": (2, 4)},
    "large cells": {"sizes": (10, 15), "steps": (3, 8)},
    "rare services": {"service_use": (0.15, 0.4)},
    "partly a job shop": {"job_shop": 25, "job_shop_parts": 0.45},
    "copies": {"copies": 4},
    "capacities": {"copies": 4, "spare_time": 1.1},
    "alternative routes": {"detours": 0.4},
    "no routings": {"matrix": True},
    "few parts": {"parts": 12},
}


def varied_plant(kind, seed):
    """A plant of one of the `KINDS`, with 2 to 10 cells and 0 to 4 services."""
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    recipe = Recipe(**{"parts": int(rng.integers(30, 150))} | KINDS[kind])
    cells = int(rng.integers(2, 11))
    most_services = min(4, cells * recipe.sizes[0] // 4)  # so they are a fifth of the machines
    services = int(rng.integers(most_services + 1))
    recipe = replace(recipe, cells=cells, services=services, parts=recipe.parts * cells)
    return _Maker(recipe, rng).plant()


class _Maker:
    def __init__(self, recipe, rng):
        self.recipe = recipe
        self.rng = rng
        self.unused = [f"M{number}" for number in rng.permutation(999)]
        sizes = rng.integers(recipe.sizes[0], recipe.sizes[1] + 1, recipe.cells)
        self.cells = [self._new_machines(size) for size in sizes]
        for name in self._new_machines(recipe.copies):
            for cell in rng.permutation(recipe.cells)[: rng.integers(2, 4)]:
                self.cells[cell].append(name)
        self.services = self._new_machines(recipe.services)
        self.job_shop = self._new_machines(recipe.job_shop)
        self.service_use = rng.uniform(*recipe.service_use, recipe.services)
        self.machine_odds = [self._odds(len(cell)) for cell in self.cells]
        # Half of the parts are spread evenly, so no cell is left without parts or has nearly all.
        self.cell_odds = (0.6 / recipe.cells) + 0.4 * self._odds(recipe.cells)

    def plant(self):
        recipe = self.recipe
        homes = {}
        routings = {}
        alternatives = {}
        for part in (f"P{number}" for number in range(recipe.parts)):
            homes[part], routings[part] = self._routing()
            if self.rng.random() < recipe.detours:
                alternatives[part] = [routings[part]]
                routings[part] = self._with_stray(routings[part], homes[part])
        quantities = np.ceil(self.rng.lognormal(4, recipe.skew, recipe.parts))
        quantities = dict(zip(routings, quantities, strict=True))
        names = [name for cell in self.cells for name in cell] + self.services + self.job_shop
        counts = {name: names.count(name) for name in names}
        if recipe.spare_time:
            shop = self._timed_shop(routings, quantities, homes, counts)
        else:
            shop = ck.Shop.from_routings(
                routings, quantities, names, counts=counts, alternatives=alternatives
            )
        if recipe.matrix:
            shop = ck.Shop.from_matrix(shop.incidence, quantities, counts=counts)
        return Plant(shop, self.cells, self.services, self.job_shop)

    def _timed_shop(self, routings, quantities, homes, counts):
        """A shop in which the true cells have just enough capacity."""
        times = {part: self.rng.uniform(1, 9, len(route)) for part, route in routings.items()}
        loads = {name: np.zeros(len(self.cells)) for name in counts}
        for part, route in routings.items():
            for name, time in zip(route, times[part], strict=True):
                holders = [number for number, cell in enumerate(self.cells) if name in cell]
                cell = homes[part] if homes[part] in holders else min(holders, default=0)
                loads[name][cell] += time * quantities[part]
        table = {
            name: {"count": count, "capacity": 1 + self.recipe.spare_time * loads[name].max()}
            for name, count in counts.items()
        }
        return ck.Shop.from_routings(
            routings, quantities, [*table], times=times, machine_table=table
        )

    def _routing(self):
        """A part's cell, or None for the job shop, and its routing."""
        recipe = self.recipe
        rng = self.rng
        steps = rng.integers(recipe.steps[0], recipe.steps[1] + 1)
        if rng.random() < recipe.job_shop_parts:
            home = None
            route = rng.choice(self.job_shop, steps + 1, replace=False).tolist()
        else:
            home = rng.choice(recipe.cells, p=self.cell_odds)
            cell = self.cells[home]
            odds = self.machine_odds[home]
            route = rng.choice(cell, min(steps, len(cell)), replace=False, p=odds).tolist()
        if rng.random() < recipe.stray:
            route = self._with_stray(route, home)
        for service, use in zip(self.services, self.service_use, strict=True):
            if rng.random() < use:
                route.insert(rng.integers(1, len(route) + 1), service)
        return home, route

    def _with_stray(self, route, home):
        """The route with one more step, on a machine of another cell."""
        others = [cell for number, cell in enumerate(self.cells) if number != home]
        others = others or [self.job_shop]
        machine = str(self.rng.choice(others[self.rng.integers(len(others))]))
        step = self.rng.integers(len(route) + 1)
        return [*route[:step], machine, *route[step:]]

    def _new_machines(self, count):
        return [self.unused.pop() for _ in range(count)]

    def _odds(self, count):
        popularity = self.rng.lognormal(0, self.recipe.uneven, count)
        return popularity / popularity.sum()


def small_plant(seed):
    """A plant of 30 to 90 parts, from one with clear cells to one in which many parts stray."""
    rng = np.random.default_rng([seed, len(KINDS)])
    recipe = Recipe(
        cells=int(rng.integers(2, 6)),
        services=int(rng.integers(3)),
        parts=int(rng.integers(30, 91)),
        stray=rng.uniform(0, 0.4),
        skew=rng.uniform(0.5, 1.5),
        copies=int(rng.integers(3)),
    )
    return _Maker(recipe, rng).plant()


def renamed(shop, seed):
    """The same shop, with the names of its parts dealt out again."""
    names = dict(zip(shop.parts, np.random.default_rng(seed).permutation(shop.parts), strict=True))
    return ck.Shop.from_routings(
        {names[part]: route for part, route in shop.routings.items()},
        {names[part]: quantity for part, quantity in shop.quantities.items()},
        shop.machines,
        counts=shop.counts,
    )
