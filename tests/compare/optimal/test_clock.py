"""One clock times, reports and cancels every search."""

import threading

import pytest

import cellkit as ck
from cellkit.compare.optimal.clock import CUT_SHORT, CancelledError, Clock, cancellable

SEARCHES = {
    "moves": lambda shop: ck.minimize_moves(shop, 3),
    "exceptions": lambda shop: ck.minimize_exceptions(shop, 3, 3),
    "efficacy": ck.maximize_efficacy,
    "plan": lambda shop: ck.plan_cells(shop, 3, extra=1),
    "floor": lambda shop: ck.lay_out(ck.form_cells(shop)),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_can_be_cancelled(example, name):
    event = threading.Event()
    event.set()
    with cancellable(event), pytest.raises(CancelledError):
        SEARCHES[name](example)
    assert Clock(1000).left() > 0, "the event counts only inside the block"


def test_a_stage_that_runs_out_is_reported_by_the_whole_clock():
    whole = Clock(1000)
    assert not whole.portion(0.5).expired()
    assert whole.notes == []
    assert whole.portion(0.5).portion(0).expired()
    assert not whole.expired()
    assert whole.notes == [CUT_SHORT]
