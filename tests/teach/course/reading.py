"""A notebook as its tests read it: its answers run, and the numbers in its prose traced."""

import ast
import contextlib
import html
import importlib
import io
import re
import tempfile
from functools import cache

import matplotlib.pyplot as plt
import nbformat

from tests.conftest import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
NUMBER = re.compile(r"(?<![\w.])(\d{1,3}(?:,\d{3})+(?!\d)|\d+)(\.\d+)?(?!\w)(%?)")
LABELS = re.compile(
    r"```.*?```|`[^`]*`|<!--.*?-->|</?\w+[^>]*>|\]\([^)]*\)|\((19|20)\d\d\)|_\{\d+\}"
    r"|(Exercise|Answer|exercise) \d\.\d",
    re.S,
)
SMALL = 12  # whole numbers up to here name machines, parts, tables and notebooks
NEAR = 3  # prose may quote this many code cells before it, and as many after


def read(path):
    return nbformat.read(path, as_version=4).cells


def solution(cell):
    """The code in a folded answer."""
    folded = "answer" in cell.metadata.get("tags", [])
    return "\n".join(re.findall(r"(?s)```python\n(.*?)```", cell.source)) if folded else ""


def names(source):
    """The names that code reads, and those that it sets outside its functions."""
    tree = ast.parse(source)
    read = {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Load}
    code = compile(tree, "cell", "exec")
    stored = {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Store}
    defined = {n.name for n in tree.body if isinstance(n, ast.FunctionDef)}
    imported = {n.asname or n.name for n in ast.walk(tree) if isinstance(n, ast.alias)}
    return read, (stored & set(code.co_names)) | defined | imported


def value(cells, at, expression):
    """An expression's value after cell `at`, with answers filled in. Only what it needs is run."""
    sources = [c.source if c.cell_type == "code" else solution(c) for c in cells[: at + 1]]
    first = next(c.source for c in cells if c.cell_type == "code")
    needed, chosen = names(expression)[0], []
    for source in reversed([first, *sources]):
        reads, sets = names(source)
        if sets & needed:
            needed |= reads
            chosen.insert(0, source)
    return eval(expression, _run(tuple(chosen)))


@cache
def _run(sources):
    space = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        exec("\n".join(sources), space)
    plt.close("all")
    return space


def shown(cell):
    """A code cell with its outputs, as text."""
    texts = [re.sub(r"(?<=\d)_(?=\d)", "", cell.source)]
    for output in cell.outputs:
        data = output.get("data", {})
        page = re.sub(r"(?s)<(style|script).*?</\1>|<[^>]*>", " ", data.get("text/html", ""))
        plain = re.sub(r"<Figure.*>", "", data.get("text/plain", ""))
        texts += [output.get("text", ""), html.unescape(page) or plain]
    return " ".join(texts)


def numbers(text):
    """Each number as written, with its value, its decimals and whether it is a percentage."""
    for match in NUMBER.finditer(text):
        whole, decimals, percent = match.groups("")
        yield match[0], float(whole.replace(",", "") + decimals), len(decimals[1:]), bool(percent)


def unsupported(cells):
    """The numbers in the prose that no code nearby shows, even rounded, and no comment computes."""
    code, lost = [at for at, cell in enumerate(cells) if cell.cell_type == "code"], []
    for at, cell in enumerate(cells):
        if cell.cell_type != "markdown":
            continue
        near = [i for i in code if i < at][-NEAR:] + [i for i in code if i > at][:NEAR]
        sources = [solution(cell), *(shown(cells[i]) for i in near)]
        computed = re.findall(r"(?s)<!-- numbers: (.*?) -->", cell.source)
        computed += sorted(names(solution(cell))[1])
        sources += [re.sub(r"<function.*?>", "", str(value(cells, at, e))) for e in computed]
        known = [number for _, number, _, _ in numbers(" ".join(sources))]
        for written, number, decimals, percent in numbers(LABELS.sub(" ", cell.source)):
            pool = known + [100 * other for other in known] * percent
            close = any(abs(other - number) <= 0.500001 * 10**-decimals for other in pool)
            if not close and (number > SMALL or decimals or percent):
                lost.append(f"{written} in cell {at}: {cell.source[:40]!r}")
    return lost


def questions(number):
    """The exercises and predictions of one lesson, by key."""
    return importlib.import_module(f"cellkit.teach.lessons.lesson{number}").QUESTIONS


def true_choice(ballot):
    """The position of the choice that a prediction on show confirms."""
    return re.findall("<div><b>([✓✗])", ballot._repr_html_()).index("✓")
