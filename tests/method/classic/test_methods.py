"""The older clustering methods, against naive twins, scipy and brute force."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

import cellkit as ck
from cellkit.method.formation import METHODS
from tests import twin
from tests.conftest import seeds

each_seed = pytest.mark.parametrize("seed", seeds(8, 25))


def naive_art1(shop, vigilance):
    templates, cells, idle = [], [], []
    for name, row in shop.incidence.astype(bool).iterrows():
        if not (x := row.to_numpy()).any():
            idle.append(name)
            continue
        choice = [(t & x).sum() / (0.5 + t.sum()) for t in templates]
        for c in np.argsort(np.negative(choice), kind="stable"):
            if (templates[c] & x).sum() / x.sum() >= vigilance:
                templates[c] = templates[c] & x
                cells[c].append(name)
                break
        else:
            templates.append(x)
            cells.append([name])
    return twin.in_order(shop.machines, [cells[0] + idle, *cells[1:]])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(12))
def test_shuffled_perfect_blocks_are_recovered(seed, method):
    rng, count = np.random.default_rng(seed), 2 + seed % 5
    cell, family = (
        rng.permutation(np.repeat(np.arange(count), rng.integers(1, most, count)))
        for most in (7, 9)
    )
    shop = ck.Shop.from_matrix(cell[:, None] == family)
    for coefficient in "weighted", "wei_kern":
        if method == "lcc" and coefficient == "wei_kern" and np.bincount(cell).min() == 1:
            continue  # LCC gives a lone machine a partner before it opens one more cell
        design = ck.form_cells(shop, count, coefficient=coefficient, method=method)
        assert (type(design), design.n_cells, design.efficacy) == (ck.Design, count, 1)


def test_direct_clustering_gives_example_3_1_of_tompkins(shared):
    shop = ck.read_shop(shared / "benchmarks" / "exceptions" / "direct_clustering_6x5.csv")
    design = ck.form_cells(shop, 2, method="dca")
    assert design.trace.iloc[-1].tolist() == ["parts", tuple("54231"), tuple("365412")]
    assert design.cells == (("1", "3"), ("2", "4", "5"))


@each_seed
def test_direct_clustering_matches_plain_sorting(seed):
    shop = twin.small_shop(seed, 12, 15)
    one = shop.incidence.to_dict("index")
    machines = sorted(shop.machines, key=lambda m: -sum(one[m].values()))[::-1]
    parts = sorted(shop.parts, key=lambda p: sum(one[m][p] for m in machines))[::-1]
    machines.sort(key=lambda m: [*(one[m][p] for p in parts), 1].index(1))
    parts.sort(key=lambda p: [one[m][p] for m in machines].index(1))
    last = ck.form_cells(shop, method="dca").trace.iloc[-1]
    assert (last["machines"], last["parts"]) == (tuple(machines), tuple(parts))


@each_seed
def test_art1_matches_the_twin_and_finds_every_count_that_a_vigilance_gives(seed):
    shop = twin.small_shop(seed, 10, 8)
    possible = set()
    for vigilance in {a / b for b in range(1, len(shop.parts) + 1) for a in range(b + 1)}:
        design = ck.form_cells(shop, method="art1", vigilance=vigilance)
        assert design.cells == naive_art1(shop, vigilance)
        possible.add(design.n_cells)
    for n_cells in range(1, len(shop.machines) + 1):
        if n_cells in possible:
            design = ck.form_cells(shop, n_cells, method="art1")
            assert design.n_cells == n_cells
            assert design.cells == naive_art1(shop, design.settings["vigilance"])
        else:
            with pytest.raises(ck.InputError, match=f"No vigilance from 0 to 1 .*={n_cells} "):
                ck.form_cells(shop, n_cells, method="art1")


def test_art1_depends_on_the_order_of_the_machines():
    rows = np.array([[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]])
    shops = ck.Shop.from_matrix(rows), ck.Shop.from_matrix(rows[::-1])
    cells = [ck.form_cells(shop, method="art1", vigilance=0.5).machine_cell for shop in shops]
    assert (cells[0].tolist(), cells[1][::-1].tolist()) == ([0, 0, 1], [1, 0, 0])


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"method": "art1", "vigilance": 1.5}, "vigilance is 1.5"),
        ({"method": "art1", "vigilance": 1, "n_cells": 2}, "gives 6 cells, not 2"),
        ({"vigilance": 0.5}, "vigilance.*art1"),
    ],
)
def test_a_wrong_vigilance_is_refused(example, asked, message):
    with pytest.raises(ck.InputError, match=message):
        ck.form_cells(example, **asked)


@each_seed
def test_p_median_matches_brute_force(seed):
    shop = twin.small_shop(seed, 10) if seed % 2 else ck.random_shop(10, 14, 0.4, seed)
    rows = shop.incidence.to_numpy()
    agree = (rows[:, None] == rows).sum(axis=2)
    for p in range(1, len(rows) + 1):
        best = max(agree[:, m].max(axis=1).sum() for m in combinations(range(len(rows)), p))
        cell = ck.form_cells(shop, p, method="p_median").machine_cell
        assert sum(agree[cell == c][:, cell == c].sum(axis=0).max() for c in range(p)) == best


def test_p_median_refuses_a_large_shop_before_the_work():
    with pytest.raises(ck.InputError, match="up to 200 machines"):
        ck.form_cells(ck.random_shop(201, 10), 3, method="p_median")


@pytest.mark.parametrize("method", ["single", "average", "complete"])
@pytest.mark.parametrize("seed", range(4))
def test_a_threshold_cuts_scipys_tree_and_the_trace_follows_the_definition(seed, method):
    shop = ck.random_shop(10, 16, 0.3, seed)
    table = ck.similarity(shop, "jaccard")
    tree = hierarchy.linkage(pdist(shop.incidence.to_numpy(dtype=bool), "jaccard"), method)
    judge = {"single": np.max, "average": np.mean, "complete": np.min}[method]
    for threshold in 0, 0.2, 0.25, 1 / 3, 0.4, 1.5:
        design = ck.form_cells(shop, coefficient="jaccard", method=method, threshold=threshold)
        labels = hierarchy.fcluster(tree, 1 - threshold + 1e-9, "distance")
        assert design.n_cells == len(set(labels)) == 10 - len(design.trace)
        for (first, second), similarity, _ in design.trace.itertuples(index=False):
            assert similarity == pytest.approx(judge(table.loc[[*first], [*second]].to_numpy()))
            assert similarity > threshold - 1e-9
        last = design.trace["cells"].tolist()[-1:] or [()]
        assert last == [tuple(cell for cell in design.cells if len(cell) > 1)]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"threshold": 0.4}, "threshold.*single"),
        ({"threshold": "high", "method": "single"}, "threshold is 'high'"),
        ({"threshold": 0.4, "method": "single", "n_cells": 2}, "leave out `n_cells`"),
    ],
)
def test_a_wrong_threshold_is_refused(example, asked, message):
    with pytest.raises(ck.InputError, match=message):
        ck.form_cells(example, **asked)


def test_rank_order_clustering_starts_from_the_given_order():
    machines = ["Saw", "Lathe", "Mill", "Drill"]
    parts = ["Shaft", "Cover", "Pin", "Block", "Ring"]
    rows = [[1, 0, 1, 0, 0], [1, 0, 1, 0, 1], [0, 1, 0, 1, 0], [0, 1, 0, 1, 1]]
    shop = ck.Shop.from_matrix(pd.DataFrame(rows, machines, parts))
    trace = ck.form_cells(shop, 2, method="roc").trace
    assert trace.iloc[0].tolist() == ["start", tuple(machines), tuple(parts)]
    assert trace["machines"].iloc[-1] == ("Lathe", "Saw", "Drill", "Mill")
    assert trace["parts"].iloc[-1] == ("Shaft", "Pin", "Ring", "Cover", "Block")
