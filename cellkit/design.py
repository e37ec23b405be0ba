"""The design: cells of machines with their families of parts. Every method returns one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from . import assignment, measures
from .display import Summarized, Summary
from .errors import InputError, choice, instance, number
from .hierarchy import Cells, Merge, grouped
from .names import amount, as_list, as_names, counted, listing, positions, refuse_repeats, selected
from .operations import Ints
from .shop import Shop, check_shop, matrix_frame, need_routings

_MAX_EXPLAINED = 5_000_000  # parts × cells in one table
_ROWS_SHOWN = 12


@dataclass(frozen=True, eq=False, repr=False)
class Design(Summarized):
    """Cells of machines, each with its family of parts. Immutable.

    Cells are numbered from 1 by their first machine, and `families[i]` belongs to `cells[i]`.
    Two designs are equal if their shop, cells and families are, however they were found.
    """

    shop: Shop
    method: str
    _cell: Ints  # of each machine, from 0
    _family: Ints  # of each part
    _settings: Mapping[str, Any]
    _notes: tuple[str, ...] = ()
    natural_count: int | None = None  # LCC's natural number of cells, from form_cells
    bound: float | None = None  # no design within the limits has fewer moves, from minimize_moves
    proven: bool = False  # whether the moves meet that bound
    _merges: tuple[Merge, ...] | None = None
    _trace: Callable[[], pd.DataFrame] | None = None

    @cached_property
    def n_cells(self) -> int:
        """The number of cells."""
        return int(max(self._cell.max(), self._family.max())) + 1

    @cached_property
    def cells(self) -> Cells:
        """The machines of each cell."""
        return grouped(self.shop.machines, self._cell, self.n_cells)

    @cached_property
    def families(self) -> Cells:
        """The parts of each cell."""
        return grouped(self.shop.parts, self._family, self.n_cells)

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of machines in each cell."""
        return tuple(map(len, self.cells))

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments that the method ran with."""
        return dict(self._settings)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting the design, such as that it is lopsided."""
        largest, total = max(self.sizes), len(self.shop.machines)
        others = sum(size > 0 for size in self.sizes) - 1
        if others and largest > total / 2 and largest >= 3 * (total - largest) / others:
            lopsided = f"This design is lopsided: one cell holds {largest} of the {total} machines."
            return (*self._notes, f"{lopsided} For even cells, give minimize_moves a max_size.")
        return self._notes

    @cached_property
    def moves(self) -> float | None:
        """Inter-cell moves: Σ quantity × steps between cells. None without routings."""
        ops = self.shop._ops
        return measures.inter_cell_moves(ops, self._cell) if ops.ordered else None

    @property
    def efficacy(self) -> float:
        """Grouping efficacy: (ones − exceptional elements) / (ones + voids)."""
        return self._blocks["grouping_efficacy"]

    def measures(self, inter_cost: float | None = None, intra_cost: float = 0) -> pd.Series:
        """Every measure. Give the cost of one move between cells to add the handling cost."""
        ops = self.shop._ops
        intra = measures.intra_cell_moves(ops, self._cell) if ops.ordered else None
        values = {"inter_cell_moves": self.moves, "intra_cell_moves": intra}
        if inter_cost is not None or intra_cost != 0:
            need_routings(self.shop, "The handling cost")
            between, within = number(inter_cost, "inter_cost"), number(intra_cost, "intra_cost")
            values["handling_cost"] = between * (self.moves or 0) + within * (intra or 0)
        bonds = measures.bond_energy(ops, self._cell, self._family)
        return pd.Series({**values, **self._blocks, "bond_energy": bonds}, dtype=object)

    @property
    def matrix(self) -> pd.DataFrame:
        """The 0/1 matrix arranged by cell and family (the paper's Table 6)."""
        rows, columns = measures.arrangement(self._cell), measures.arrangement(self._family)
        return matrix_frame(self.shop, rows, columns)

    @property
    def flow(self) -> pd.DataFrame:
        """The moves from the row's cell to the column's. The diagonal is intra-cell."""
        need_routings(self.shop, "design.flow")
        flow = measures.cell_flow(self.shop._ops, self._cell, self.n_cells)
        axes = (pd.RangeIndex(1, self.n_cells + 1, name=name) for name in ("from cell", "to cell"))
        return pd.DataFrame(self.shop._ops.totals(flow), *axes)

    @property
    def trace(self) -> pd.DataFrame:
        """The method's steps: each pair for LCC, each sort for rank order clustering."""
        if self._trace is None:
            raise InputError(
                f"A design by {self.method!r} has no trace. Use form_cells with 'lcc' or 'roc'."
            )
        return self._trace()

    def explain_families(self, parts: Iterable[Any] | None = None) -> pd.DataFrame:
        """Why each part went to its cell: its three counts in every cell, with ties marked."""
        names = self.shop.parts if parts is None else as_names(parts, "parts")
        if len(names) * self.n_cells > _MAX_EXPLAINED:
            raise InputError(
                f"A table of {len(names):,} parts × {self.n_cells:,} cells is too large. "
                "Name the parts to explain: explain_families(['P1', 'P2'])."
            )
        chosen = positions(names, self.shop.parts, "part", "parts")
        rule = self._settings.get("assign", "machines")
        table = assignment.explain(self.shop._ops, self._cell, self._family, rule, chosen)
        return table.set_axis(pd.Index(names, name="part"))

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Save a workbook to pass on. `read_design` loads it back, edited or not."""
        from .io.report import design_to_excel  # here, since files depend on designs

        design_to_excel(self, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self._cell.tobytes(), self._family.tobytes(), self.shop

    @cached_property
    def _blocks(self) -> dict[str, float]:
        return measures.block_measures(self.shop._ops, self._cell, self._family)

    def _summary(self) -> Summary:
        facts = [counted(self.n_cells, "cell")]
        facts += [] if self.moves is None else [counted(self.moves, "inter-cell move")]
        headline = f"Design ({self.method}): {', '.join(facts)}, efficacy {self.efficacy:.3f}"
        shown = range(min(self.n_cells, _ROWS_SHOWN))
        rows = [
            (str(c + 1), listing(self.cells[c]) or "none", listing(self.families[c]) or "none")
            for c in shown
        ]
        if rest := self.sizes[_ROWS_SHOWN:]:
            rows.append(("...", f"{len(rest):,} more, of {min(rest)} to {max(rest)} machines", ""))
        notes = list(self.notes)
        if self.proven:
            notes.append("Proven: no design within these limits has fewer moves.")
        elif self.bound is not None:
            notes.append(
                f"Not proven best. The bound is {amount(self.bound)} moves: none has fewer."
            )
        return Summary(headline, ("cell", "machines", "parts"), rows, notes)


def build_design(
    shop: Shop,
    method: str,
    cell: np.ndarray,
    family: np.ndarray | None = None,
    *,
    settings: Mapping[str, Any],
    notes: Iterable[str] = (),
    **fields: Any,
) -> Design:
    """A design from any labels. Without `family`, parts follow the rule in `settings["assign"]`."""
    labels = np.concatenate([cell] if family is None else [cell, family])
    numbered = pd.factorize(labels)[0].astype(np.int64)  # by first machine, then by first part
    cell, given = numbered[: len(cell)], numbered[len(cell) :]
    if family is None:
        rule = choice(settings["assign"], "assign", assignment.RULES)
        given = assignment.assign_parts(shop._ops, cell, rule)
    return Design(shop, method, cell, given, dict(settings), tuple(notes), **fields)


def check_design(design: object, name: str = "design") -> None:
    """Refuse anything but a Design."""
    instance(design, name, Design, "Make one with form_cells, evaluate or minimize_moves.")


def evaluate(
    shop: Shop,
    cells: Iterable[Iterable[Any]],
    families: Iterable[Iterable[Any]] | None = None,
    assign: str = "consecutive",
) -> Design:
    """Score cells given by hand. Without `families`, parts go to cells by the rule `assign`.

    >>> import cellkit as ck
    >>> ck.evaluate(ck.example(), [[1, 7], [2, 3, 5], [4, 6]]).moves
    2572
    """
    check_shop(shop)
    choice(assign, "assign", assignment.RULES)
    cell, cell_sizes = _labels(cells, shop.machines, "machine", "cells")
    family, family_sizes = None, [0] * len(cell_sizes)
    if families is not None:
        family, family_sizes = _labels(families, shop.parts, "part", "families")
    if len(family_sizes) != len(cell_sizes):
        raise InputError(
            f"There are {len(cell_sizes)} cells but {len(family_sizes)} families. "
            "Give one family for each cell; it may be []."
        )
    for index, sizes in enumerate(zip(cell_sizes, family_sizes, strict=True)):
        if sizes == (0, 0):
            raise InputError(f"Cell {index + 1} of cells is empty. Remove it or give it a machine.")
    settings = {"assign": assign} if families is None else {}
    return build_design(shop, "given", cell, family, settings=settings)


def _labels(groups: Any, known: Sequence[str], kind: str, place: str) -> tuple[Ints, list[int]]:
    """The group of each known name, and each group's size. Each name must occur once."""
    lists = [as_names(group, place) for group in as_list(groups, place, "[[1, 7], [2, 3, 5]]")]
    names, sizes = [name for group in lists for name in group], list(map(len, lists))
    label = np.full(len(known), -1)
    label[positions(names, known, kind, place)] = np.repeat(np.arange(len(lists)), sizes)
    refuse_repeats(names, kind, place)
    if missing := selected(known, label < 0):
        raise InputError(
            f"{place} misses {kind} {listing(missing, quote=True)}. "
            f"Put every {kind} in one of the {place}, or set it aside with shop.without."
        )
    return label, sizes
