"""`python -m cellkit FOLDER` copies the course there."""

import argparse
import sys
from pathlib import Path

from .course.copying import copy_course
from .errors import InputError


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m cellkit",
        description="Copy the course's notebooks and data. No existing file is overwritten.",
    )
    parser.add_argument("folder", type=Path, help="where to put the course; made if need be")
    folder = parser.parse_args().folder.expanduser()
    try:
        written, kept = copy_course(folder)
    except InputError as error:
        sys.exit(str(error))
    print(f"Files copied to {folder}: {len(written)}.")
    if kept:
        print(f"Left as they were: {len(kept)}. Rename one and run this again for a fresh copy.")
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    print(f'Open the course with:\n  {python} -m jupyterlab "{folder}"')
    print("Then start with notebooks/01_worked_example.ipynb.")


if __name__ == "__main__":
    main()
