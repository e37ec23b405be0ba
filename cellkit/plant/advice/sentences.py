"""Advice in words: the headline, the reason, the findings, the unknowns and the summary."""

import textwrap
from collections.abc import Callable
from enum import Enum, auto
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...compare.optimal.clock import CUT_SHORT
from ...display import Summary
from ...messages import Call, Message
from ...shop.operations import Bools, Floats
from ...wording import Sentences, called, counted, listing, percent, with_count
from ..layout import capacities_of, counts_of, ratio
from .assessment import MAX_WORK_SHARE, MIN_SIZE

if TYPE_CHECKING:
    from .advice import Advice

SHARE_FOR_CELLS = 0.7  # The verdict is "cells" from this share of the quantity,
SHARE_FOR_SOME = 0.2  # and "some" from this share.
MOST = 0.5  # A cause is named as the reason if it applies to more than this share of the quantity.
NOTABLE = 0.05  # A share of the quantity or of the work from this size on is worth a sentence.
UNEVEN_LOAD = 1.3  # A machine with this many times its type's average load is pointed out.
MOSTLY = 0.8  # A product is at home in a cell that makes this share of it.
MOST_NAMED = 6  # A sentence names at most this many machines or cells.
CELLS_SHOWN = 12  # The summary describes at most this many cells,
MACHINES_SHOWN = 15  # names this many machines of each,
MISSES_SHOWN = 2  # and this many of the parts that just miss it.
LINE_WIDTH = 100  # Plain text is wrapped at this many characters.


class Finding(Enum):
    """The things that a headline can say."""

    NO_CELLS = auto()  # the cells own too little
    FEW_MOVES = auto()  # few moves would stay inside them
    NEAR_CHANCE = auto()  # any cells of these sizes would own nearly as much
    LUCK = auto()  # a search could find such cells in random routings
    NOT_HELD = auto()  # they did not pass the test on unseen parts
    OVERLOAD = auto()
    SOME_CELLS = auto()
    CELLS = auto()


# The verdict


def headline(advice: "Advice") -> str:
    """The verdict in one sentence, and a second one if it is a close call."""
    opening, rest = _verdict(advice, advice.finding())
    lenient, strict = (_verdict(advice, advice.finding(stricter))[0] for stricter in (-1, 1))
    close_call = " This is a close call, since the plant is near a threshold."
    return f"{opening}: {rest}.{close_call if lenient != strict else ''}"


def _verdict(advice: "Advice", finding: Finding) -> tuple[str, str]:
    """What to do, and why."""
    n_cells = advice.is_recommended.sum()
    cells = counted(n_cells, "cell")
    share = percent(advice.in_recommended_cells)
    making = f"would make {share} of the quantity from start to finish"
    if advice.shared:
        making = f"would do all but the shared work for {share} of the quantity"
    but = f"{cells} {making}, but"
    match finding:
        case Finding.NO_CELLS if advice.is_given:
            return "Do not form these cells", "too little would be made in a cell that works as one"
        case Finding.NO_CELLS if advice.evidence.cut_short:
            return "Do not form cells yet", "the time ran out before any good ones were found"
        case Finding.NO_CELLS:
            return "Do not form cells", "keep this plant as it is"
        case Finding.FEW_MOVES if advice.moves:
            inside = percent(advice.moves.share("within_cells"))
            return "Expect little", f"{but} the moves inside cells would be {inside} of all"
        case Finding.NEAR_CHANCE:
            return "Expect little", f"{but} chance alone would give nearly as much"
        case Finding.LUCK | Finding.NOT_HELD:
            return "Be careful", f"{but} that may not hold for other parts"
        case Finding.OVERLOAD:
            return "Add capacity first", f"{but} {advice.busiest} would be overloaded"
    action = f"Form {cells}"
    if finding is Finding.SOME_CELLS:
        has_rest = 1 - advice.work_share @ advice.is_recommended >= NOTABLE
        action += (
            " and keep the rest as a job shop"
            if has_rest
            else ", and plan for much traffic between them"
        )
    return action, f"{'it' if n_cells == 1 else 'they'} {making}"


def reason(advice: "Advice") -> str:
    """Why the verdict is what it is."""
    sentences = list(_figures(advice)) if advice.n_cells else [_why_no_cells(advice)]
    if loads := _stations(advice, advice.is_overloaded, advice.utilization):
        sentences.append(f"The load reaches or exceeds the capacity of {loads}.")
    return " ".join(sentences)


