"""The arithmetic behind each right answer, in sentences, for the keys and the feedback."""

from collections.abc import Iterable

from . import arithmetic
from .solution import Solution
from .task import DECIMALS, Pair, part_names, rounded


def commonality(solution: Solution, pair: Pair) -> str:
    """How C comes about."""
    visited = {part.number: len(set(pair) & set(part.routing)) for part in solution.parts}
    both = part_names(number for number in visited if visited[number] == 2)
    one = part_names(number for number in visited if visited[number] == 1)
    sums = solution.sums[pair]
    return (
        f"Parts that visit both machines: {both}. Parts that visit only one: {one or 'none'}. "
        f"So C = {sums.both} / {sums.either} = {decimal(sums.commonality)}."
    )


def handling(solution: Solution, pair: Pair) -> str:
    """How H comes about."""
    counts = {part: arithmetic.steps_of(part).count(pair) for part in solution.parts}
    stepping = {part: n for part, n in counts.items() if n}
    steps = ", ".join(f"P{part.number} has n = {n}" for part, n in stepping.items())
    products = _sum(f"{part.quantity} × {n}" for part, n in stepping.items())
    others = sum(part.quantity for part in counts if part not in stepping)
    sums = solution.sums[pair]
    return (
        f"{steps}. The sum of q × n is {products} = {sums.between}. All other parts have n = 0 and "
        f"b = 1, and their quantities add up to {others}, so the sum of q × b is {sums.between} + "
        f"{others} = {sums.volume}. So H = {sums.between} / {sums.volume} = "
        f"{decimal(sums.handling)}."
    )


def similarity(solution: Solution, pair: Pair) -> str:
    """How S comes about."""
    sums = solution.sums[pair]
    return (
        f"S = {solution.weight:g} × {sums.both} / {sums.either} + {1 - solution.weight:g} × "
        f"{sums.between} / {sums.volume} = {decimal(solution.similarity[pair])}."
    )


def moves(solution: Solution) -> str:
    """How the inter-cell moves come about."""
    counts = {part: len(arithmetic.crossings(part, solution.cells)) for part in solution.parts}
    crossing = {part: n for part, n in counts.items() if n}
    names = part_names(part.number for part in crossing)
    products = _sum(f"{part.quantity} × {n}" for part, n in crossing.items())
    return f"Only {names} step between the cells, so the moves are {products} = {solution.moves}."


def efficacy(solution: Solution) -> str:
    """How the grouping efficacy comes about."""
    ones, exceptional, voids = solution.blocks
    return (
        f"There are {ones} ones, {exceptional} exceptional elements and {voids} voids. So the "
        f"efficacy is ({ones} − {exceptional}) / ({ones} + {voids}) = "
        f"{decimal(solution.blocks.efficacy)}."
    )


def decimal(value: float) -> str:
    """A value at the precision that the questions ask for."""
    return f"{rounded(value):.{DECIMALS}f}"


def _sum(terms: Iterable[str]) -> str:
    return " + ".join(terms)
