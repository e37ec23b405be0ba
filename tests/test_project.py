"""The project's own rules: set-up files agree, and the manual is whole."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import cellkit as ck

from .conftest import ROOT

MANUAL = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return {*project["dependencies"], *project["optional-dependencies"]["test"]}, project


def test_environment_yml_matches_pyproject():
    needed, project = requirements()
    listed = set(re.findall(r"- (\S+>=\S+)", (ROOT / "environment.yml").read_text("utf-8")))
    assert listed == needed | {f"python{project['requires-python']}"}


def test_the_oldest_set_is_the_lower_bounds():
    pins = set(re.findall(r"\S+==\S+", (ROOT / "scripts" / "oldest.txt").read_text("utf-8")))
    assert pins == {line.replace(">=", "==").partition(",")[0] for line in requirements()[0]}


def test_every_direct_dependency_has_a_tested_version():
    _, project = requirements()
    extras = project["optional-dependencies"].values()
    needed = [*project["dependencies"], *(line for extra in extras for line in extra)]
    pinned = re.findall(r"(\S+)==", (ROOT / "scripts" / "tested.txt").read_text("utf-8"))
    assert set(pinned) == {line.partition(">=")[0] for line in needed}


def test_forming_cells_loads_no_wing_and_little_code():
    program = (
        "import sys, cellkit as ck; print(ck.form_cells(ck.example()), file=sys.stderr);"
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('cellkit')), sep='|')"
    )
    output = subprocess.check_output([sys.executable, "-c", program], text=True, cwd=ROOT)
    loaded = [Path(file) for file in output.strip().split("|")]
    assert {path.parent.name for path in loaded}.isdisjoint({"files", "plant", "teach", "plots"})
    assert sum(path.read_text("utf-8").count("\n") for path in loaded) <= 4_500


def test_the_manual_names_everything_public():
    names = [*ck.__all__, *ck.paper.__all__, *ck.plots.__all__, *ck.widgets.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", MANUAL)] == []


def public_calls():
    """Each public function, each panel, and each method that the manual names."""
    for module in (ck, ck.paper, ck.plots, ck.widgets):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing) or module is ck.widgets:
                yield pytest.param(thing, id=name)
            if inspect.isclass(thing):
                for member, method in inspect.getmembers(thing, inspect.isfunction):
                    is_named = re.search(rf"[`.]{member}[(`]", MANUAL)
                    if is_named and method.__module__.startswith("cellkit"):
                        yield pytest.param(method, id=f"{name}.{member}")


@pytest.mark.parametrize("call", list(public_calls()))
def test_every_argument_of_a_public_call_is_documented(call):
    function = call.__init__ if inspect.isclass(call) else call
    text = f"{call.__doc__}\n{function.__doc__}"
    arguments = [name for name in inspect.signature(function).parameters if name != "self"]
    assert [name for name in arguments if not re.search(rf"(?m)^ +\**{name}:", text)] == []


def test_no_text_file_is_used_without_an_encoding():
    """The linter checks this too, but only where it can tell that the object is a path."""
    arguments_needed = {"read_text": 1, "write_text": 2}
    folders = ("benchmarks", "cellkit", "docs", "scripts", "tests")
    faults = []
    for path in [path for folder in folders for path in (ROOT / folder).rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
                named = any(keyword.arg == "encoding" for keyword in node.keywords)
                if not named and len(node.args) < arguments_needed.get(node.func.attr, 0):
                    faults.append(f"{path.relative_to(ROOT)}:{node.lineno}")
    assert faults == []


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *ROOT.glob("docs/*.md"), *NOTEBOOKS], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\((?!http|#)([^)#\s]+)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []
