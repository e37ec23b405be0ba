"""`python -m cellkit FOLDER` copies the course there, and `--app` opens the page."""

import argparse
import os
import sys
from pathlib import Path

from .course.copying import copy_course
from .errors import InputError


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m cellkit")
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument(
        "folder", type=Path, nargs="?", help="copy the course here; overwrites nothing"
    )
    job.add_argument("--app", action="store_true", help="open the page: from routings to a plan")
    parser.add_argument("--port", type=int, default=8866, help="the first port that --app tries")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    given = parser.parse_args()
    if not 0 < given.port < 2**16:
        parser.error(f"--port is {given.port}. Give a number from 1 to 65535.")
    if given.app:
        from .app.serving import serve  # Voila is slow to load

        serve(given.port, not given.no_browser)
    else:
        _copy(given.folder.expanduser())


def _copy(folder: Path) -> None:
    try:
        written, kept = copy_course(folder)
    except InputError as error:
        sys.exit(str(error))
    print(f"Files copied to {folder}: {len(written)}.")
    if kept:
        print(f"Left as they were: {len(kept)}. Rename one and run this again for a fresh copy.")
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    as_root = " --allow-root" * (os.name == "posix" and os.geteuid() == 0)
    print(f'Open the course with:\n  {python} -m jupyterlab{as_root} "{folder}"')
    print("Then start with notebooks/01_worked_example.ipynb.")


if __name__ == "__main__":
    main()
