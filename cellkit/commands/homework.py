"""Make a homework workbook and a worked key for each student on a roster.

Each student gets a different shop. No file is ever overwritten, so run the same command again to
add a late student.
"""

import argparse
import getpass
import sys
from pathlib import Path

from ..errors import InputError
from ..messages import Do


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("roster", type=Path, help="a CSV, text or Excel file of students' IDs")
    parser.add_argument("folder", type=Path, help="where the homework goes")
    parser.add_argument("--secret", help="a phrase that only you know; asked for if left out")
    parser.add_argument("--weight", type=float, default=0.5, help="from 0.1 to 0.9 (default: 0.5)")
    parser.add_argument("--column", help="the header of the IDs, if it is not a usual one")


def run(arguments: argparse.Namespace) -> None:
    """Make the homework, and say what to do next."""
    from ..teach.homework.making import make_homework

    folder = arguments.folder
    secret = _ask_secret() if arguments.secret is None else arguments.secret
    made = make_homework(
        arguments.roster, folder, secret, arguments.weight, column=arguments.column
    )
    n_new = made["new"].sum()
    print(f"Workbooks written to {folder / 'students'}: {n_new}. Give each student their own.")
    if n_new < len(made):
        print(f"Already there, and left as they were: {len(made) - n_new}.")
    print(f"Keep {folder / 'keys'} to yourself. Marking needs it.")
    print(f'When the work is back, run:\n  cellkit mark "{folder}" FOLDER_OF_RETURNED_FILES')


def _ask_secret() -> str:
    if not sys.stdin.isatty():
        raise InputError("No secret was given.", Do('Add --secret "a phrase that only you know".'))
    return getpass.getpass("A secret phrase that only you know: ")
