"""Write the walkthrough of the paper's Tables 1 to 6 as one HTML file, which works offline."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..messages import Do
from ..shop.shop import Shop
from ._reading import CommandLine, add_reading_options, read_file

DEFAULT_OUTPUT = Path("walkthrough.html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        help="the routings of a small shop (default: the paper's example), "
        "or else the .html file to write",
    )
    parser.add_argument(
        "-o", "--output", type=Path, help=f"the file to write (default: {DEFAULT_OUTPUT})"
    )
    parser.add_argument("--weight", type=float, default=0.5, help="the weight to begin with")
    parser.add_argument("--cells", type=int, help="the number of cells (default: natural)")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> None:
    """Write the file, and say how to use it."""
    from ..widgets.walkthrough import write_walkthrough

    file = arguments.file
    output = arguments.output or DEFAULT_OUTPUT
    shop = None
    if file and not arguments.output and _names_a_page(file):
        output = file
    elif file:
        shop = _read(arguments, output)
    write_walkthrough(output, shop, arguments.weight, n_cells=arguments.cells)
    print(f"Wrote {output}. Open it in a browser, and press the right arrow key to begin.")


def _read(arguments: argparse.Namespace, output: Path) -> Shop:
    if output.resolve() == arguments.file.resolve():
        raise InputError(f"{output} holds the routings.", Do("Name another file with -o."))
    reader = CommandLine("walkthrough")
    with reader.wording(arguments.file):
        shop = read_file(arguments)
    for note in shop.notes:
        print(reader.worded(note))
    return shop


def _names_a_page(path: Path) -> bool:
    """Whether a file is to be written: it is HTML, and either new or an earlier walkthrough.

    Some programs export their tables as HTML, and such a file must never be overwritten.
    """
    if path.suffix.lower() not in (".html", ".htm"):
        return False
    return not path.is_file() or b'data-cellkit="walkthrough"' in path.read_bytes()
