"""The command line: `cellkit COMMAND ...`.

Each command is a function whose docstring is its help. An option is stored under the name of the
Python argument that it gives, so that a message about the argument can name the option.
"""

import argparse
import getpass
import inspect
import io
import os
import re
import shlex
import sys
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cellkit as ck

from .arguments import Record, whole_number
from .errors import InputError
from .files.writing import check_output
from .messages import Audience, Call, Change, Message, adjustment

_READING = list(inspect.signature(ck.read_shop).parameters.values())[1:]
_WORDS = {"True": True, "False": False}
_DEFAULT_PORT = 8866
_HIGHEST_PORT = 65535
_HTML = (".html", ".htm")
_QUOTE = '"{}"'.format if os.name == "nt" else shlex.quote


@dataclass(frozen=True)
class CommandLine(Audience):
    """A reader who types a command's options.

    Args:
        options: The option for each argument that has one.
    """

    options: Mapping[str, argparse.Action]

    def action(self, remedy: Change | Call) -> str:
        if isinstance(remedy, Call) or remedy.argument not in self.options:
            return ""
        option = self._name(remedy.argument)
        if remedy.verb == "set":
            choices = [self.typed({remedy.argument: value}) for value in remedy.values]
            return f"add {' or '.join(choices) or option}"
        return adjustment(remedy, option)

    def typed(self, arguments: Record) -> str:
        """Arguments as a user would type them, such as `--part Order --bookings`."""
        words = []
        for argument, value in arguments.items():
            option = self.options[argument]
            if option.nargs == 0:  # a switch, which may have a form with "no" too
                words.append(option.option_strings[0 if value else -1])
                continue
            for each in value if isinstance(value, tuple | list) else [value]:
                words += [self._name(argument), _QUOTE(str(each))]
        return " ".join(words)

    def worded(self, text: str) -> str:
        """A message in which options stand for the arguments, in its fact too."""
        named = r"^(\w+)(?= is )|`(\w+)`"
        return re.sub(named, self._renamed, Message(text).worded(self))

    def _renamed(self, match: re.Match[str]) -> str:
        argument = match[1] or match[2]
        return self._name(argument) if argument in self.options else match[0]

    def _name(self, argument: str) -> str:
        return self.options[argument].option_strings[0]


