"""Open the page that takes a routing export to advice on cells, with no code."""

import argparse

DEFAULT_PORT = 8866
_HIGHEST_PORT = 65535


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("--port", type=_port, default=DEFAULT_PORT, help="the first port to try")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def run(arguments: argparse.Namespace) -> None:
    """Serve the page until the user presses Ctrl-C."""
    from ..plant.page.serving import serve  # Voila is slow to load

    serve(arguments.port, not arguments.no_browser)


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= _HIGHEST_PORT):
        raise argparse.ArgumentTypeError(f"it is {text}. Give a number from 1 to {_HIGHEST_PORT}.")
    return int(text)
