"""A file's first rows, and what was understood of them."""

from collections.abc import Sequence

from ...display import escape
from ...files.reading.preview import Preview
from ...files.reading.proposing import Proposal
from ...messages import Audience
from ...wording import amount, listing, short
from ..report.wording import paragraphs
from .controls import folded, paragraph, table
from .reading_form import COLUMNS

_COLUMNS_SHOWN = 40
_STEPS_SHOWN = 10  # of a routing
_MACHINES_SHOWN = 12
_LONGEST_TEXT = 32  # characters


def what_a_file_needs() -> str:
    """A small example of routings, for a user who has no file yet, or a wrong one."""
    rows = [
        ("Shaft", 10, "Saw", 400),
        ("Shaft", 20, "Lathe", 400),
        ("Cover", 10, "Laser", 150),
        ("Cover", 20, "Press brake", 150),
    ]
    return (
        "<h3>What the file needs</h3>"
        + paragraph(
            "It must say which machines each part visits, as this one does. Other titles and "
            "layouts will do too. With times, you also get loads and lead times."
        )
        + table(("Part", "Step", "Machine", "Quantity"), rows)
    )


def first_rows(seen: Preview) -> str:
    """The rows under their header. Columns with a role come first, and are marked with it."""
    if not seen.rows:
        return ""
    order = sorted(range(len(seen.header)), key=lambda column: column not in seen.roles)
    order = order[:_COLUMNS_SHOWN]
    titles = "".join(_title(seen, column) for column in order)
    lines = [f"<tr><th>row</th>{titles}</tr>"]
    for number, row in seen.rows.items():
        cells = "".join(_cell(row[column], column in seen.roles) for column in order)
        lines.append(f"<tr><td>{number}</td>{cells}</tr>")
    title = f"The first rows of the sheet “{seen.sheet}”" if seen.sheet else "The first rows"
    rows = "".join(lines)
    return f'<h3>{escape(title)}</h3><div class="cellkit-rows"><table>{rows}</table></div>'


def understood(proposal: Proposal, audience: Audience) -> str:
    """A few routings and the machines, and under a fold the notes that are not warnings."""
    shop = proposal.shop
    if shop is None:
        return ""
    has_order = shop.moves is not None
    routings = [
        (short(part, _LONGEST_TEXT), amount(shop.quantities[part]), _route(machines, has_order))
        for part, machines in proposal.routings().items()
    ]
    header = "Part", "Quantity", "Routing" if has_order else "Machines, in no order"
    warned = {str(warning) for warning in proposal.preview.warnings}
    notes = [note for note in shop.outline().notes if note not in warned]
    return (
        "<h3>A few parts, as they were understood</h3>"
        + table(header, routings)
        + paragraph(f"The machines are {listing(shop.machines, _MACHINES_SHOWN)}.")
        + folded("Notes on the reading", paragraphs(notes, audience))
    )


def _title(seen: Preview, column: int) -> str:
    title = escape(short(seen.header[column], _LONGEST_TEXT))
    if column not in seen.roles:
        return f"<th>{title}</th>"
    role = seen.roles[column]
    return (
        f'<th class="cellkit-used"><mark>{escape(COLUMNS.get(role, role))}</mark><br>{title}</th>'
    )


def _cell(text: str, is_used: bool) -> str:
    opening = '<td class="cellkit-used">' if is_used else "<td>"
    return f"{opening}{escape(short(text, _LONGEST_TEXT))}</td>"


def _route(machines: Sequence[str], has_order: bool) -> str:
    if not has_order:
        return listing(machines, _STEPS_SHOWN)
    route = " → ".join(machines[:_STEPS_SHOWN])
    return route if len(machines) <= _STEPS_SHOWN else f"{route} … ({len(machines):,} steps)"
