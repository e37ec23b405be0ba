"""JupyterLab on loopback, in a real browser."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

import nbformat
from playwright.sync_api import expect, sync_playwright

from cellkit.teach import copy_course

from .conftest import missing

SCREEN = {"width": 1366, "height": 768}
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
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
        self.browser = browser
        self.url = url
        self.token = token
        self.course = course

    def run_cells(self, *sources, **options):
        """A page with a new notebook of these code cells, all of them run."""
        name = f"cells_{secrets.token_hex(4)}"
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
        nbformat.write(notebook, self.course / "notebooks" / f"{name}.ipynb")
        return self.run(name, **options)

    @contextmanager
    def run(self, name, **options):
        """A page with the notebook open and all its cells run."""
        page = self.browser.new_page(**{"viewport": SCREEN, **options})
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
            errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
            assert not errors.count(), errors.all_inner_texts()
            yield page
        finally:
            page.close()


@contextmanager
def open_lab(folder):
    """Serve a copy of the course from `folder`, with settings of its own."""
    course = folder / "course"
    runtime = folder / "runtime"
    token = secrets.token_hex(16)
    copy_course(course)
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    env = {**os.environ, **{name: str(folder / name) for name in places}}
    env |= {"JUPYTER_RUNTIME_DIR": str(runtime), "JUPYTER_TOKEN": token}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    options += [f"--port={free_port()}", "--ServerApp.port_retries=0"]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with (folder / "lab.log").open("w", encoding="utf-8") as log:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(command, cwd=course, env=env, stdout=log, stderr=log)
    try:
        url = wait_for_address(server, runtime, folder / "lab.log")
        with open_browser() as browser:
            yield Lab(browser, url, token, course)
    finally:
        server.terminate()
        server.wait(60)


def free_port():
    """A port of the system's choice. Two servers that start together would both take 8888."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for_address(server, runtime, log):
    """The address that a starting server writes into its runtime folder."""
    deadline = time.monotonic() + 180
    while server.poll() is None and time.monotonic() < deadline:
        for file in runtime.glob("jpserver-*.json"):
            if text := file.read_text(encoding="utf-8"):
                return json.loads(text)["url"]
        time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(encoding='utf-8')}")


def output_of(page, position):
    """The output of the cell at a position, scrolled into view."""
    page.evaluate(
        """async (position) => {
            const notebook = jupyterapp.shell.currentWidget.content;
            await notebook.scrollToItem(position, 'start');
            notebook.widgets[position].node.dataset.found = position;
        }""",
        position,
    )
    return page.locator(f'[data-found="{position}"] .jp-OutputArea').first


def cell(page, pattern, source=None):
    """The output of the first cell that matches `pattern`. Given a `source`, it runs that there."""
    position = page.evaluate(
        """async ([pattern, source]) => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const at = notebook.widgets.findIndex(c => c.model.sharedModel.source.match(pattern));
            if (source) {
                notebook.activeCellIndex = at;
                notebook.activeCell.model.sharedModel.source = source;
                await jupyterapp.commands.execute('notebook:run-cell');
            }
            return at;
        }""",
        [pattern, source],
    )
    return output_of(page, position)


def panel(page, name="[A-Z]"):
    """The notebook's first panel, or the first of the class `name`, scrolled into view."""
    box = cell(page, rf"widgets\.{name}").locator(".cellkit").first
    expect(box).to_be_visible()
    box.evaluate("node => node.scrollIntoView()")
    return box
