import pytest

import cellkit as ck
from tests.lab import SCREEN, open_browser


@pytest.fixture(scope="module")
def browser():
    with open_browser() as running:
        yield running


@pytest.fixture
def lecture(browser, tmp_path):
    """Opens the offline file, with no network. Any error or request fails the test."""
    pages = []
    faults = []

    def open_file(shop=None, scene="question", screen=SCREEN, motion="reduce", **settings):
        path = tmp_path / f"{len(pages)}.html"
        ck.write_walkthrough(path, shop, **settings)
        page = browser.new_page(
            viewport=screen, offline=True, reduced_motion=motion, has_touch=True
        )
        pages.append(page)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: faults.append(message.text))
        page.goto(f"{path.as_uri()}#{scene}")
        page.on("request", lambda request: faults.append(request.url))
        page.locator("h2").wait_for()
        return page

    yield open_file
    for page in pages:
        page.close()
    assert faults == []
