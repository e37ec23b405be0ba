"""The front end's modules joined into one script, since a widget or a single file can hold no more.

The modules stay ordinary JavaScript, which a linter or a browser can read as it is. They keep to
two forms: `import { a, b } from "./other.js";`, and `export` before a declaration.
"""

import re
from functools import cache
from pathlib import Path

_WIDGETS = Path(__file__).resolve().parents[1]
WEB = _WIDGETS / "walkthrough" / "web"
FIGURE_STYLES = ("base", "figures", "tables", "drawings")

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:function|const|class) (\w+))", re.MULTILINE)


@cache
def script(*entries: Path) -> str:
    """A script that defines `modules`, which holds each module's exports under its `key`.

    Args:
        entries: Some modules. Those that they import come with them.
    """
    joined: dict[str, str] = {}
    for entry in entries:
        _add(entry, joined)
    return "\n".join(["const modules = {};", *joined.values()])


def widget_module(entry: Path) -> str:
    """The module that anywidget needs.

    Args:
        entry: A module that exports `render`.
    """
    return f'{script(entry)}\nexport default {{ render: modules["{key(entry)}"].render }};\n'


def styles(*names: str) -> str:
    """Some style sheets as one.

    Args:
        names: Their names in `web/styles/`, without the ending.
    """
    paths = [WEB / "styles" / f"{name}.css" for name in names]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def key(module: Path) -> str:
    """The name of a module inside the joined script."""
    return module.resolve().relative_to(_WIDGETS).as_posix()


def _add(path: Path, joined: dict[str, str]) -> None:
    """Put a module into `joined`, in a scope of its own and after all that it imports."""
    name = key(path)
    if name in joined:
        return
    source = path.read_text(encoding="utf-8")
    for statement in _IMPORT.finditer(source):
        imported = path.parent / statement[2]
        _add(imported, joined)
        lookup = f'const {statement[1]} = modules["{key(imported)}"];'
        source = source.replace(statement[0], lookup)
    exports = ", ".join(_EXPORT.findall(source))
    body = _EXPORT.sub("", source)
    joined[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();'
