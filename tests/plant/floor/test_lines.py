"""`line_up`: published values, brute force, Hollier's tie rules and bad input."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import cellkit as ck
from cellkit.plant.floor import lines

from .naive import chart, line_measures

PATIENT = {"time_limit": 600, "progress": False}
AIMS = {"backtracking": 2, "distance": 3}


def measures(line):
    return line.in_sequence, line.bypassing, line.backtracking, line.distance


def from_steps(names, **steps):
    flow = pd.DataFrame(0.0, [*names], [*names])
    for (source, target), quantity in steps.items():
        flow.loc[source, target] = quantity
    return flow


@pytest.mark.parametrize(
    ("name", "order", "flows"),
    [("a", "3214", (95, 25, 15)), ("b", "3142", (140, 30, 0)), ("c", "BDA", (155, 0, 10))],
)
def test_the_class_exercises_by_holliers_method_2(shared, name, order, flows):
    flow = pd.read_csv(shared / f"benchmarks/floor/hollier_{name}.csv", index_col=0)
    line = ck.line_up(flow, method="hollier2")
    assert line.order == tuple(order) and measures(line)[:3] == flows


@pytest.mark.slow
def test_the_best_known_single_rows(shared):
    folder = shared / "benchmarks/floor/rows"
    known = pd.read_csv(folder / "best.csv")
    assert len(known) == 16
    for name, n, distance, _ in known.itertuples(index=False):
        values = np.array(
            (folder / f"{name}.txt").read_text("utf-8").replace(",", " ").split(), float
        )
        flow = np.triu(values[n + 1 :].reshape(n, n))
        line = ck.line_up(flow, "distance", values[1 : n + 1], **PATIENT)
        assert (name, line.distance, line.proven) == (name, distance, n <= 20)


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize("seed", range(12))
def test_the_best_order_is_that_of_brute_force_and_the_other_aim_breaks_ties(aim, seed):
    flow = chart(1 + seed % 6, seed, density=0.4)
    lengths = {name: 1 + (seed * k) % 5 / 2 for k, name in enumerate(flow)}
    line, steps = ck.line_up(flow, aim, lengths), flow.to_dict("index")

    def rank(found):
        return found[AIMS[aim]], found[5 - AIMS[aim]]

    assert measures(line) == line_measures(steps, line.order, lengths) and line.proven
    assert rank(measures(line)) == min(
        rank(line_measures(steps, order, lengths)) for order in permutations(flow)
    )


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_the_search_finds_the_proven_best_but_claims_no_proof(monkeypatch, aim, seed):
    flow, lengths = chart(15, seed), np.arange(15) % 4 + 1
    exact = ck.line_up(flow, aim, lengths)
    monkeypatch.setattr(lines, "MAX_EXACT", 0)
    searched = ck.line_up(flow, aim, lengths, **PATIENT)
    assert getattr(searched, aim) == getattr(exact, aim) and exact.proven and not searched.proven
    assert searched == ck.line_up(flow, aim, lengths, **PATIENT)


@pytest.mark.slow
def test_a_long_chain_is_found_and_no_backtracking_is_its_own_proof():
    order = np.random.default_rng(0).permutation(45)
    flow = np.zeros((45, 45))
    flow[order[:-1], order[1:]] = 5
    line = ck.line_up(flow, **PATIENT)
    assert line.order == tuple(map(str, order)) and line.proven


def test_no_time_still_gives_an_order_and_says_so():
    flow = chart(30, 0)
    line = ck.line_up(flow, time_limit=0)
    assert sorted(line.order) == sorted(flow) and "time limit cut" in line.summary()
    assert measures(line) == line_measures(flow.to_dict("index"), line.order)


def test_flows_too_far_apart_for_the_arithmetic_are_not_proven():
    assert not ck.line_up(from_steps("abc", ab=1e19, ba=1e19, bc=3, ca=1)).proven


@pytest.mark.parametrize(
    ("method", "steps", "order"),
    [
        ("hollier1", {"ab": 9, "bc": 8, "ca": 2, "ac": 1}, "abc"),  # a To and a From sum tie
        ("hollier1", {"ac": 9, "bc": 4, "ca": 1, "cb": 1}, "bac"),  # To sums tie: lowest ratio
        ("hollier1", {"ba": 1, "ac": 1, "bc": 9, "cb": 5}, "bac"),  # a has both: passed over
        ("hollier1", {"ab": 3, "bc": 3, "ca": 3}, "abc"),  # every machine has both
        ("hollier2", {"ac": 4, "bc": 9}, "bac"),  # ratios tie: the higher From
        ("hollier2", {"cb": 4}, "cab"),  # a has no flow
    ],
)
def test_holliers_rules_for_ties(method, steps, order):
    assert ck.line_up(from_steps("abc", **steps), method=method).order == tuple(order)


@pytest.mark.parametrize("method", ["hollier1", "hollier2"])
def test_a_rule_is_recounted_and_is_never_called_proven_when_it_falls_short(method):
    short = 0
    for seed in range(15):
        flow = chart(7, seed)
        rule, best = ck.line_up(flow, method=method), ck.line_up(flow)
        assert measures(rule) == line_measures(flow.to_dict("index"), rule.order)
        assert rule.backtracking >= best.backtracking and rule.proven == (rule.backtracking == 0)
        short += rule.backtracking > best.backtracking
    assert short


def test_columns_go_by_name_and_the_diagonal_is_no_move():
    flow = chart(5, 2)
    assert ck.line_up((flow + 7 * np.eye(5)).iloc[:, ::-1]) == ck.line_up(flow)


GOOD = from_steps("abc", ab=3, bc=2)


@pytest.mark.parametrize(
    ("flow", "words"),
    [
        (GOOD.iloc[:2], "2 × 3, but it must be square"),
        (GOOD.reset_index(), "index_col=0"),
        (pd.DataFrame(), "must be square"),
        (GOOD.rename(columns={"c": "z"}), "do not match: 'c', 'z'"),
        (GOOD.rename(index={"c": "a"}, columns={"c": "a"}), "repeats machine 'a'"),
        (GOOD.replace(2, -2), "from 'b' to 'c' is -2"),
        (GOOD.replace(2, np.nan), "from 'b' to 'c' is nan.*fillna"),
        (GOOD.astype("Int64").mask(GOOD == 2), "from 'b' to 'c' is <NA>"),
        (GOOD.replace(2, np.inf), "from 'b' to 'c' is inf"),
        (GOOD.astype(object).mask(GOOD == 2, "two"), "is two"),
        (GOOD.rename(index={"c": "Total"}, columns={"c": "Total"}), "totals"),
        ([[0, 1], [1]], "not a table"),
        (ck.example(), "shop.flow"),
        (np.zeros((1001, 1001)), "limit of 1,000"),
    ],
)
def test_a_bad_chart_is_refused_by_name(flow, words):
    for call in ck.line_up, lambda flow: ck.place(flow, np.ones((3, 3))):
        with pytest.raises(ck.InputError, match=words):
            call(flow)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"minimize": "cost"}, "minimize is 'cost'"),
        ({"method": "hollier"}, "'hollier1', 'hollier2'"),
        ({"lengths": [1, 2]}, "2 entries"),
        ({"lengths": {"a": 1, "b": 2}}, "no length for machine 'c'"),
        ({"lengths": [1, 0, np.nan]}, "no length for machine 'b', 'c'"),
        ({"lengths": dict.fromkeys("abcz", 1)}, "'z', which is not in the from-to chart"),
        ({"time_limit": -1}, "time_limit"),
        ({"seed": 0.5}, "seed"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, words):
    with pytest.raises(ck.InputError, match=words):
        ck.line_up(GOOD, **arguments)
