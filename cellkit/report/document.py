"""The report: the recommendation first, then the pictures, cells, families and assumptions."""

import html
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

import numpy as np

from .. import plots
from ..design.design import Design
from ..errors import InputError
from ..helpers.arguments import instance
from ..helpers.display import html_table
from ..helpers.wording import amount, braces, counted, listing
from ..plant.floor.floors import Floor
from ..plant.plans.plan import Plan
from ..writing.files import write_whole
from .pictures import floor_picture, picture
from .wording import facts_of, paragraphs

_STYLE = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
_TITLE = "Manufacturing cells"
_NAMES = 200  # in one cell's list
_METHODS = {
    "lcc": "Oh and Cho's method: linear cell clustering of similar machines",
    "minimize_moves": "a search for the fewest moves between cells",
    "minimize_exceptions": "a search for the fewest visits outside a part's cell",
    "maximize_efficacy": "a search for the highest grouping efficacy",
    "plan_cells": "a search for the fewest moves between cells, with machines to buy",
}
_SETTINGS = {
    "n_cells": "cells",
    "min_size": "fewest machines in a cell",
    "max_size": "most machines in a cell",
    "extra": "most that may be bought",
    "time_limit": "seconds allowed",
    "seed": "seed of the random search",
    "assign": "rule that gives a part its home",
}


def write_report(
    result: Design | Plan,
    path: str | PathLike[str],
    floor: Floor | None = None,
    *,
    title: str = _TITLE,
    notes: Iterable[str] = (),
) -> None:
    """Save a design or a plan as one HTML file, which needs no network and prints.

    `floor` is `lay_out` of the same design or plan. `notes` join the assumptions.
    """
    page = report_html(result, floor, title=title, notes=notes)
    write_whole(path, page.encode(errors="replace"), (".html", ".htm"))


def report_html(
    result: object, floor: Floor | None, *, title: str = _TITLE, notes: Iterable[str] = ()
) -> str:
    """What `write_report` saves."""
    plan = result if isinstance(result, Plan) else None
    design = plan.design if plan else result
    if not isinstance(design, Design):
        raise InputError(f"result is a {type(result).__name__}. Give a design or a plan.")
    if floor is not None:
        instance(floor, "floor", Floor, "Make one with lay_out.")
        if floor.design != design:
            raise InputError("floor is of other cells than result. Give lay_out(result).")
    own = [notes] if isinstance(notes, str) else map(str, notes)
    assumed = dict.fromkeys([*own, *map(facts_of, _assumptions(design, plan, floor))])
    advice = paragraphs(_recommendation(design, plan))
    sections = {
        "Recommendation": f'<div id="recommendation">{advice}</div>',
        "Pictures": "".join(_figures(design, plan, floor)),
        "Cells": _cells(design, plan),
        "Families": _families(design),
        "Assumptions": paragraphs(assumed, str) + _settings(design),
    }
    body = "\n".join(f"<h2>{name}</h2>\n{section}" for name, section in sections.items())
    heading = html.escape(str(title))
    return (
        f'<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>{heading}</title>\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<style>{_STYLE}</style>\n<h1>{heading}</h1>\n{body}\n</html>\n"
    )


def _recommendation(design: Design, plan: Plan | None) -> Iterator[str]:
    count = int(plan.machines.to_numpy().sum()) if plan else len(design.shop.machines)
    verb = "Arrange"
    if plan and (bought := plan.bought):
        verb = f"Buy {counted(sum(bought.values()), 'machine')} ({listing(bought, 3)}), and arrange"
    yield f"{verb} {counted(count, 'machine')} in {counted(design.n_cells, 'cell')}."
    if design.moves is None:
        outside, total = design.blocks["exceptional_elements"], design.shop.n_operations
        yield f"Then {outside:,} of {counted(total, 'visit')} to machines leave the part's cell."
    elif moves := design.shop.moves:
        yield (
            f"Pieces make {counted(moves, 'move')} from one machine to the next. With "
            f"these cells, {amount(design.moves)} of them ({design.moves / moves:.0%}) will cross "
            "from one cell to another."
        )
    yield from (plan or design).outline().notes


def _figures(design: Design, plan: Plan | None, floor: Floor | None) -> Iterator[str]:
    def figure(image: str, caption: str) -> str:
        return f"<figure>{image}<figcaption>{caption}</figcaption></figure>\n"

    if floor:
        yield figure(floor_picture(floor), "The floor. Distance is how far all pieces travel.")
    elif design.moves is not None:
        yield figure(picture(plots.flow, design), "The traffic between machines, cell by cell.")
    if plan and plan.loads is not None:
        yield figure(picture(plots.loads, plan), "The work that each cell gives its machines.")
    caption = "A mark is a part that visits a machine. Outside the blocks, it has left its cell."
    yield figure(picture(plots.matrix, design), caption)


def _cells(design: Design, plan: Plan | None) -> str:
    counts = design.shop.counts if plan else {}
    rows = []
    for c, cell in enumerate(design.cells, 1):
        names = [f"{m} ×{counts[m]}" if counts.get(m, 1) > 1 else m for m in cell]
        rows.append((c, sum(counts.get(m, 1) for m in cell), listing(names, _NAMES) or "none"))
    copies = plan and len(design.shop.machines) > len(plan.shop.machines)
    told = ["A kind of machine that stands in several cells is numbered #1, #2 and so on."]
    return html_table(("cell", "size", "machines"), rows) + paragraphs(told if copies else [])


def _families(design: Design) -> str:
    pieces = np.bincount(design.part_cell, design.shop.arrays.quantity, design.n_cells)
    rows = [
        (c + 1, amount(len(family)), amount(pieces[c]), listing(family, _NAMES) or "none")
        for c, family in enumerate(design.families)
    ]
    told = "A family is the parts that have their home in one cell."
    told += " The workbook lists them all." * (max(map(len, design.families)) > _NAMES)
    return paragraphs([told]) + html_table(("cell", "parts", "quantity", "names"), rows)


def _assumptions(design: Design, plan: Plan | None, floor: Floor | None) -> Iterator[str]:
    shop = (plan or design).shop
    outline = shop.outline()
    yield from (f"{outline.headline}.", *outline.notes)
    if design.moves is not None:
        yield "All moves count alike. Set-ups, queues and the cost of moving machines do not count."
    if not plan or plan.loads is None or plan.stations["capacity"].isna().all():
        yield "Capacity is not checked: any machine is taken to have time for all its work."
    else:
        each = (plan.stations["capacity"] / plan.stations["count"]).dropna()
        yield f"The time that a machine offers: {listing(dict.fromkeys(map(amount, each)))}."
    if not plan and max(shop.counts.values()) > 1:
        yield "All machines of one kind stand in one cell, and count as one."
    if floor and floor.free_distance is not None:
        yield "Each machine takes one spot, whatever its size. There are no aisles or walls."
    yield from floor.notes if floor else ()


def _settings(design: Design) -> str:
    rows = [("method", _METHODS.get(design.method, design.method))]
    for name, value in design.settings.items():
        if value != ():
            shown = braces(value) if isinstance(value, tuple) else str(value)
            rows.append((_SETTINGS.get(name, name.replace("_", " ")), shown))
    return html_table(("setting", "value"), rows)
