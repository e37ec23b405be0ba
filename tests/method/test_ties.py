"""The tie rules, on inputs where rounding noise or an off-by-one would decide otherwise."""

import numpy as np
import pytest

import cellkit as ck

SHOP = ck.Shop.from_routings({"P": ["A", "B", "C", "D"]})


def chain(*values):
    """A coefficient that gives neighbours in the order A, B, C, D these values."""
    table = np.diag(values, 1)
    return lambda shop: table + table.T


@pytest.mark.parametrize("method", ["lcc", "single", "average", "complete", "roc"])
def test_noise_past_12_decimals_does_not_break_a_tie(method):
    def cells(*values):
        return ck.form_cells(SHOP, 3, coefficient=chain(*values), method=method).cells

    assert 0.1 + 0.2 > 0.3
    assert cells(0.3, 0.1, 0.1 + 0.2) == cells(0.3, 0.1, 0.3) == (("A", "B"), ("C",), ("D",))
    assert cells(0.3, 0.1, 0.3 + 1e-11) == (("A",), ("B",), ("C", "D"))


def test_the_trace_breaks_a_tie_as_the_design_does():
    design = ck.form_cells(SHOP, 2, coefficient=chain(0.3, 0.1, 0.1 + 0.2))
    assert design.trace["pair"].tolist() == [("A", "B"), ("C", "D")]


def test_one_consecutive_step_outranks_any_number_of_machines():
    # The part visits three machines of the first cell, never in a row, and two of the last.
    shop = ck.Shop.from_routings({"P": ["A", "M", "B", "M", "C", "X", "Y"]})
    assert ck.evaluate(shop, [["A", "B", "C"], ["M"], ["X", "Y"]]).families == ((), (), ("P",))
