"""Say whether the routings in a file have cells that are worth forming, and which."""

import argparse
import inspect
import re
import sys
import warnings
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..messages import Audience, Call, Change, Increase, Message, Omit, Set
from ..plant.advice.advice import Advice
from ..plant.advice.advising import advise
from ..plant.advice.presenting import AdviceSummary
from ..reading import read_shop

# Each argument of `read_shop` is an option. These are switches, and all others take a value.
_SWITCHES = ("bookings", "dayfirst", "verbatim", "skip_blank_machines")
_OF_SEVERAL_COLUMNS = ("part", "order", "start", "end")
_WORDS = {"True": True, "False": False}
_READING = tuple(inspect.signature(read_shop).parameters)[1:]
_ADVISING = ("shared", "max_size", "time_limit", "seed")


class CommandLine(Audience):
    """A reader who types this command's options."""

    def action(self, remedy: Change | Call) -> str:
        if isinstance(remedy, Call) or remedy.argument not in (*_READING, *_ADVISING):
            return ""
        option = _option(remedy.argument)
        if isinstance(remedy, Omit):
            return f"leave out {option}"
        if isinstance(remedy, Set):
            choices = [as_options({remedy.argument: value}) for value in remedy.values]
            return f"add {' or '.join(choices) or option}"
        verb = "increase" if isinstance(remedy, Increase) else "reduce"
        return f"{verb} {option}"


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

    reading = parser.add_argument_group(
        "reading the file", "Usual headers need none of these. False means that no column is used."
    )
    for name in _READING:
        options: dict[str, Any] = {"metavar": "X", "help": _meaning(name)}
        if name in _SWITCHES:
            options = {"action": argparse.BooleanOptionalAction, "help": _meaning(name)}
        elif name in _OF_SEVERAL_COLUMNS:
            options["action"] = "append"
        reading.add_argument(_option(name), **options)


def run(arguments: argparse.Namespace) -> None:
    """Read the file, print the advice, and write any report and workbook."""
    for output in arguments.excel, arguments.report:
        if output and output.resolve() == arguments.file.resolve():
            raise InputError(f"{output} holds the routings. Write the advice to another file.")
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            _advise(arguments)
        except InputError as error:
            raise InputError(_refusal(error, arguments.file)) from None


def as_options(arguments: dict[str, Any]) -> str:
    """Arguments of `read_shop` as a user would type them.

    >>> as_options({"part": ("Order", "Lot No"), "bookings": True})
    '--part Order --part "Lot No" --bookings'
    """
    words = []
    for name, value in arguments.items():
        if name in _SWITCHES:
            words.append(_option(name if value else f"no_{name}"))
            continue
        for each in value if isinstance(value, tuple | list) else [value]:
            is_plain = re.fullmatch(r"[\w.]+", str(each))
            words += [_option(name), str(each) if is_plain else f'"{each}"']
    return " ".join(words)


def _advise(arguments: argparse.Namespace) -> None:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    reading = {name: _value(given[name]) for name in _READING if name in given}
    shop = read_shop(arguments.file, **reading)
    print(shop.outline().headline)
    for note in shop.notes:
        print(_worded(note))

    advice = advise(shop, **{name: given[name] for name in _ADVISING if name in given})
    print(f"\n{_summary(advice).text()}")
    if arguments.excel:
        advice.to_excel(arguments.excel)
        print(f"\nWrote {arguments.excel}.")
    if arguments.report:
        from ..report import write_report

        write_report(advice, arguments.report)
        print(f"\nWrote {arguments.report}. Open it in a browser.")


def _summary(advice: Advice) -> AdviceSummary:
    outline = advice.outline()
    notes = [_worded(note) for note in outline.notes]
    return AdviceSummary(outline.headline, outline.header, outline.rows, notes, advice.reason)


def _refusal(error: InputError, file: Path) -> str:
    """The error's message, with the likeliest reading of the file as a command to paste."""
    proposal = getattr(error, "proposal", None)
    if proposal is None:
        return _worded(error.message)
    command = f'cellkit advise "{file}" {as_options(proposal.arguments)}'
    return f"{error.message.fact}\n\nIf that reading is right, run:\n  {command}"


def _show_warning(message: Warning | str, *_place: object, **_options: object) -> None:
    print(f"Warning: {_worded(getattr(message, 'message', str(message)))}", file=sys.stderr)


def _worded(note: str) -> str:
    return Message(note).worded(CommandLine())


def _value(typed: Any) -> Any:
    """An option's value as `read_shop` takes it."""
    if isinstance(typed, list):
        return _value(typed[0]) if len(typed) == 1 else tuple(typed)
    return _WORDS.get(typed, typed)


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")


def _meaning(name: str) -> str:
    """The first sentence of what `read_shop` says about an argument."""
    found = re.search(rf"^ +{name}: (.+?)\.\s", read_shop.__doc__ or "", re.MULTILINE | re.DOTALL)
    return " ".join(found[1].split()).replace("%", "%%") if found else ""
