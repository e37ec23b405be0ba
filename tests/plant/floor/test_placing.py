"""`place`: published values, brute force, and the arithmetic of its swaps."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import cellkit as ck

from .naive import chart, placed_distance

PATIENT = {"time_limit": 600, "progress": False}
SYMMETRIES = pytest.mark.parametrize("symmetric", [(), (0,), (1,), (0, 1)])


def tables(machines, spots, symmetric, seed):
    """A flow and distances, both with a diagonal. `symmetric` says which are."""
    rng = np.random.default_rng(seed)
    pair = [rng.integers(0, 20, (n, n)).astype(float) for n in (machines, spots)]
    return [table + table.T * (k in symmetric) for k, table in enumerate(pair)]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["nug12", "had12", "scr15", "els19"])
def test_the_small_qaplib_instances(shared, name):
    folder = shared / "benchmarks/floor/qaplib"
    n, distance = pd.read_csv(folder / "best.csv", index_col=0).loc[name]
    pair = np.array((folder / f"{name}.dat").read_text("utf-8").split()[1:], float).reshape(2, n, n)
    placed = ck.place(*pair, **PATIENT)
    assert placed.distance == distance == placed_distance(*pair, [*map(int, placed.spots.values())])


@SYMMETRIES
@pytest.mark.parametrize(
    ("machines", "spots"),
    [
        (1, 1),
        (2, 2),
        (5, 6),
        pytest.param(1, 4, marks=pytest.mark.slow),
        pytest.param(3, 7, marks=pytest.mark.slow),
        pytest.param(6, 6, marks=pytest.mark.slow),
    ],
)
def test_the_distance_is_that_of_brute_force(machines, spots, symmetric):
    for seed in range(2):
        flow, way = tables(machines, spots, symmetric, seed)
        placed = ck.place(flow, way, **PATIENT)
        spot = [int(placed.spots[str(machine)]) for machine in range(machines)]
        every = permutations(range(spots), machines)
        assert len(set(spot)) == machines and placed.distance == placed_distance(flow, way, spot)
        assert placed.distance == min(placed_distance(flow, way, other) for other in every)


def test_small_flows_count_beside_huge_ones():
    flow, way = tables(7, 7, (1,), 0)
    flow[0, 1] = 1e11
    every = np.array([*permutations(range(7))])
    least = (flow * way[every[:, :, None], every[:, None]]).sum(axis=(1, 2)).min()
    assert ck.place(flow, way, **PATIENT).distance == least


def test_names_are_kept_and_a_seed_repeats():
    flow, way = chart(8, 1), chart(10, 2, 1).rename(index=str.lower, columns=str.lower)
    placed = ck.place(flow, way.iloc[:, ::-1], **PATIENT)
    spots = list(placed.spots.values())
    assert list(placed.spots) == list(flow) and placed == ck.place(flow, way, **PATIENT)
    assert placed.distance == (flow.to_numpy() * way.loc[spots, spots].to_numpy()).sum()
    with pytest.raises(TypeError):
        placed.spots["M0"] = "m1"


def test_no_time_still_gives_a_placement_and_says_so():
    placed = ck.place(chart(9, 0), chart(12, 1), time_limit=0)
    assert len(set(placed.spots.values())) == 9 and "time limit cut" in placed.summary()


@pytest.mark.parametrize(
    ("way", "words"),
    [
        (np.ones((2, 2)), "too few locations: 2 for 3 machines"),
        (np.ones((4, 2)), "`distances` is 4 × 2"),
        (-np.ones((3, 3)), "`distances` from '0' to '0' is -1"),
    ],
)
def test_bad_distances_are_refused_by_name(way, words):
    with pytest.raises(ck.InputError, match=words):
        ck.place(chart(3, 0), way)
