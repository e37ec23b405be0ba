"""Programs that follow the released manual keep giving the same values."""

import doctest
import re

import pytest

from .conftest import ROOT

MANUAL = (ROOT / "tests" / "stored" / "manual_55f974a.txt").read_text("utf-8")
PAGES = dict(re.findall(r"(?ms)^# (\S+)\n(.*?)(?=^# |\Z)", MANUAL))


@pytest.mark.parametrize("page", PAGES)
def test_the_released_examples_give_the_same_values(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = doctest.DocTestParser().get_doctest(PAGES[page], {}, page, page, 0)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.IGNORE_EXCEPTION_DETAIL
    failed, tried = doctest.DocTestRunner(optionflags=flags).run(examples)
    assert tried and not failed
