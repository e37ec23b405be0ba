"""One small synthetic file for each kind of fault, with its right reading."""

import ast
import csv
import json
import re
from pathlib import Path

import pytest

import cellkit as ck

from .test_reading import as_xlsx

pytestmark = pytest.mark.filterwarnings("error::cellkit.InputWarning")
CASES = Path(__file__).parent / "cases"
EXPECTED = {
    folder / name: case
    for folder in (CASES, CASES / "more", CASES / "doubts", CASES / "classroom")
    for name, case in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
}


def outcome(source, **arguments):
    """The shop and None, or None and the refusal."""
    try:
        return ck.read_shop(source, **arguments), None
    except ck.InputError as error:
        return None, error


@pytest.mark.parametrize("path", EXPECTED, ids=lambda path: path.name)
def test_each_case_is_read_rightly_or_its_cause_is_named(path):
    case = EXPECTED[path]
    shop, error = outcome(path, **case.get("args", {}))
    if error:
        said = str(error).replace(path.name, "")
        assert any(word in said for word in case.get("or_names", ())), said
        return
    if "routings" in case:
        assert {part: list(route) for part, route in shop.routings.items()} == case["routings"]
    else:
        ones = {part: sorted(column.index[column > 0]) for part, column in shop.incidence.items()}
        assert ones == case["incidence"]
    assert "quantities" not in case or dict(shop.quantities) == case["quantities"]
    assert "times" not in case or {k: list(v) for k, v in shop.times.items()} == case["times"]


def others():
    blocks = (CASES / "others.txt").read_text(encoding="utf-8").split("\n== ")[1:]
    for number, block in enumerate(blocks):
        marks = pytest.mark.slow if number % 4 else ()  # every fourth is among the quick tests
        head, content = block.split("\n", 1)
        title, arguments, right, words = (field.strip() for field in head.split(";"))
        arguments = {
            k: ast.literal_eval(v) for k, v in re.findall(r'(\w+)=(".*?"|\(.*?\)|\w+)', arguments)
        }
        right = right.replace("usual", "Gear:Mill>Hob>Wash Axle:Mill>Hone")
        yield pytest.param(content, arguments, right, words, id=title, marks=marks)
        if rows := as_cells(content):
            name = f"{title}, in a workbook"
            yield pytest.param(rows, arguments, right, words, id=name, marks=marks)


def as_cells(content):
    """A table with commas or semicolons, with its numbers as a spreadsheet would hold them."""
    for delimiter in ";,":
        rows = [*csv.reader(content.splitlines(), delimiter=delimiter)]
        if len({len(row) for row in rows if row}) == 1 and len(rows[0]) > 1:
            number = re.compile(r"-?(0|[1-9]\d*)(\.\d*[1-9])?" if delimiter == "," else r"[1-9]\d*")
            return [[float(v) if number.fullmatch(v) else v for v in row] for row in rows]
    return None


def written(shop):
    """A shop as others.txt writes it."""
    parts = set()
    for part, column in shop.incidence.items():
        route = (
            ">".join(shop.routings[part])
            if shop.arrays.ordered
            else "+".join(column.index[column > 0])
        )
        quantity = f"*{shop.quantities[part]:g}".removesuffix("*1")
        parts.add(f"{part}{quantity}:{route}".replace(" ", "_"))
    return parts


@pytest.mark.parametrize(("content", "arguments", "right", "words"), [*others()])
def test_other_files_of_the_same_kinds(content, arguments, right, words):
    data = content.encode() if isinstance(content, str) else as_xlsx(content)
    shop, error = outcome(data, **arguments)
    if words:
        assert words in str(error), shop and written(shop)
    else:
        assert shop and written(shop) == set(right.split()), error


@pytest.mark.slow
def test_every_remedy_that_is_offered_settles_its_matter():
    tried = 0
    for content, arguments, _, words in (case.values for case in others()):
        if not (words and isinstance(content, str)):
            continue
        _, error = outcome(content.encode(), **arguments)
        for change in error.message.remedies:
            for value in getattr(change, "values", ())[:2]:
                _, again = outcome(content.encode(), **arguments | {change.argument: value})
                assert str(again) != str(error), (content, change)
                tried += 1
    assert tried > 100
