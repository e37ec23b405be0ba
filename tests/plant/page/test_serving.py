"""Who may reach the page."""

import json
import os
import subprocess
import sys
import uuid
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from tests.page import serve_page


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    careless = {"IdentityProvider": {"token": ""}, "Voila": {"token": "", "base_url": "/other/"}}
    (folder / "voila.json").write_text(json.dumps(careless), "utf-8")
    (folder / "drawing.png").write_text("private", "utf-8")
    with serve_page(folder, {**os.environ, "JUPYTER_TOKEN": ""}) as url:
        yield urlsplit(url)


def get(address, path):
    connection = HTTPConnection(address.netloc, timeout=120)
    connection.request("GET", path)
    answer = connection.getresponse()
    return answer.status, answer.getheader("Location", ""), answer.read().decode()


@pytest.mark.slow
def test_the_page_needs_the_token(address):
    for path in "/", "/?token=", "/?token=wrong":
        status, location, _ = get(address, path)
        assert status == 302 and location.startswith("/login")
    assert get(address, f"/api/kernels/{uuid.uuid4()}")[0] == 403
    assert get(address, "/voila/files/drawing.png")[0] in (403, 404)
    status, _, page = get(address, f"/?{address.query}")
    assert status == 200 and "widget-view" in page and "import cellkit" not in page


@pytest.mark.slow
def test_it_listens_on_loopback_alone(address):
    listening = [
        link.laddr.ip
        for child in psutil.Process().children()
        for link in child.net_connections()
        if link.laddr.port == address.port and link.status == psutil.CONN_LISTEN
    ]
    assert listening == ["127.0.0.1"]


@pytest.mark.slow
def test_app_is_a_command_but_may_also_name_a_folder(tmp_path):
    def run(*words):
        command = [sys.executable, "-m", "cellkit", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    is_root = os.name == "posix" and os.geteuid() == 0
    assert ("--allow-root" in run("course", "app").stdout) == is_root
    assert (tmp_path / "app" / "notebooks" / "06_your_own_shop.ipynb").is_file()
    assert "unrecognized" in run("app", "course").stderr
    assert "65,535" in run("app", "--port", "99999").stderr
