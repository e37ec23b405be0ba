"""One small synthetic file for each kind of fault, with its right reading."""

import json
import warnings
from pathlib import Path

import pytest

import cellkit as ck

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


def outcome(source, **arguments):
    """The shop, or None if it is refused, and all that the user is told."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return ck.read_shop(source, **arguments), " ".join(str(w.message) for w in caught)
        except ck.InputError as error:
            return None, str(error)


def routings(shop):
    return {part: list(route) for part, route in shop.routings.items()}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_is_read_rightly_or_its_cause_is_named(name):
    case = EXPECTED[name]
    shop, said = outcome(CASES / name, **case.get("args", {}))
    if said:
        assert any(word in said.replace(name, "") for word in case.get("or_names", ())), said
    if shop is None or not {"routings", "incidence"} & {*case}:
        assert said
        return
    if "routings" in case:
        assert routings(shop) == case["routings"]
    else:
        ones = {part: sorted(column.index[column > 0]) for part, column in shop.incidence.items()}
        assert ones == case["incidence"]
    assert "quantities" not in case or dict(shop.quantities) == case["quantities"]