def _figures(advice: "Advice") -> Sentences:
    """The share that the cells own, against the thresholds, against chance, and in the test."""
    apart = ", apart from those on shared machines" if advice.shared else ""
    yield f"A cell owns a part if it does all of the part's operations{apart}."
    owned = f"Cells own {percent(advice.in_one_cell)} of the quantity"
    if advice.in_recommended_cells < advice.in_one_cell:
        owned += f", and those that can be recommended {percent(advice.in_recommended_cells)}"
    yield f"{owned}."
    if advice.verdict == "none":
        yield f"Less than {percent(SHARE_FOR_SOME)} is not worth a new layout."
        return
    yield f"A plant that is organized in cells needs {percent(SHARE_FOR_CELLS)}."
    is_near_chance = advice.margins[Finding.NEAR_CHANCE] < 0
    chance = percent(advice.most_by_chance if is_near_chance else advice.by_chance)
    yield f"With random routings, cells of these sizes would own {chance}."
    if advice.unseen is not None:
        yield (
            f"When cells are formed from half of the parts, they own {percent(advice.unseen)} of "
            "the quantity of the other half."
        )
    if advice.margins[Finding.LUCK] < 0:
        yield "With no more parts than these, a search can find such cells by luck."
    elif advice.margins[Finding.NOT_HELD] < 0:
        yield "The cells have not shown that they do clearly better than chance on unseen parts."


def _why_no_cells(advice: "Advice") -> str:
    """The plainest cause that applies. The last sentence is true of any plant without cells."""
    evidence = advice.evidence
    if not advice.done.quantity.any():
        return "No part has both a quantity and an operation, so there is no work to divide."
    if advice.is_given:
        return "No machine stands in a cell."
    if evidence.withdrawn:
        return (
            f"The search found {counted(evidence.withdrawn, 'cell')} that would own "
            f"{percent(evidence.tried[0][2])} of the quantity, but that rests on a few parts that "
            "happen to fit. A search finds such cells in random routings too."
        )
    if advice.standing[~advice.is_shared].sum() <= MIN_SIZE:
        return "There are too few machines to divide into cells."
    too_long = advice.share_of(advice.lengths > advice.max_size)
    if too_long > MOST:
        return (
            f"Parts that make up {percent(too_long)} of the quantity each need more than "
            f"{advice.max_size:,} different machines, which is more than a cell may have."
        )
    if advice.part_shares.max() > MAX_WORK_SHARE:
        return (
            f"One part is {percent(advice.part_shares.max())} of the quantity, so its cell would "
            "be nearly the whole plant. Arrange the machines as a line that follows its routing."
        )
    too_short = advice.share_of(advice.lengths < MIN_SIZE)
    if too_short > MOST:
        return (
            f"Parts that make up {percent(too_short)} of the quantity need at most one machine "
            "that is not shared, so a cell would save them no move."
        )
    visiting = advice.visiting[~advice.is_shared]
    if visiting[visiting > 0].mean() > MAX_WORK_SHARE:
        return (
            "Nearly all parts visit the same machines, so the plant is one family already. "
            "Arrange the machines as one line or one cell."
        )
    return (
        f"No group of {MIN_SIZE} to {advice.max_size:,} machines was found that does at least half "
        "of its work for parts that it makes from start to finish, and owns clearly more than "
        "chance would give it."
    )


# The findings


def findings(advice: "Advice") -> Sentences:
    """What a reader should know about the cells, the most important first."""
    faults = (
        f"Cell {cell} is not recommended. {fault}"
        for cell, fault in enumerate(advice.faults, 1)
        if fault
    )
    yield from islice(faults, CELLS_SHOWN)
    visiting = advice.visiting.sum(axis=1, keepdims=True)
    if shared := _stations(advice, advice.is_shared[:, None], visiting):
        yield (
            "These machines are shared, each with the share of the quantity that visits it: "
            f"{shared}."
        )
    if advice.n_cells:
        yield from _first_steps(advice)
        yield from advice.traffic_notes()
        yield from _loads(advice)
        yield from _origin(advice)
        if bought := [with_count(*each) for each in advice.bought.items()]:
            yield f"These cells need machines that the shop does not have yet: {listing(bought)}."
        yield from advice.route_notes()
        yield from _scattered(advice)
    if advice.evidence.cut_short:
        yield CUT_SHORT


def _first_steps(advice: "Advice") -> Sentences:
    """What stays as it is, and the cell to begin with."""
    stays = advice.standing[:, 0] * ~advice.is_shared
    if stays.any():
        labels = listing(advice.listed(stays), MOST_NAMED)
        yield f"The job shop keeps {counted(stays.sum(), 'machine')}: {labels}."
    pilot = advice.pilot
    if pilot is None or advice.n_cells == 1:
        return
    is_advised = advice.finding() in (Finding.CELLS, Finding.SOME_CELLS)
    opening = "Begin with" if is_advised else "If you try cells at all, begin with"
    own_work = percent(advice.own_work[pilot - 1])
    yield f"{opening} cell {pilot}, as a pilot. Of its work, {own_work} is for its own parts."


def _loads(advice: "Advice") -> Sentences:
    """The machines without a capacity that get more than their share."""
    loads = advice.station_loads
    average = loads.sum(axis=1) / advice.standing.sum(axis=1)
    over_average = ratio(loads, advice.standing * average[:, None])
    is_uneven = (over_average >= UNEVEN_LOAD) & (advice.utilization == 0)
    if uneven := _stations(advice, is_uneven, over_average, "{:.1f} times as much".format):
        yield Message(
            f"Some machines would get more work than the average of their type: {uneven}.",
            "Check that they have time for it.",
        )


