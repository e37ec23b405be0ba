"""Mark returned homework, and write the marks, a summary and feedback for each student."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", type=Path, help="the folder that `cellkit homework` wrote")
    parser.add_argument("returned", type=Path, nargs="+", help="folders, zip files or workbooks")


def run(arguments: argparse.Namespace) -> None:
    """Mark the homework, and say where the results are."""
    from ..teach.homework.feedback import headline
    from ..teach.homework.folders import Folder
    from ..teach.homework.marking import mark_homework

    marks = mark_homework(arguments.folder, arguments.returned)
    place = Folder.at(arguments.folder)
    print(headline(marks["total"].dropna().tolist(), len(marks)))
    print(f"The marks: {place.marks}")
    print(f"The class's usual mistakes, and any files to look at: {place.summary}")
    print(f"Feedback for each student: {place.feedback}")
