"""Say whether the routings in a file have cells that are worth forming, and which."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..plant.advice.advice import Advice
from ..plant.advice.advising import advise
from ..plant.advice.presenting import AdviceSummary
from ._reading import CommandLine, add_reading_options, read_file

_ADVISING = ("shared", "max_size", "time_limit", "seed")
_READER = CommandLine("advise", _ADVISING)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("file", type=Path, help="the routings: a CSV or text file, or a workbook")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="write a report too")
    parser.add_argument("--excel", type=Path, metavar="FILE.xlsx", help="write a workbook too")
    parser.add_argument(
        "--shared",
        nargs="*",
        metavar="MACHINE",
        help="the machines that serve all cells (default: find them; with no names: none)",
    )
    parser.add_argument("--max-size", type=int, help="the most machines in a cell (default: 15)")
    parser.add_argument("--time-limit", type=float, help="the most seconds to spend (default: 10)")
    parser.add_argument("--seed", type=int, help="sets the random choices (default: 0)")

    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> None:
    """Read the file, print the advice, and write any report and workbook."""
    for output in arguments.excel, arguments.report:
        if output and output.resolve() == arguments.file.resolve():
            raise InputError(f"{output} holds the routings. Write the advice to another file.")
    with _READER.wording(arguments.file):
        _advise(arguments)


def _advise(arguments: argparse.Namespace) -> None:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    shop = read_file(arguments)
    print(shop.outline().headline)
    for note in shop.notes:
        print(_READER.worded(note))

    advice = advise(shop, **{name: given[name] for name in _ADVISING if name in given})
    print(f"\n{_summary(advice).text()}")
    if arguments.excel:
        advice.to_excel(arguments.excel)
        print(f"\nWrote {arguments.excel}.")
    if arguments.report:
        from ..plant.report import write_report

        write_report(advice, arguments.report)
        print(f"\nWrote {arguments.report}. Open it in a browser.")


def _summary(advice: Advice) -> AdviceSummary:
    outline = advice.outline()
    notes = [_READER.worded(note) for note in outline.notes]
    return AdviceSummary(outline.headline, outline.header, outline.rows, notes, advice.reason)
