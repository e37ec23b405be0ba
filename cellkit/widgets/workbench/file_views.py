"""A file's first rows, and what was understood of them."""

from collections.abc import Callable, Mapping
from itertools import islice

from ...helpers.display import escape, html_table
from ...helpers.wording import amount, short
from ...reading.preview import Preview
from ...report.wording import paragraphs

_COLUMNS, _ROUTINGS, _STEPS = 40, 3, 8


def first_rows(seen: Preview, labels: Mapping[str, str]) -> str:
    """The rows under their header. Columns with a role come first, and are marked with it."""
    if not seen.rows:
        return ""
    order = sorted(range(len(seen.header)), key=lambda c: c not in seen.roles)[:_COLUMNS]
    marks = {c: f"<mark>{labels.get(role, role)}</mark><br>" for c, role in seen.roles.items()}
    lines = ["<th>row</th>"]
    lines[0] += "".join(f"<th>{marks.get(c, '')}{escape(short(seen.header[c], 40))}" for c in order)
    for number, row in seen.rows.items():
        lines.append(f"<td>{number}" + "".join(f"<td>{escape(short(row[c], 40))}" for c in order))
    title = f"The first rows of sheet {seen.sheet}" if seen.sheet else "The first rows"
    title += ", with the columns in use first" * bool(marks)
    table = f"<table><tr>{'<tr>'.join(lines)}</table>"
    return f'<h3>{escape(title)}</h3><div class="cellkit-rows">{table}</div>'


def understood(seen: Preview, reworded: Callable[[str], str]) -> str:
    """The shop's counts, a few of its routings, and those of its notes that are no warnings."""
    if (shop := seen.shop) is None:
        return ""
    outline, warned = shop.outline(), set(map(str, seen.warnings))
    routings = [
        (
            short(part, 40),
            amount(shop.quantities[part]),
            " → ".join(route[:_STEPS]) + f" … ({len(route):,} steps)" * (len(route) > _STEPS),
        )
        for part, route in islice((shop.routings or {}).items(), _ROUTINGS)
    ]
    facts = [f"{name.capitalize()}: {names}" for name, names in outline.rows]
    return (
        f"<h3>{escape(outline.headline)}</h3>"
        + html_table(("part", "quantity", "routing"), routings) * bool(routings)
        + paragraphs([*facts, *(reworded(n) for n in outline.notes if n not in warned)])
    )
