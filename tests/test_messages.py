"""Each audience words a remedy from the same facts."""

import pickle

import pytest

import cellkit as ck
from cellkit.messages import REPORT, Call, Change, Message, Page

PAGE = Page({"sheet": "Sheet", "max_size": "Most machines"}, {"sheet": {0: "the first"}})


@pytest.mark.parametrize(
    ("remedy", "in_python", "on_the_page", "in_a_report"),
    [
        ("Correct it.", "Correct it.", "Correct it.", "Correct it."),
        (Call("advise(shop)", "for advice"), "For advice, call `advise(shop)`.", "", ""),
        (
            Change("set", "sheet", [0, "B"]),
            "Pass `sheet=0` or `sheet='B'`.",
            "Set “Sheet” to “the first” or “B”.",
            "",
        ),
        (Change("set", "sheet"), "Pass `sheet=...`.", "Set “Sheet”.", ""),
        (Change("omit", "sheet"), "Leave out `sheet`.", "Clear “Sheet”.", ""),
        (
            Change("reduce", "max_size", [4]),
            "Reduce `max_size` to 4.",
            "Reduce “Most machines” to 4.",
            "",
        ),
        (Change("increase", "time_limit"), "Increase `time_limit`.", "", ""),
    ],
)
def test_a_remedy_is_worded_for_those_who_can_act_on_it(
    remedy, in_python, on_the_page, in_a_report
):
    fact = "The part 'Pass max_size=3. read_shop' has no machine."  # a user's text stays as it is
    message = Message(fact, remedy)
    assert message == f"{fact} {in_python}"
    assert message.worded(PAGE) == f"{fact} {on_the_page}".strip()
    assert message.worded(REPORT) == f"{fact} {in_a_report}".strip()


@pytest.mark.parametrize("kind", [ck.InputError, ck.InputWarning])
def test_an_error_keeps_its_text_and_its_remedies_when_pickled(kind):
    error = kind("No column fits.", Change("set", "part", ["Item"]), "Add one.")
    copy = pickle.loads(pickle.dumps(error))
    assert str(copy) == "No column fits. Pass `part='Item'`. Add one."
    assert copy.remedies == {"part": ("Item",)}
    assert copy.message.worded(REPORT) == "No column fits. Add one."
