"""Using the page in a browser, as an engineer would."""

from contextlib import contextmanager
from urllib.parse import urlsplit

from tests.lab import SCREEN

PHONE = {"width": 390, "height": 800}


class Visit:
    """A page of the browser that counts the user's clicks."""

    def __init__(self, page, folder):
        self.page = page
        self.folder = folder
        self.clicks = 0
        self.questions = []  # the kind of each dialog that the browser has shown
        self.leaves = True  # whether the user agrees to leave when the browser asks
        self.bench = page.locator(".cellkit-bench")
        self.verdict = page.locator(".ck-verdict")
        page.on("dialog", self._answer)

    def button(self, name):
        return self.bench.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.bench.get_by_label(label, exact=True)

    def press(self, name):
        self.clicks += 1
        self.button(name).click()

    def type(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Tab")

    def upload(self, path, button="Upload a file"):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        self.clicks += 1  # on the file
        chooser.value.set_files(path)

    def confirm(self):
        self.press("Confirm, and give the advice")

    def download(self, name):
        with self.page.expect_download() as arriving:
            self.press(f"Download the {name}")
        path = self.folder / arriving.value.suggested_filename
        arriving.value.save_as(path)
        return path

    def report(self):
        """The body of the downloaded report, in a tab of its own."""
        path = self.download("report")
        tab = self.page.context.new_page()
        tab.goto(path.as_uri())
        assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        return tab.locator("body")

    def _answer(self, dialog):
        self.questions.append(dialog.type)
        if self.leaves:
            dialog.accept()
        else:
            dialog.dismiss()


@contextmanager
def visiting(browser, address, folder):
    """A visit to the page, which must ask no other host for anything and run no user's text."""
    strays = []

    def refuse(route):
        strays.append(route.request.url)
        route.abort()

    def note_refusal(said):
        if "Security Policy" in said.text:
            strays.append(said.text)

    with browser.new_context(viewport=SCREEN) as context:
        context.set_default_timeout(120_000)
        context.route(lambda url: urlsplit(url).hostname not in ("127.0.0.1", None), refuse)
        context.on("console", note_refusal)
        visit = Visit(context.new_page(), folder)
        visit.page.goto(address)
        yield visit
        visit.page.goto("about:blank")  # which ends the kernel
    assert strays == [] and set(visit.questions) <= {"beforeunload"}
