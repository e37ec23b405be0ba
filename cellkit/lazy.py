"""Public names that are loaded on first use, so that a program pays only for what it calls."""

import ast
import importlib
from collections.abc import Callable
from pathlib import Path
from typing import Any


def on_first_use(package: str, file: str) -> tuple[Callable[[str], Any], Callable, list[str]]:
    """A package's `__getattr__`, `__dir__` and `__all__`, from the imports in its `.pyi` stub.

    Editors and type checkers read the same stub, so each name is listed once.
    """
    stub = ast.parse(Path(file).with_suffix(".pyi").read_text(encoding="utf-8"))
    imports = [line for line in stub.body if isinstance(line, ast.ImportFrom)]
    source = {alias.name: line for line in imports for alias in line.names}

    def load(name: str) -> Any:
        if name not in source:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        line = source[name]
        module = importlib.import_module("." * line.level + (line.module or name), package)
        return getattr(module, name) if line.module else module

    return load, source.keys, sorted(source)
