"""The project's own rules: set-up files agree, and the manual is whole."""

import re
import tomllib

import pytest

import cellkit as ck

from .conftest import ROOT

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
    assert pins == {line.replace(">=", "==") for line in requirements()[0]}


def test_the_manual_names_everything_public():
    manual = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    names = [*ck.__all__, *ck.paper.__all__, *ck.plots.__all__, *ck.widgets.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", manual)] == []


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *ROOT.glob("docs/*.md"), *NOTEBOOKS], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\((?!http|#)([^)#\s]+)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []
