"""The parts of the site and the handouts that need neither a kernel nor a browser."""

import base64
import html
import io
import json
import re

import nbformat
import pytest
from PIL import Image

import cellkit as ck
from scripts import stills
from scripts.publishing import manual, panels
from scripts.publishing.formulas import with_pictures
from scripts.publishing.lessons import NOTEBOOKS, outside_code
from scripts.publishing.reference import TITLES, reference_page
from scripts.publishing.site import build_site
from tests.conftest import ROOT


def test_formulas_become_pictures_but_code_stays():
    text = outside_code(r"Let $x$ be `$y$`. $$\frac{a}{b}$$", with_pictures)
    assert text.count("<img ") == 2 and text.count('<p class="formula">') == 1
    assert "`$y$`" in text and r"\frac" not in text


def test_every_page_and_every_public_name_is_found():
    assert sorted(manual.manual_pages()) == sorted(ROOT.glob("docs/*.md"))
    for module in ck, ck.paper, ck.plots, ck.widgets:
        assert module.__name__ in TITLES
        named = re.findall(r"auto(?:function|class):: (\w+)", reference_page(module.__name__))
        assert sorted(named) == sorted(set(module.__all__) - {"paper", "plots", "widgets"})


def test_links_are_made_to_suit_the_site(tmp_path):
    text = "[a](../cellkit) [b](../LICENSE) [c](walkthrough.html#weight) [d](gone.md) [e](#A-b)"
    assert manual.with_site_links(text, ROOT / "docs" / "api.md", tmp_path) == (
        'a [b](../LICENSE) <a href="../walkthrough/index.html#weight">c</a> [d](gone.md) [e](#a-b)'
    )
    assert [path.name for path in tmp_path.iterdir()] == ["LICENSE"]


def test_a_picture_can_be_a_link(tmp_path):
    text = "[![a](walkthrough.png)](walkthrough.html)"
    relinked = manual.with_site_links(text, ROOT / "docs" / "api.md", tmp_path)
    assert relinked == '<a href="../walkthrough/index.html">![a](walkthrough.png)</a>'
    assert (tmp_path / "docs" / "walkthrough.png").exists()


def test_a_recording_has_what_the_panel_shows_at_each_setting(example):
    sweep = ck.sweep_extra(example, 3, up_to=1, min_size=2, max_size=4, progress=False)
    page = panels.recorded(ck.widgets.BudgetSlider(sweep))
    recording = json.loads(html.unescape(re.search('data-recording="([^"]*)"', page)[1]))
    assert recording["labels"] == [["0", "1"]]
    for place, plan in enumerate(sweep):
        view = "".join(recording["pieces"][k] for k in recording["frames"][str(place)])
        assert plan.outline().html() in view


def test_a_folder_of_other_files_is_never_replaced(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine", encoding="utf-8")
    with pytest.raises(SystemExit, match="other files"):
        build_site(tmp_path)
    assert (tmp_path / "thesis.txt").read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_stored_picture_of_a_panel_has_the_band_that_says_so(path):
    for cell in filter(stills.has_panel, nbformat.read(path, as_version=4).cells):
        picture = Image.open(io.BytesIO(base64.b64decode(cell.outputs[-1].data["image/png"])))
        corner = picture.getpixel((0, 0))
        assert corner == stills.BAND_COLOR, f"Run: python scripts/refresh_notebooks.py {path}"
