"""A design's summary points to the machine that most of the crossing goes through."""

import pytest

import cellkit as ck
from tests.files.reading.test_samples import FACTORY


def test_the_factorys_inspection_station_is_named(shared):
    shop = ck.read_shop(shared / "samples" / "factory_log.csv", order="event_nr", **FACTORY)
    summary = ck.minimize_moves(shop, 4, 2, 6).summary()
    assert "Quality Check 1 is in 70% of the inter-cell moves." in summary
    assert "of the inter-cell moves" in summary


@pytest.mark.parametrize("seed", range(30))
def test_the_note_agrees_with_the_table_of_shared_machines(seed):
    design = ck.form_cells(ck.random_shop(9, 12, 0.25, seed), 3)
    shares = ck.shared_machines(design)["share"]
    stands_out = shares.iloc[0] >= max(0.4, 1.5 * shares.iloc[1])
    assert ("of the inter-cell moves" in design.summary()) == stands_out
    assert not stands_out or f"{shares.index[0]} is in {shares.iloc[0]:.0%}" in design.summary()


def test_the_name_stays_text():
    shop = ck.Shop.from_routings({"P": ["A", "<b>QC", "B"], "Q": ["C", "<b>QC"]})
    design = ck.evaluate(shop, [["A", "B", "C"], ["<b>QC"]])
    assert "&lt;b&gt;QC is in 100%" in design._repr_html_()


def test_a_shop_without_routings_or_crossings_has_no_bottleneck():
    matrix = ck.form_cells(ck.Shop.from_matrix([[1, 1], [1, 0], [0, 1]]), 2)
    assert (
        "of the inter-cell moves" not in matrix.summary() + ck.form_cells(ck.example(), 1).summary()
    )
