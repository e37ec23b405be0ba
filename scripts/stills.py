"""Still pictures of a notebook's panels, for where no kernel runs, as on GitHub.

The pictures are taken in a real JupyterLab, so this needs the test tools and Chromium.
"""

import io
import sys
import tempfile
from pathlib import Path

from nbformat import NotebookNode
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import Page

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.lab import SCREEN, open_browser, open_lab, output_of

PANEL = "run this cell in JupyterLab"  # These words are in the plain text of every panel.

LABEL = "This is only a picture of the panel. To use it, run this cell in JupyterLab."
BAND_HEIGHT = 36  # pixels
BAND_COLOR = (68, 68, 68)

# A panel comes out about 950 pixels wide, and the window is high enough for the tallest.
WINDOW = {"width": 1366, "height": 1500}

# A panel counts as drawn once it has looked the same for this many milliseconds.
SETTLING_TIME = 1500


def has_panel(cell: NotebookNode) -> bool:
    """Whether the stored output of a cell is a panel."""
    texts = [output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", [])]
    return any(PANEL in text for text in texts)


def pictures(notebook: NotebookNode) -> dict[int, bytes]:
    """A PNG of each panel in a notebook that has been run, by the position of its cell."""
    wanted = [position for position, cell in enumerate(notebook.cells) if has_panel(cell)]
    if not wanted:
        return {}
    needed = notebook.cells[: wanted[-1] + 1]
    taken = of_cells([cell.source if cell.cell_type == "code" else "" for cell in needed], wanted)
    return {position: labelled(png) for position, png in taken.items()}


def labelled(png: bytes) -> bytes:
    """A picture under a band that says what it is, so that nobody tries to use its controls."""
    picture = Image.open(io.BytesIO(png))
    whole = Image.new("RGB", (picture.width, picture.height + BAND_HEIGHT), BAND_COLOR)
    whole.paste(picture, (0, BAND_HEIGHT))
    font = ImageFont.load_default(BAND_HEIGHT // 2)
    ImageDraw.Draw(whole).text((whole.width / 2, BAND_HEIGHT / 2), LABEL, "white", font, "mm")
    data = io.BytesIO()
    whole.save(data, "PNG", optimize=True)
    return data.getvalue()


def of_cells(sources: list[str], wanted: list[int]) -> dict[int, bytes]:
    """Run some code cells, and take a PNG of the panel at each of the positions `wanted`."""
    with (
        tempfile.TemporaryDirectory() as folder,
        open_lab(Path(folder)) as lab,
        lab.run_cells(*sources, viewport=WINDOW, reduced_motion="reduce") as page,
    ):
        return {position: _photograph(page, position) for position in wanted}


def of_page(address: str) -> bytes:
    """A PNG of a page that needs no kernel, as it fills a laptop's screen."""
    with open_browser() as browser:
        page = browser.new_page(viewport=SCREEN, reduced_motion="reduce")
        page.goto(address)
        return page.screenshot()


def _photograph(page: Page, position: int) -> bytes:
    panel = output_of(page, position).locator(".cellkit").first
    before = b""
    picture = panel.screenshot()
    while picture != before:
        page.wait_for_timeout(SETTLING_TIME)
        before = picture
        picture = panel.screenshot()
    return picture
