"""Programs and files made with a released cellkit keep working."""

import doctest
import importlib
import inspect
import re

import pytest

from .conftest import ROOT

STORED = ROOT / "tests" / "stored"
# Each released version has a file of its signatures, and one of the examples in its manual.
INTERFACES = sorted(STORED.glob("public_interface*.txt"))
EXAMPLES = sorted(STORED.glob("released_examples*.txt"))
PROMISES = sorted({line for path in INTERFACES for line in path.read_text("utf-8").splitlines()})
# The stored examples are never edited. Where a summary had to be reworded, this gives the released
# words and what must stand in their place.
REWORDED = {
    # The arrow cannot be printed in the code page of Windows.
    "4 → 6 → 1 → 5 → 2 → 3 → 7": "4 -> 6 -> 1 -> 5 -> 2 -> 3 -> 7",
    # A purchase now has its own saving, and a share of moves has the whole plant as its base.
    "\nThat saves 1,317 moves (51%): the best plan found without buying has 2,572.": (
        " ...saves 1,317 moves...best plan found without buying has 2,572..."
    ),
}


def parameters(function):
    """Each parameter as it is written in a signature, without its annotation."""
    own = inspect.signature(function).parameters.values()
    return [p.replace(annotation=p.empty) for p in own if p.name != "self"]


@pytest.mark.parametrize("line", PROMISES)
def test_a_released_name_takes_the_released_arguments(line):
    path, promised = re.fullmatch(r"([\w.]+)(\(.*\))?", line).groups()
    module, names = re.fullmatch(r"(cellkit(?:\.(?:paper|plots|widgets))?)\.(.*)", path).groups()
    thing, (name, *member) = importlib.import_module(module), names.split(".")
    assert name in thing.__all__
    thing = getattr(thing, name)
    if member:
        assert member[0] in {*dir(thing), *thing.__annotations__}
        thing = getattr(thing, member[0], None)
    if promised:
        now = parameters(thing.__init__ if inspect.isclass(thing) else thing)
        kept = [n for n in range(len(now) + 1) if str(inspect.Signature(now[:n])) == promised]
        assert kept, f"{path} must begin {promised}"
        assert all(p.default is not p.empty for p in now[kept[0] :])


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_released_manuals_examples_give_the_same_results(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    text = path.read_text("utf-8")
    for released, now in REWORDED.items():
        text = text.replace(released, now)
    examples = doctest.DocTestParser().get_doctest(text, {}, path.name, str(path), 0)
    failed, tried = doctest.DocTestRunner(optionflags=flags).run(examples)
    assert tried and not failed
