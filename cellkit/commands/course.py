"""Copy the notebooks and their data to a folder. No file is ever overwritten."""

import argparse
import os
import sys
from pathlib import Path

from ..teach.course.copying import copy_course


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", type=Path, help="where the copy goes")


def run(arguments: argparse.Namespace) -> None:
    """Copy the course, and say how to open it."""
    folder = arguments.folder.expanduser()
    written, kept = copy_course(folder)
    print(f"Files copied to {folder}: {len(written)}.")
    if kept:
        print(f"Left as they were: {len(kept)}. Rename one and run this again for a fresh copy.")
    print(f"Open the course with:\n  {_jupyter_command(folder)}")
    print("Then start with notebooks/01_worked_example.ipynb.")


def _jupyter_command(folder: Path) -> str:
    """The command that opens `folder` in the JupyterLab of this environment."""
    python = sys.executable
    if " " in python:
        python = f'"{python}"'
    words = [python, "-m", "jupyterlab"]
    if os.name == "posix" and os.geteuid() == 0:
        words.append("--allow-root")
    return " ".join([*words, f'"{folder}"'])