def main() -> None:
    """Run a command, and show its errors and warnings without a traceback."""
    given = _parser().parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output on Windows has a small character set, and users' names may not fit it.
        sys.stdout.reconfigure(errors="backslashreplace")

    def show_warning(warning: Warning | str, *_: object) -> None:
        text = getattr(warning, "message", str(warning))
        print(f"Warning: {given.reader.worded(text)}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show_warning  # type: ignore[assignment]
        try:
            given.run(given)
        except InputError as error:
            sys.exit(_refusal(error, given))


def _refusal(error: InputError, given: argparse.Namespace) -> str:
    """The error's message, with the likeliest reading of the file as a command to paste."""
    proposal = getattr(error, "proposal", None)
    if proposal is None:
        return given.reader.worded(error.message)
    options = given.reader.typed({**_chosen(given, *given.reader.options), **proposal.arguments})
    command = f"cellkit {given.run.__name__} {_QUOTE(str(given.file))} {options}"
    return f"{error.message.fact}\n\nIf that reading is right, run:\n  {command}"


# The commands


def course(given: argparse.Namespace) -> None:
    """Copy the notebooks and their data to a folder. No file is ever overwritten."""
    from .teach import copy_course

    written, kept = copy_course(given.folder)
    print(f"Files copied to {given.folder}: {len(written)}.")
    if kept:
        print(f"Left as they were: {len(kept)}. Rename one and run this again for a fresh copy.")
    as_root = " --allow-root" if os.name == "posix" and os.geteuid() == 0 else ""
    lab = f"{_QUOTE(sys.executable)} -m jupyterlab{as_root} {_QUOTE(str(given.folder))}"
    print(f"Open the course with:\n  {lab}\nThen start with notebooks/01_worked_example.ipynb.")


def walkthrough(given: argparse.Namespace) -> None:
    """Write the walkthrough of the paper's Tables 1 to 6 as one HTML file, which works offline."""
    if given.file and given.file.suffix.lower() in _HTML and not given.output:
        given.output = given.file
        given.file = None
    output = given.output or Path("walkthrough.html")
    _check_output(given, output, _HTML)
    ck.write_walkthrough(output, _shop(given), **_chosen(given, "weight", "n_cells", "overwrite"))
    print(f"Wrote {output}. Open it in a browser, and press the right arrow key to begin.")


def tables(given: argparse.Namespace) -> None:
    """Write the paper's Tables 1 to 6 for slides, as LaTeX and as pictures."""
    written = ck.write_tables(given.folder, _shop(given), **_chosen(given, "weight", "overwrite"))
    print(f"Files written to {given.folder}: {len(written)}.")


def homework(given: argparse.Namespace) -> None:
    """Make a homework workbook and a worked key for each student on a roster.

    Each student gets a different shop. No file is ever overwritten, so run the same command again
    to add a late student.
    """
    folder = given.folder
    secret = _ask_secret() if given.secret is None else given.secret
    made = ck.make_homework(
        given.roster, folder, secret, **_chosen(given, "weight", "column", "encoding")
    )
    n_new = made["new"].sum()
    print(f"Workbooks written to {folder / 'students'}: {n_new}. Give each student their own.")
    if n_new < len(made):
        print(f"Already there, and left as they were: {len(made) - n_new}.")
    print(f"Keep {folder / 'keys'} to yourself. Marking needs it.")
    print(f"When the work is back, run:\n  cellkit mark {_QUOTE(str(folder))} RETURNED_FILES")


def mark(given: argparse.Namespace) -> None:
    """Mark returned homework, and write the marks, a summary and feedback for each student."""
    from .teach.homework import headline

    marks = ck.mark_homework(given.folder, given.returned)
    folder = Path(marks.attrs["folder"])
    print(headline(marks))
    print(f"The marks: {folder / 'marks.csv'}")
    print(f"The class's usual mistakes, and any files to look at: {folder / 'summary.html'}")
    print(f"Feedback for each student: {folder / 'feedback'}")


def advise(given: argparse.Namespace) -> None:
    """Say whether the routings in a file have cells that are worth forming, and which."""
    if given.excel:
        _check_output(given, given.excel, (".xlsx",))
    if given.report:
        _check_output(given, given.report, _HTML)
    advice = ck.advise(_shop(given), **_chosen(given, "shared", "max_size", "time_limit", "seed"))
    outline = advice.outline()
    print(f"\n{replace(outline, notes=list(map(given.reader.worded, outline.notes))).text()}")
    if given.excel:
        advice.to_excel(given.excel, **_chosen(given, "overwrite"))
        print(f"\nWrote {given.excel}.")
    if given.report:
        ck.write_report(advice, given.report, **_chosen(given, "overwrite"))
        print(f"\nWrote {given.report}. Open it in a browser.")


def app(given: argparse.Namespace) -> None:
    """Open the page that takes a routing export to advice on cells, with no code."""
    from .plant.page.serving import serve  # Voila is slow to load

    serve(whole_number(given.port, "port", 1, _HIGHEST_PORT), not given.no_browser)


def _chosen(given: argparse.Namespace, *arguments: str) -> Record:
    """Those of the arguments that the user gave. The others keep their defaults in Python."""
    return {name: vars(given)[name] for name in arguments if vars(given).get(name) is not None}


def _shop(given: argparse.Namespace) -> Any:
    """The shop in the command's file, read as the options say, or None if there is no file."""
    if given.file is None:
        return None
    typed = _chosen(given, *(parameter.name for parameter in _READING))
    shop = ck.read_shop(given.file, **{name: _value(words) for name, words in typed.items()})
    print(shop.outline().headline)
    for note in shop.notes:
        print(given.reader.worded(note))
    return shop


def _value(typed: Any) -> Any:
    """An option's value as `read_shop` takes it. One that is repeated names several columns."""
    if not isinstance(typed, list):
        return typed
    return _WORDS.get(typed[0], typed[0]) if len(typed) == 1 else tuple(typed)


def _check_output(given: argparse.Namespace, output: Path, suffixes: tuple[str, ...]) -> None:
    """Refuse, before any work, a file that cannot be written or that the command also reads."""
    for source in given.file, *(given.machine_table or ()):
        if source and _path(source).resolve() == output.resolve():
            raise InputError(f"{output} is read by this command.", "Write to another file.")
    check_output(output, suffixes, bool(given.overwrite))


def _ask_secret() -> str:
    if not sys.stdin.isatty():
        raise InputError("No secret was given.", 'Add --secret "a phrase that only you know".')
    return getpass.getpass("A secret phrase that only you know: ")


# Their options


def _parser() -> argparse.ArgumentParser:
    about = "Teach and do manufacturing cell formation."
    parser = argparse.ArgumentParser("cellkit", description=about)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    small_shop = "the routings of a small shop (default: the paper's example)"

    add = _command(commands, course)
    add("folder", type=_path, help="where the copy goes")

    add = _command(commands, walkthrough, reads_a_shop=True)
    add("file", nargs="?", type=_path, help=f"{small_shop}, or else the .html file to write")
    add("--output", "-o", type=_path, help="the file to write (default: walkthrough.html)")
    add("--weight", type=float, help="the weight to begin with (default: 0.5)")
    add("--cells", dest="n_cells", type=int, help="the number of cells (default: natural)")

    add = _command(commands, tables, reads_a_shop=True)
    add("folder", type=_path, help="where the tables go")
    add("file", nargs="?", type=_path, help=small_shop)
    add("--weight", type=float, help="the weight of Tables 4 to 6 (default: 0.5)")

    add = _command(commands, homework)
    add("roster", type=_path, help="a CSV, text or Excel file of students' IDs")
    add("folder", type=_path, help="where the homework goes")
    add("--secret", help="a phrase that only you know; asked for if left out")
    add("--weight", type=float, help="from 0.1 to 0.9 (default: 0.5)")
    add("--column", help="the header of the IDs, if it is not a usual one")
    add("--encoding", help="the encoding of a roster that is neither UTF-8 nor UTF-16")

    add = _command(commands, mark)
    add("folder", type=_path, help="the folder that `cellkit homework` wrote")
    add("returned", type=_path, nargs="+", help="folders, zip files or workbooks")

    add = _command(commands, advise, reads_a_shop=True)
    add("file", type=_path, help="the routings: a CSV or text file, or a workbook")
    add("--report", type=_path, metavar="FILE.html", help="write a report too")
    add("--excel", type=_path, metavar="FILE.xlsx", help="write a workbook too")
    add("--shared", nargs="*", help="the machines that serve all cells (default: find them)")
    add("--max-size", type=int, help="the most machines in a cell (default: 15)")
    add("--time-limit", type=float, help="the most seconds to spend (default: 10)")
    add("--seed", type=int, help="sets the random choices (default: 0)")

    add = _command(commands, app)
    add("--port", type=int, default=_DEFAULT_PORT, help="the first port to try")
    add("--no-browser", action="store_true", help="only print the page's address")
    return parser


def _command(commands: Any, run: Callable, reads_a_shop: bool = False) -> Callable[..., None]:
    """Declare a command, and return the function that declares each of its arguments."""
    about = inspect.getdoc(run) or ""
    parser = commands.add_parser(run.__name__, help=about.splitlines()[0], description=about)
    options: dict[str, argparse.Action] = {}
    parser.set_defaults(run=run, reader=CommandLine(options))

    def add(*names: str, group: Any = parser, **settings: Any) -> None:
        action = group.add_argument(*names, **settings)
        if action.option_strings:
            options[action.dest] = action

    if reads_a_shop:
        replaces = "replace a file that cellkit did not write, or that was saved again since"
        add("--force", dest="overwrite", action="store_const", const=True, help=replaces)
        hint = "Usual headers need none of these. False means that no column is used."
        reading = parser.add_argument_group("reading the file", hint)
        for parameter in _READING:
            is_switch = parameter.annotation in (bool, bool | None)
            action = argparse.BooleanOptionalAction if is_switch else "append"
            option = "--" + parameter.name.replace("_", "-")
            add(option, group=reading, action=action, help=_meaning(parameter.name))
    return add


def _path(text: str | Path) -> Path:
    """A path with ~ filled in, which a shell leaves alone in `--excel=~/advice.xlsx`."""
    return Path(os.path.expanduser(text))


def _meaning(argument: str) -> str:
    """The first sentence of what `read_shop` says about an argument."""
    found = re.search(rf"(?ms)^ +{argument}: (.+?)\.\s", ck.read_shop.__doc__ or "")
    return " ".join(found[1].split()).replace("%", "%%") if found else ""
