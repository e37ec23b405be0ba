"""Real files from public sources."""

import pytest

import cellkit as ck

FACTORY = {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"}


def sizes(shop):
    return len(shop.machines), len(shop.parts), shop.n_operations


def test_factory_log(shared):
    path = shared / "samples" / "factory_log.csv"
    shop = ck.read_shop(path, order="event_nr", **FACTORY)
    assert shop == ck.read_shop(path, order="Complete Timestamp", **FACTORY)
    assert (*sizes(shop), shop.moves) == (20, 220, 2489, 128_669)
    natural, four = ck.form_cells(shop), ck.form_cells(shop, 4)
    assert (sorted(natural.sizes), natural.moves) == ([2, 18], 929)
    assert (sorted(four.sizes), four.moves) == ([1, 1, 1, 17], 2607)
    assert "lopsided" in natural.summary()
    best = ck.minimize_moves(shop, 4, 2, 6, time_limit=120)
    assert (best.moves, best.proven) == (47_482, True) and "lopsided" not in best.summary()
    assert ck.minimize_moves(shop, 4, 2, 6, proof=False).moves == 47_482
    with pytest.raises(ck.InputError, match=r"'Resource', 'Resource\.1'"):
        ck.read_shop(path, part="Case ID")


def test_shop_12x19(shared):
    path = shared / "samples" / "shop_12x19.xlsx"
    shop = ck.read_shop(path, routing="MachineSeqOperation", quantity="BatchSize")
    assert sizes(shop) == (12, 19, 79)
    natural = ck.form_cells(shop)
    assert (natural.n_cells, natural.moves, ck.form_cells(shop, 3).moves) == (4, 53, 37)
    best = ck.minimize_moves(shop, 3, 2, 5)
    assert (best.moves, best.proven) == (32, True)


def test_matrices_without_headers(shared):
    assert sizes(ck.read_shop(shared / "samples" / "matrix_semicolons.csv")) == (13, 26, 119)
    path = shared / "samples" / "matrix_no_header.xlsx"
    with pytest.warns(ck.InputWarning, match="rows='parts'"):
        assert sizes(ck.read_shop(path)) == (40, 25, 131)
    assert sizes(ck.read_shop(path, rows="parts")) == (25, 40, 131)


def test_alternative_routes_are_refused(shared):
    with pytest.raises(ck.InputError, match=r"rows 2, 3, 4.*part 'P1'"):
        ck.read_shop(shared / "samples" / "alternative_routes.csv")
