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
    failed, tried = doctest.testfile(
        str(path), module_relative=False, encoding="utf-8", optionflags=flags
    )
    assert tried and not failed
