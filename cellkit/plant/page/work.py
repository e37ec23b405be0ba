"""All that the user has done with one shop. It knows nothing of widgets."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ...errors import InputError, warn
from ...shop.shop import Shop
from ..advice.advice import Advice
from ..floor.floor import Floor
from ..floor.laying_out import lay_out
from . import options
from .options import ADVICE, EARLIER, OWN, Option
from .settings import Settings, with_suggestions

BY_HAND = "Your cells, changed by hand"
FROM_BEFORE = " (from before)"


@dataclass(frozen=True, eq=False)
class Work:
    """A shop, its cells and what rests on them. Immutable.

    Each method gives new work, without whatever its change outdates. So the page cannot show a
    stale result, and a search that fails or is cancelled changes nothing.

    Attributes:
        name: The name of the file that the routings came from.
        routings: The shop as it was read. Joined types cannot be parted again, so each version of
            the machine table is laid over this.
        shop: The routings with the user's machine table.
        doubts: The warnings about the file, which the report repeats.
        settings: What the user has set.
        options: The cells to choose among, by their keys in options.py. New work has none, until
            `advised` is called.
        choice: The key of those that are chosen.
        plans: The plans with purchases, once they have been asked for.
        purchase: The plan that takes the place of the chosen cells, if the user wants one.
        floor: The floor of the cells on show, once it has been laid out.
    """

    name: str
    routings: Shop
    shop: Shop
    doubts: tuple[str, ...] = ()
    settings: Settings = field(default_factory=Settings)
    options: Mapping[str, Option] = field(default_factory=dict)
    choice: str = ADVICE
    plans: tuple[Option, ...] = ()
    purchase: Option | None = None
    floor: Floor | None = None

    @property
    def advice(self) -> Advice:
        """What was advised, whichever cells are chosen."""
        return self.options[ADVICE].advice

    @property
    def found_shared(self) -> tuple[str, ...]:
        """The machines that the advice shares, though the user gave them no role."""
        roles = self.shop.roles
        return tuple(name for name in self.advice.shared if name not in roles)

    @property
    def chosen(self) -> Option:
        """The chosen cells, before any purchase."""
        return self.options[self.choice]

    @property
    def shown(self) -> Option:
        """The cells that the page and its files are about."""
        return self.purchase or self.chosen

    @cached_property
    def values(self) -> Settings:
        """The settings, with a suggestion for each that the user has left open."""
        return with_suggestions(self.settings, self.advice)

    def with_settings(self, **changes: Any) -> "Work":
        """The same results with other settings, for the searches to come."""
        return replace(self, settings=replace(self.settings, **changes))

    def with_table(self, table: pd.DataFrame) -> "Work":
        """The work with another machine table. Call `advised` next."""
        shop = self.routings.with_machine_table(table)
        work = replace(self, shop=shop)
        if bool(shop.prices) != bool(self.shop.prices):  # the budget changes its unit
            return work.with_settings(budget=None)
        return work

    def reread(self, fresh: "Work") -> "Work":
        """The work with another reading of its file, as `fresh` holds it. Call `advised` next."""
        work = replace(self, routings=fresh.routings, shop=fresh.shop, doubts=fresh.doubts)
        work = work.with_settings(time_unit=fresh.settings.time_unit)
        if self.shop.types == self.routings.types:
            return work
        if fresh.routings.types != self.routings.types:
            warn("This reading has other machines, so the machine table starts again.")
            return work
        return replace(work, shop=fresh.routings.with_machine_table(self.shop.machine_table))

    def advised(self) -> "Work":
        """The work with new advice. Other cells that the user has chosen or made are kept."""
        renewed = {ADVICE: options.advised(self.shop, self.settings)}
        to_keep = {key: self.options[key] for key in (EARLIER, OWN) if key in self.options}
        choice = self.choice
        if choice not in (ADVICE, OWN):
            choice = EARLIER
            to_keep[EARLIER] = _from_before(self.chosen.label, self.chosen.advice)
        for key, option in to_keep.items():
            try:
                renewed[key] = options.kept(option, self.shop, self.settings)
            except InputError as misfit:
                warn(f"Your earlier cells do not fit the machines any more. {misfit.message.fact}")
        return replace(self, options=renewed).choosing(choice)

    def keeping(self, label: str, cells: Advice) -> "Work":
        """The work with cells from a workbook chosen."""
        if options.same_places(cells, self.advice):
            return self.choosing(ADVICE)
        earlier = _from_before(label, cells)
        return replace(self, options={**self.options, EARLIER: earlier}).choosing(EARLIER)

    def compared(self) -> "Work":
        """The work with new cells from the other methods. The same method stays chosen."""
        rivals = options.rivals(self.advice, self.values)
        own = {key: self.options[key] for key in (EARLIER, OWN) if key in self.options}
        work = replace(self, options={ADVICE: self.options[ADVICE], **rivals, **own})
        if self.choice == ADVICE or self.choice in own:
            return work
        return work.choosing(self.choice if self.choice in rivals else options.PAPER)

    def choosing(self, key: str) -> "Work":
        """The work with these cells chosen, or with the advice if they are no longer here."""
        choice = key if key in self.options else ADVICE
        return replace(self, choice=choice, plans=(), purchase=None, floor=None)

    def moved(self, machine: str, to: int | str, source: Any, count: int | None) -> "Work":
        """The work after a move by hand. The arguments are those of `Advice.moved`."""
        own = Option(BY_HAND, self.chosen.advice.moved(machine, to, source, count))
        return replace(self, options={**self.options, OWN: own}).choosing(OWN)

    def without_own(self, key: str) -> "Work":
        """The work without the moves by hand, and with the cells of `key` chosen."""
        others = {name: option for name, option in self.options.items() if name != OWN}
        return replace(self, options=others).choosing(key)

    def planned(self, shared: tuple[str, ...]) -> "Work":
        """The work with a plan for each budget. None of them is chosen."""
        return replace(self.buying(None), plans=options.plans(self.shop, shared, self.values))

    def without_plans(self) -> "Work":
        """The work with no plan, as after a change to the limits that the plans were made for."""
        return replace(self.buying(None), plans=())

    def buying(self, purchase: Option | None) -> "Work":
        """The work with one of `plans` on show, or with None the chosen cells again."""
        if purchase is self.purchase:
            return self
        return replace(self, purchase=purchase, floor=None)

    def laid_out(self) -> "Work":
        """The work with a floor, if it has routings and no floor yet."""
        if self.floor is not None or self.shop.moves is None:
            return self
        floor = lay_out(self.shown.result, time_limit=self.settings.time_limit, progress=False)
        return replace(self, floor=floor)


def _from_before(label: str, cells: Advice) -> Option:
    """Cells under a label that keeps them apart from new ones by the same method."""
    return Option(label.removesuffix(FROM_BEFORE) + FROM_BEFORE, cells)