def _stations(
    advice: "Advice", chosen: Bools, values: Floats, worded: Callable[[float], str] = percent
) -> str:
    """A list of the chosen stations, each with its value, the largest first. It may be empty."""
    stations = sorted(zip(*chosen.nonzero(), strict=True), key=lambda at: -values[at])
    named = [f"{advice.station_called(*at)} ({worded(values[at])})" for at in stations]
    return listing(named, MOST_NAMED)


def _origin(advice: "Advice") -> Sentences:
    if advice.uncertain:
        yield (
            "The place of these machines is uncertain, because it changes when the cells are "
            f"formed from half of the parts: {listing(advice.uncertain, MOST_NAMED)}."
        )
    if not advice.is_given:
        yield f"The cells come from {advice.method}."


def _scattered(advice: "Advice") -> Sentences:
    """The large products that no one cell makes."""
    shares = advice.product_table.groupby("product", sort=False)["share"]
    total = shares.sum()
    scattered = total.index[(total >= NOTABLE) & (shares.max() < MOSTLY * total)]
    if len(scattered):
        yield Message(
            "The orders for these products would be made in more than one cell: "
            f"{listing(scattered, MOST_NAMED)}.",
            "Check that each of those cells could have the tools and fixtures for them.",
        )


def unknowns(advice: "Advice") -> Sentences:
    """What could not be judged, each with the data that it would need."""
    shop = advice.shop
    if not shop.arrays.ordered:
        yield "Moves could not be counted. That needs the order of each part's operations."
    if (shop.arrays.quantity == 1).all():
        yield "Every part counts the same. Weighing them by volume needs their quantities."
    if counts_of(shop).max() == 1 and advice.verdict != "cells":
        yield Message(
            "Every machine was taken to be the only one of its type. If some can do each other's "
            "work, there may be better cells.",
            "Give such machines the same type in the machine table.",
        )
    if advice.n_cells == 0:
        return
    if advice.too_few_parts:
        shares = advice.product_shares
        parts = counted((shares > 0).sum(), "product" if shop.part_products else "part")
        yield (
            "There are too few parts to be sure that the cells would suit new ones: the shop has "
            f"{parts}, and the largest is {percent(shares.max())} of the quantity. That needs more "
            "routings, such as those of a longer period."
        )
    elif advice.unseen is None and advice.is_given:
        yield Message(
            "These cells were not tested on unseen parts. That needs the routings of another "
            "period.",
            Call("judge_cells(other_shop, advice)", purpose="to judge them on those"),
        )
    if np.isinf(capacities_of(shop))[advice.grouping.stands.any(axis=1)].any():
        yield (
            "Whether all machines have time for their loads could not be judged. That needs the "
            "time of each operation, and the capacity of each machine."
        )


# The summary


class AdviceSummary(Summary):
    """A summary whose first note is the reason. In text, each of its wide rows is a paragraph."""

    def text(self) -> str:
        reason, *notes = self.notes
        blocks = [[_wrapped(self.headline), _wrapped(reason)]]
        for number, *facts in self.rows:
            titled = zip(self.header[1:], facts, strict=True)
            lines = [_wrapped(f"{title}: {fact}", "  ", "    ") for title, fact in titled if fact]
            blocks.append([f"Cell {number}", *lines])
        blocks.append([_wrapped(note, "- ", "  ") for note in notes])
        return "\n\n".join("\n".join(block) for block in blocks if block)


def outline(advice: "Advice") -> AdviceSummary:
    """The verdict, the reason, a row for each cell, and the notes."""
    rows = [_described(advice, row) for _, row in advice.cell_table[:CELLS_SHOWN].iterrows()]
    largest = "main products" if advice.shop.part_products else "largest parts"
    header = ["cell", "machines", "owns", largest, "just missed"] if rows else []
    notes = [advice.reason]
    if advice.n_cells > CELLS_SHOWN:
        notes.append(f"Only the first {CELLS_SHOWN} of the {advice.n_cells:,} cells are shown.")
    return AdviceSummary(advice.headline, header, rows, [*notes, *advice.notes])


def _described(advice: "Advice", row: pd.Series) -> list[str]:
    """The facts of one row of the cell table."""
    cell = row.name
    owned = f"{counted(row['parts'], 'part')}, {counted(row['quantity'], 'piece')}"
    misses = advice.near_misses
    needs = [
        f"{called('part', miss.part)} (needs {called('machine', miss.machine)})"
        for miss in misses[misses["cell"] == cell].itertuples()
    ]
    return [
        str(cell),
        listing(advice.listed(advice.standing[:, cell]), MACHINES_SHOWN),
        f"{owned} ({percent(row['share'])})" if row["parts"] else "no part",
        row["main_products"],
        listing(needs, MISSES_SHOWN),
    ]


def _wrapped(text: str, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        text, LINE_WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
