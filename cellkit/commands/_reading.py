"""The options with which a command reads a file of routings, and messages that speak of them."""

import argparse
import inspect
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.reading import read_shop
from ..messages import Audience, Call, Change, Message
from ..shop.shop import Shop

# Each argument of `read_shop` is an option. These are switches, and all others take a value.
_SWITCHES = ("bookings", "dayfirst", "verbatim", "skip_blank_machines")
_OF_SEVERAL_COLUMNS = ("part", "order", "start", "end")
_WORDS = {"True": True, "False": False}
_READING = tuple(inspect.signature(read_shop).parameters)[1:]


@dataclass(frozen=True)
class CommandLine(Audience):
    """A reader who types a command's options.

    Args:
        command: The command's name.
        own_arguments: The arguments that it has options for, besides those of `read_shop`.
    """

    command: str
    own_arguments: tuple[str, ...] = ()

    def action(self, remedy: Change | Call) -> str:
        if isinstance(remedy, Call) or remedy.argument not in (*_READING, *self.own_arguments):
            return ""
        option = _option(remedy.argument)
        if remedy.verb == "omit":
            return f"leave out {option}"
        if remedy.verb == "set":
            choices = [as_options({remedy.argument: value}) for value in remedy.values]
            return f"add {' or '.join(choices) or option}"
        verb = remedy.verb
        return f"{verb} {option}"

    def worded(self, note: str) -> str:
        """A note, with its remedies as options."""
        return Message(note).worded(self)

    @contextmanager
    def wording(self, file: Path) -> Iterator[None]:
        """Word the errors and warnings of some work on `file` for this reader."""
        with warnings.catch_warnings():
            warnings.showwarning = self._show_warning
            try:
                yield
            except InputError as error:
                raise InputError(self._refusal(error, file)) from None

    def _refusal(self, error: InputError, file: Path) -> str:
        """The error's message, with the likeliest reading of the file as a command to paste."""
        proposal = getattr(error, "proposal", None)
        if proposal is None:
            return self.worded(error.message)
        command = f'cellkit {self.command} "{file}" {as_options(proposal.arguments)}'
        return f"{error.message.fact}\n\nIf that reading is right, run:\n  {command}"

    def _show_warning(self, message: Warning | str, *_place: object, **_options: object) -> None:
        text = self.worded(getattr(message, "message", str(message)))
        print(f"Warning: {text}", file=sys.stderr)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Declare an option for each argument of `read_shop`."""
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


def read_file(arguments: argparse.Namespace) -> Shop:
    """The shop in `arguments.file`, read as the options say."""
    given = {name: getattr(arguments, name) for name in _READING}
    reading = {name: _value(typed) for name, typed in given.items() if typed is not None}
    return read_shop(arguments.file, **reading)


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
