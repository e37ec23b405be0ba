"""The whole lecture in Firefox, which Playwright cannot drive. Marionette is its own protocol."""

import json
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

import cellkit as ck
from tests.conftest import missing

from .shops import largest

pytestmark = pytest.mark.slow

INSPECT = Path(__file__).with_name("inspect.js")
PAGE_DOWN = "\ue00f"


def read_message(stream):
    length = b""
    while (letter := stream.read(1)).isdigit():
        length += letter
    return json.loads(stream.read(int(length)))


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    """A function that sends one WebDriver command to an offline Firefox, and gives its result."""
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        missing("no Firefox on the PATH")
    profile = tmp_path_factory.mktemp("profile")
    (profile / "user.js").write_text('user_pref("marionette.port", 0);', "utf-8")
    port = profile / "MarionetteActivePort"
    options = ["--headless", "--offline", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen([program, *options]) as process:
        try:
            while process.poll() is None and not (port.exists() and port.read_bytes()):
                time.sleep(0.2)
            with socket.create_connection(("127.0.0.1", int(port.read_bytes()))) as connection:
                stream = connection.makefile("rb")
                read_message(stream)  # its greeting

                def send(command, **arguments):
                    message = json.dumps([0, 1, f"WebDriver:{command}", arguments])
                    connection.sendall(f"{len(message)}:{message}".encode())
                    *_, error, result = read_message(stream)
                    assert error is None, error
                    return result.get("value")

                send("NewSession", timeouts={"script": 300_000})
                send("SetWindowRect", width=1366, height=860)  # with its toolbars
                yield send
        finally:
            process.terminate()


@pytest.mark.parametrize("shop", [ck.example(), largest(named=True)], ids=["paper", "largest"])
def test_the_lecture_runs_in_firefox(firefox, tmp_path, shop):
    def run(script):
        return firefox("ExecuteScript", script=script, args=[])

    ck.write_walkthrough(tmp_path / "lecture.html", shop)
    firefox("Navigate", url=f"{(tmp_path / 'lecture.html').as_uri()}#shop")
    (field,) = firefox("FindElement", using="css selector", value="td input").values()
    firefox("ElementSendKeys", id=field, text=f"0{PAGE_DOWN}")
    quantity = 10 * shop.quantities[shop.parts[0]]
    firefox("Refresh")
    assert run("return document.querySelector('td input').value") == f"{quantity:g}"
    assert run("return document.querySelector('.progress').textContent") == "2 / 2"

    run("document.querySelector('.tabs button').click()")
    steps = run(INSPECT.read_text(encoding="utf-8") + "return window.giveLecture();")
    assert {fault for step in steps for fault in step["faults"] + step["scrolling"]} == set()
    assert min(step["type"] for step in steps) >= 12
    edited = ck.Shop.from_routings(shop.routings, {**shop.quantities, shop.parts[0]: quantity})
    moves = run("return document.querySelectorAll('.tile b')[1].textContent")
    assert moves == f"{ck.sweep_weights(edited).best.moves:,.0f}"
