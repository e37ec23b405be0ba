"""The report: a first page that stands alone for a manager, and then the details."""

import datetime
import html
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from ...display import escape
from ...files.writing import write_file
from ...shop.equipment import OUTSIDE
from ...shop.shop import Shop
from ...wording import counted
from ..floor.floor import Floor
from ..floor.laying_out import lay_out
from . import sections
from .case import Case, Result, case_of

_STYLE = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
_TITLE = "Manufacturing cells"


def write_report(
    result: Result,
    path: str | PathLike[str],
    floor: Floor | None = None,
    *,
    title: str = _TITLE,
    notes: Iterable[str] = (),
    period: float | None = None,
    move_time: float = 0,
    time_unit: str = "",
    length_unit: str = "",
) -> None:
    """Save a report as one HTML file, which needs no network and prints on about three pages.

    The first page stands alone: it has the verdict, what each cell makes, what the change takes,
    and what could not be judged.

    Args:
        result: Advice, a design or a plan. The last two get their verdict from `judge_cells`.
        path: The file to write. Its name ends in .html.
        floor: The result of `lay_out` for the same cells. With None, a floor is laid out only if
            the machine table says where every machine stands today.
        title: The report's heading.
        notes: A sentence, or several, to add to the assumptions.
        period: The working time in which the shop's quantities are made, for the lead times. With
            None, each machine works for its capacity.
        move_time: The time for each move of a lot between cells or departments.
        time_unit: The word for the unit of the shop's times, such as "hours".
        length_unit: The word for the unit of the machines' positions, such as "m".
    """
    page = report_html(
        result,
        floor,
        title=title,
        notes=notes,
        period=period,
        move_time=move_time,
        time_unit=time_unit,
        length_unit=length_unit,
    )
    write_file(path, page.encode(errors="replace"), (".html", ".htm"))


def report_html(
    result: Result,
    floor: Floor | None = None,
    *,
    title: str = _TITLE,
    notes: Iterable[str] = (),
    period: float | None = None,
    move_time: float = 0,
    time_unit: str = "",
    length_unit: str = "",
) -> str:
    """What `write_report` saves."""
    if floor is None and isinstance(result, Result) and _has_a_floor_today(result.shop):
        floor = lay_out(result, progress=False)
    case = case_of(
        result,
        floor,
        period=period,
        move_time=move_time,
        time_unit=time_unit,
        length_unit=length_unit,
    )
    own_notes = [notes] if isinstance(notes, str) else list(notes)
    today = datetime.date.today()
    date = f"{today.day} {today:%B %Y}"
    footer = f'@page {{ @bottom-left {{ content: "{date}"; }} }}'
    return (
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">\n'
        f"<title>{html.escape(str(title))}</title>\n"
        '<meta name="viewport" content="width=device-width">\n'
        f"<style>{_STYLE}{sections.STYLE}{footer}</style>\n"
        f"<header><h1>{escape(title)}</h1><p>{date}. {_size_of(case.shop)}</p></header>\n"
        f'<div id="summary">{_first_page(case)}</div>\n'
        f'<div id="details">{_details(case, own_notes)}</div>\n</html>\n'
    )


def _first_page(case: Case) -> str:
    titled = {
        "The cells": sections.cells(case),
        "The busiest machines": sections.busiest_machines(case),
        "What it takes": sections.next_steps(case),
        "What could not be judged": sections.unknowns(case),
    }
    return sections.verdict(case) + sections.key_figures(case) + _under_headings(titled)


def _details(case: Case, own_notes: list[str]) -> str:
    picture = "" if case.floor else sections.evidence_picture(case)
    titled = {
        "The floor": sections.floor(case),
        "Findings": picture + sections.findings(case),
        "The machines of each cell": sections.machine_lists(case),
        "Purchases": sections.purchases(case),
        "Lead time": sections.lead_time(case),
        "How the cells were found": sections.origin(case),
        "Data and assumptions": sections.assumptions(case, own_notes),
    }
    return _under_headings(titled)


def _under_headings(titled: Mapping[str, str]) -> str:
    """Each section that has something to say, under its heading."""
    return "".join(
        f"<section><h2>{heading}</h2>\n{content}</section>\n"
        for heading, content in titled.items()
        if content
    )


def _has_a_floor_today(shop: Shop) -> bool:
    """Whether the routings and the machine table give the distance that the work travels today."""
    roles = shop.roles
    on_site = [kind for kind in shop.types if roles.get(kind.name) != OUTSIDE]
    positions = [member.x for kind in on_site for member in kind.members]
    return shop.arrays.ordered and bool(positions) and None not in positions


def _size_of(shop: Shop) -> str:
    machines = counted(sum(shop.counts.values()), "machine")
    return f"The data covers {machines} and {counted(len(shop.parts), 'part')}."
