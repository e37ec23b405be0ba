"""The front end's modules joined into one script, since a widget or a single file can hold no more.

The modules stay ordinary JavaScript, which a linter or a browser can read as it is. They keep to
two forms: `import { a, b } from "./other.js";`, and `export` before a declaration. Here, a file is
named by its path from this folder.
"""

import html
import json
import posixpath
import re
from pathlib import Path

from ..arguments import Record
from ..display import ALERT_COLOR, cell_color

_FOLDER = Path(__file__).parent
_STANDALONE = "walkthrough/web/standalone.js"

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:function|const|class) (\w+))", re.MULTILINE)

_COLOR_COUNT = 10  # after which the colours of cells repeat
_COLORS = "".join(f"--cell-{cell}: {cell_color(cell)}; " for cell in range(_COLOR_COUNT))


def read(name: str) -> str:
    """The text of one of the front end's files."""
    return (_FOLDER / name).read_text(encoding="utf-8")


def styles(*names: str) -> str:
    """Some style sheets as one, with the colours of the cells and of work that leaves its cell."""
    return "\n".join([f".cellkit {{ {_COLORS}--alert: {ALERT_COLOR}; }}", *map(read, names)])


def script(*entries: str) -> str:
    """A script that defines `modules`, with the exports of `entries` and of all that they need."""
    joined: dict[str, str] = {}
    for entry in entries:
        _add(entry, joined)
    return "\n".join(["const modules = {};", *joined.values()])


def widget_module(entry: str) -> str:
    """What anywidget needs, from a module that exports `render`."""
    return f'{script(entry)}\nexport default modules["{entry}"];\n'


def embedded(entry: str, css: str, state: Record, summary: str) -> str:
    """A widget as a piece of HTML that needs no Python and no network.

    Args:
        entry: The module that renders it.
        css: Its styles.
        state: What its model holds.
        summary: The HTML that shows where no script runs.
    """
    kind = Path(entry).stem
    return (
        f"<style>\n{css}</style>\n"
        f'<div data-cellkit="{kind}" data-state="{html.escape(json.dumps(state))}">'
        f'{summary}</div>\n<script type="module">\n{script(entry, _STANDALONE)}\n'
        f'modules["{_STANDALONE}"].start("{kind}", modules["{entry}"].render);\n</script>'
    )


def _add(name: str, joined: dict[str, str]) -> None:
    """Put a module into `joined`, in a scope of its own and after all that it imports."""
    if name in joined:
        return
    source = read(name)
    for statement in _IMPORT.finditer(source):
        imported = posixpath.normpath(f"{name}/../{statement[2]}")
        _add(imported, joined)
        source = source.replace(statement[0], f'const {statement[1]} = modules["{imported}"];')
    exports = ", ".join(_EXPORT.findall(source))
    body = _EXPORT.sub("", source)
    joined[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();'
