"""The pages of the API reference, which Sphinx fills from the docstrings of the public names."""

import importlib
import inspect

TITLES = {
    "cellkit": "Functions and results",
    "cellkit.paper": "The paper's tables",
    "cellkit.plots": "Plots",
    "cellkit.widgets": "Panels",
}


def reference_page(module_name: str) -> str:
    """A page in reStructuredText, with a table of the module's names and then each in full."""
    module = importlib.import_module(module_name)
    functions = [name for name in module.__all__ if inspect.isfunction(getattr(module, name))]
    classes = [name for name in module.__all__ if name not in functions]
    classes = [name for name in classes if inspect.isclass(getattr(module, name))]
    title = TITLES[module_name]
    lines = [title, "=" * len(title), "", f".. module:: {module_name}", ""]
    lines += [f"These are the public names of ``{module_name}``.", ""]
    lines += [".. autosummary::", "   :signatures: none", ""]
    lines += [f"   {name}" for name in [*functions, *classes]]
    for name in functions:
        lines += ["", f".. autofunction:: {name}"]
    for name in classes:
        lines += ["", f".. autoclass:: {name}", "   :members:", "   :inherited-members:"]
    return "\n".join([*lines, ""])
