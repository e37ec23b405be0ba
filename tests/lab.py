"""JupyterLab on loopback, in a real browser."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from cellkit.course.copying import copy_course

from .conftest import missing

SCREEN = {"width": 1366, "height": 768}
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
expect.set_options(timeout=90_000)


@contextmanager
def open_browser():
    names = os.environ.get("CELLKIT_BROWSER", ""), "google-chrome", "chromium", "chromium-browser"
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        missing("no Chromium or Chrome on the PATH; set CELLKIT_BROWSER to one")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


class Lab:
    def __init__(self, browser, url, token, course):
        self.browser, self.url, self.token, self.course = browser, url, token, course

    @contextmanager
    def run(self, name, **options):
        """A page with the notebook open and all its cells run."""
        page = self.browser.new_page(viewport=SCREEN, **options)
        page.set_default_timeout(90_000)
        page.route(lambda url: urlsplit(url).hostname != "127.0.0.1", lambda route: route.abort())
        space = secrets.token_hex(4)
        page.goto(
            f"{self.url}lab/workspaces/{space}/tree/notebooks/{name}.ipynb?token={self.token}"
        )
        try:
            expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
            page.evaluate(
                "async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }"
            )
            expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(
                0
            )
            yield page
        finally:
            page.close()


@contextmanager
def open_lab(folder):
    """Serve a copy of the course from `folder`, with settings of its own."""
    course, token, runtime = folder / "course", secrets.token_hex(16), folder / "runtime"
    copy_course(course)
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    env = {**os.environ, **{name: str(folder / name) for name in places}}
    env |= {"JUPYTER_RUNTIME_DIR": str(runtime), "JUPYTER_TOKEN": token}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with (folder / "lab.log").open("w") as log:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(command, cwd=course, env=env, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 180
        while not (info := "".join(file.read_text() for file in runtime.glob("jpserver-*.json"))):
            waiting = server.poll() is None and time.monotonic() < deadline
            assert waiting, (folder / "lab.log").read_text()
            time.sleep(0.2)
        with open_browser() as browser:
            yield Lab(browser, json.loads(info)["url"], token, course)
    finally:
        server.terminate()
        server.wait(60)


def cell(page, pattern, source=None):
    """The first cell that matches `pattern`, scrolled into view. Given a `source`, it runs that."""
    at = page.evaluate(
        """async ([pattern, source]) => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const at = notebook.widgets.findIndex(c => c.model.sharedModel.source.match(pattern));
            await notebook.scrollToItem(at, 'start');
            notebook.widgets[at].node.dataset.found = at;
            if (source) {
                notebook.activeCellIndex = at;
                notebook.activeCell.model.sharedModel.source = source;
                await jupyterapp.commands.execute('notebook:run-cell');
            }
            return at;
        }""",
        [pattern, source],
    )
    return page.locator(f'[data-found="{at}"]')


def panel(page, name="[A-Z]"):
    """The notebook's first panel, or the first of the class `name`, scrolled into view."""
    box = cell(page, rf"widgets\.{name}").locator(".cellkit").first
    expect(box).to_be_visible()
    box.evaluate("node => node.scrollIntoView()")
    return box
