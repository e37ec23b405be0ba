"""Sphinx's settings. `site.py` gathers the pages, and then calls Sphinx with this file."""

import inspect
import re
from typing import Any

project = "cellkit"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]

nb_execution_mode = "off"  # the lessons come with their outputs
myst_heading_anchors = 4
myst_enable_extensions = ["colon_fence", "html_image"]

default_role = "literal"  # docstrings put names in single backticks
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_inherit_docstrings = False
autosummary_generate = False
napoleon_numpy_docstring = False
napoleon_use_ivar = True
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

templates_path = ["templates"]
html_theme = "furo"
html_title = "cellkit"
html_static_path = ["static"]
html_css_files = ["lesson.css", "site.css"]
html_js_files = [("panels.js", {"defer": "defer"}), ("code_switch.js", {"defer": "defer"})]
html_copy_source = False
html_show_copyright = False
html_theme_options = {
    "light_css_variables": {"color-brand-primary": "#0072B2", "color-brand-content": "#0072B2"},
    "top_of_page_buttons": [],
}

# Members that the package's layers share, and that are no part of its public interface.
INTERNAL = {
    "arrays",
    "routes",
    "machine_cell",
    "part_cell",
    "merges",
    "blocks",
    "sheets",
    "outline",
}

BEFORE_NAPOLEON = 400  # handlers run in rising order, and an extension's have the priority 500
_PLURAL_OF_CODE = re.compile(r"((?:^|\s)`[^`\s][^`]*`)(?=\w)")  # as in `Shop`s
_ABSOLUTE_VALUE = re.compile(r"(?<![\w|`])\|[^|\s]([^|]*[^|\s])?\|")  # as in |x|


def _is_left_out(app: Any, what: str, name: str, member: Any, skip: bool, options: Any) -> bool:
    """Leave out internal members, and those that come from other libraries' classes."""
    function = getattr(member, "fget", None) or getattr(member, "func", member)
    is_ours = str(getattr(function, "__module__", "")).startswith("cellkit")
    return skip or name in INTERNAL or not is_ours


def _signature(app: Any, what: str, name: str, thing: Any, *_rest: Any) -> tuple[str, None] | None:
    """A class's arguments. Results come from functions, so they document and show none."""
    if what != "class":
        return None
    if "Args:" not in (inspect.getdoc(thing) or ""):
        return "", None
    # Sphinx would show the `*args, **kwargs` that a panel inherits from ipywidgets.
    _self, *arguments = inspect.signature(thing.__init__).parameters.values()
    without_types = [argument.replace(annotation=argument.empty) for argument in arguments]
    return str(inspect.Signature(without_types)), None


def _keep_first_line(app: Any, what: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    """Napoleon takes all that precedes a colon for a property's type, so give it an empty type."""
    if what in ("property", "attribute") and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def _escape_markup(app: Any, what: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    """Docstrings are plain English, of which reStructuredText would misread two things."""
    for position, line in enumerate(lines):
        line = _PLURAL_OF_CODE.sub(r"\1\\ ", line)
        lines[position] = _ABSOLUTE_VALUE.sub(r"\\\g<0>", line)


def setup(app: Any) -> None:
    """Sphinx calls this."""
    app.connect("autodoc-skip-member", _is_left_out)
    app.connect("autodoc-process-signature", _signature)
    app.connect("autodoc-process-docstring", _keep_first_line, priority=BEFORE_NAPOLEON)
    app.connect("autodoc-process-docstring", _escape_markup)
