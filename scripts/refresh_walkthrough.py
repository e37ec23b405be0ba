"""Write the manual's copy of the walkthrough, and its pictures of the walkthrough and explorer."""

from pathlib import Path

import stills

import cellkit as ck

DOCS = Path(__file__).resolve().parents[1] / "docs"

EXPLORER = """
import cellkit as ck
explorer = ck.widgets.Explorer(ck.example())
explorer.pin.click()
explorer.slider.value = 0.3
explorer
"""

if __name__ == "__main__":
    page = DOCS / "walkthrough.html"
    ck.write_walkthrough(page, overwrite=True)
    (DOCS / "walkthrough.png").write_bytes(stills.of_page(f"{page.as_uri()}#similarity"))
    (DOCS / "explorer.png").write_bytes(stills.of_cells([EXPLORER], [0])[0])
