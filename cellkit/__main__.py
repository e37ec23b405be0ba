"""The command line: `cellkit COMMAND ...`, and the two short forms of `python -m cellkit`."""

import argparse
import importlib
import io
import pkgutil
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

from . import commands
from .commands import app, course
from .errors import InputError


def main() -> None:
    """The `cellkit` console script, with a command for each file in `cellkit.commands`."""
    parser = argparse.ArgumentParser(
        prog="cellkit", description="Teach and do manufacturing cell formation."
    )
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        if module.name.startswith("_"):
            continue
        command = importlib.import_module(f"{commands.__name__}.{module.name}")
        description = command.__doc__ or ""
        summary = description.partition("\n")[0]
        command_parser = choices.add_parser(module.name, help=summary, description=description)
        command.add_arguments(command_parser)
        command_parser.set_defaults(run=command.run)
    arguments = parser.parse_args()
    _run(arguments.run, arguments)


def main_as_module() -> None:
    """`python -m cellkit FOLDER` copies the course there, and `--app` opens the page."""
    parser = argparse.ArgumentParser(
        prog="python -m cellkit", epilog="`cellkit --help` lists the other commands."
    )
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("folder", type=Path, nargs="?", help=course.__doc__)
    job.add_argument("--app", action="store_true", help=app.__doc__)
    app.add_arguments(parser)
    arguments = parser.parse_args()
    _run(app.run if arguments.app else course.run, arguments)


def _run(command: Callable[[argparse.Namespace], None], arguments: argparse.Namespace) -> None:
    """Run a command, and show its errors and warnings without a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output on Windows has a small character set, and users' names may not fit it.
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = _show_warning
    try:
        command(arguments)
    except InputError as error:
        sys.exit(str(error))


def _show_warning(message: Warning | str, *_place: object, **_options: object) -> None:
    print(f"Warning: {message}", file=sys.stderr)


if __name__ == "__main__":
    main_as_module()
