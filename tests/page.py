"""The page of `python -m cellkit --app`, on loopback. As a script, it checks an installation."""

import re
import subprocess
import sys
from contextlib import contextmanager
from urllib.request import ProxyHandler, build_opener


@contextmanager
def serve_page(folder, env=None):
    """Start the page in `folder`, and give the address that it prints, token and all."""
    command = [sys.executable, "-m", "cellkit", "--app", "--no-browser"]
    with subprocess.Popen(
        command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield next(found[0] for line in server.stdout if (found := re.search(r"http\S+", line)))
        finally:
            server.terminate()


if __name__ == "__main__":
    with serve_page(".") as url:
        page = build_opener(ProxyHandler({})).open(url, timeout=120).read().decode()
    # The view is there only if the kernel built the panel, with its scripts and styles.
    sys.exit(0 if "widget-view" in page else "The page was served without its panel.")
