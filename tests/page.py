"""The page of `cellkit app`, on loopback."""

import re
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def serve_page(folder, env=None):
    """Start the page in `folder`, and give the address that it prints, token and all."""
    command = [sys.executable, "-m", "cellkit", "app", "--no-browser"]
    with subprocess.Popen(
        command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield next(found[0] for line in server.stdout if (found := re.search(r"http\S+", line)))
        finally:
            server.terminate()
