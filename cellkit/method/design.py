"""The design: cells of machines with their families of parts. Every method returns one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import FilePath, GivenGroups, Record, choice, instance, number
from ..display import Summarized, Summary
from ..errors import InputError
from ..messages import Call, Message, Notes
from ..shop.names import as_list, as_names, positions, refuse_repeats, selected
from ..shop.operations import Floats, Ints, Operations
from ..shop.shop import Shop, check_shop, matrix_frame, need_routings
from ..wording import amount, counted, listing, percent
from . import assignment, lcc, measures
from .assignment import RULES, count, score
from .hierarchy import Cells, Merge, grouped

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
    machine_cell: Ints  # the cell of each of shop.machines, from 0; read-only
    part_cell: Ints  # the same for shop.parts
    _settings: Mapping[str, Any]
    _notes: Notes = ()
    natural_count: int | None = None  # LCC's natural number of cells, from form_cells
    bound: float | None = None  # no design within an optimiser's limits has less of `objective`
    proven: bool = False  # whether this design meets that bound
    objective: str = "moves"  # or "exceptional elements"
    merges: tuple[Merge, ...] | None = None  # down to one cell, if the method merges
    _trace: Callable[[], pd.DataFrame] | None = None

    def __post_init__(self) -> None:
        self.machine_cell.flags.writeable = self.part_cell.flags.writeable = False

    @cached_property
    def n_cells(self) -> int:
        """The number of cells."""
        return int(max(self.machine_cell.max(), self.part_cell.max())) + 1

    @cached_property
    def cells(self) -> Cells:
        """The machines of each cell."""
        return grouped(self.shop.machines, self.machine_cell, self.n_cells)

    @cached_property
    def families(self) -> Cells:
        """The parts of each cell."""
        return grouped(self.shop.parts, self.part_cell, self.n_cells)

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of machines in each cell."""
        return tuple(map(len, self.cells))

    @property
    def settings(self) -> Record:
        """The arguments that the method ran with."""
        return dict(self._settings)

    @property
    def notes(self) -> Notes:
        """What a reader should know before trusting the design, such as that it is lopsided."""
        return (*self._notes, *self._size_notes())

    @cached_property
    def moves(self) -> float | None:
        """Inter-cell moves: Σ quantity × steps between cells. None without routings."""
        ops = self.shop.arrays
        return measures.inter_cell_moves(ops, self.machine_cell) if ops.ordered else None

    @property
    def efficacy(self) -> float:
        """Grouping efficacy: (ones − exceptional elements) / (ones + voids)."""
        return self.blocks["grouping_efficacy"]

    @property
    def blocks(self) -> Mapping[str, float]:
        """Those `measures` that come from the arranged matrix's blocks."""
        return MappingProxyType(self._blocks)

    def measures(self, inter_cost: float | None = None, intra_cost: float = 0) -> pd.Series:
        """Every measure of the design, by name.

        Args:
            inter_cost: The cost of one move between cells. With it, the handling cost is added.
            intra_cost: The cost of one move between two machines of a cell.
        """
        ops = self.shop.arrays
        intra = measures.intra_cell_moves(ops, self.machine_cell) if ops.ordered else None
        values = {"inter_cell_moves": self.moves, "intra_cell_moves": intra}
        if inter_cost is not None or intra_cost != 0:
            need_routings(self.shop, "The handling cost")
            between = number(inter_cost, "inter_cost")
            within = number(intra_cost, "intra_cost")
            values["handling_cost"] = between * (self.moves or 0) + within * (intra or 0)
        bonds = measures.bond_energy(ops, self.machine_cell, self.part_cell)
        return pd.Series({**values, **self.blocks, "bond_energy": bonds}, dtype=object)

    @property
    def matrix(self) -> pd.DataFrame:
        """The 0/1 matrix arranged by cell and family (the paper's Table 6)."""
        rows = measures.arrangement(self.machine_cell)
        columns = measures.arrangement(self.part_cell)
        return matrix_frame(self.shop, rows, columns)

    @property
    def flow(self) -> pd.DataFrame:
        """The moves from the row's cell to the column's. The diagonal is intra-cell."""
        need_routings(self.shop, "design.flow")
        flow = measures.cell_flow(self.shop.arrays, self.machine_cell, self.n_cells)
        axes = (pd.RangeIndex(1, self.n_cells + 1, name=name) for name in ("from cell", "to cell"))
        return pd.DataFrame(self.shop.arrays.totals(flow), *axes)

    @property
    def trace(self) -> pd.DataFrame:
        """The method's steps: LCC's pairs, a linkage's merges, or the sorts of the matrix."""
        if self._trace is None:
            raise InputError(
                f"A design by {self.method!r} has no trace.",
                "Only LCC, the linkages, rank order and direct clustering record their steps.",
            )
        return self._trace()

    def explain_families(self, parts: Iterable[Any] | None = None) -> pd.DataFrame:
        """Why each part went to its cell: its three counts in every cell, with ties marked.

        Args:
            parts: The names of the parts to explain, or None for all of them.
        """
        names = self.shop.parts if parts is None else as_names(parts, "parts")
        if len(names) * self.n_cells > _MAX_EXPLAINED:
            raise InputError(
                f"A table of {len(names):,} parts × {self.n_cells:,} cells is too large. "
                "Name the parts to explain: explain_families(['P1', 'P2'])."
            )
        chosen = positions(names, self.shop.parts, "part", "parts")
        rule = self._settings.get("assign", "machines")
        table = family_counts(self.shop.arrays, self.machine_cell, self.part_cell, rule, chosen)
        return table.set_axis(pd.Index(names, name="part"))

    def to_excel(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save a workbook to pass on. `read_design` loads it back, edited or not.

        Args:
            path: The xlsx file to write.
            overwrite: Whether to replace a file that someone else has written or saved again.
        """
        from ..files import design_workbook, writing  # loaded only when it is needed

        writing.write_xlsx(path, design_workbook.design_sheets(self), overwrite)

    def with_notes(self, *notes: str) -> "Design":
        """The same design with more to tell its reader.

        Args:
            notes: The sentences to add.
        """
        return replace(self, _notes=(*self._notes, *notes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self.machine_cell.tobytes(), self.part_cell.tobytes(), self.shop

    @cached_property
    def _blocks(self) -> dict[str, float]:
        return measures.block_measures(self.shop.arrays, self.machine_cell, self.part_cell)

    def _size_notes(self) -> list[Message]:
        if not measures.is_lopsided(self.sizes):
            return []
        largest = max(self.sizes)
        total = len(self.shop.machines)
        fact = f"This design is lopsided: one cell holds {largest} of the {total} machines."
        remedy = Call("minimize_moves(shop, n_cells, max_size=...)", purpose="for even cells")
        return [Message(fact, remedy)]

    def _proof_notes(self) -> list[str]:
        if self.proven:
            return [f"Proven: no design within these limits has fewer {self.objective}."]
        if self.bound is None:
            return []
        least = f"{amount(self.bound)} {self.objective}"
        return [f"Not proven best. No design within these limits has fewer than {least}."]

    def outline(self) -> Summary:
        facts = [counted(self.n_cells, "cell")]
        if self.moves is not None:
            facts.append(counted(self.moves, "inter-cell move"))
        headline = f"Design ({self.method}): {', '.join(facts)}, efficacy {self.efficacy:.3f}"
        rows = [
            (str(c + 1), listing(self.cells[c]) or "none", listing(self.families[c]) or "none")
            for c in range(min(self.n_cells, _ROWS_SHOWN))
        ]
        if rest := self.sizes[_ROWS_SHOWN:]:
            rows.append(("...", f"{len(rest):,} more, of {min(rest)} to {max(rest)} machines", ""))
        notes = [*self.notes, *self._proof_notes(), *bottleneck_notes(self.shop, self.machine_cell)]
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
    cell, given = np.split(numbered, [len(cell)])
    if family is None:
        given = assignment.assign_parts(shop.arrays, cell, settings["assign"])
    return Design(shop, method, cell, given, dict(settings), tuple(notes), **fields)


def check_design(design: object, name: str = "design") -> None:
    """Refuse anything but a Design."""
    instance(design, name, Design, "Make one with form_cells, evaluate or minimize_moves.")


def evaluate(
    shop: Shop,
    cells: GivenGroups,
    families: GivenGroups | None = None,
    assign: str = "consecutive",
) -> Design:
    """The design with cells that you choose, so that it can be measured and drawn.

    Args:
        shop: The shop.
        cells: The machines of each cell. Every machine must be in exactly one.
        families: The parts of each cell, in the same order. With None, `assign` decides.
        assign: The rule that gives each part a cell, as in `form_cells`.

    >>> import cellkit as ck
    >>> ck.evaluate(ck.example(), [[1, 7], [2, 3, 5], [4, 6]]).moves
    2572
    """
    check_shop(shop)
    choice(assign, "assign", assignment.RULES)
    cell, cell_sizes = _labels(cells, shop.machines, "machine", "cells")
    family = None
    family_sizes = [0] * len(cell_sizes)
    if families is not None:
        family, family_sizes = _labels(families, shop.parts, "part", "families")
    if len(family_sizes) != len(cell_sizes):
        raise InputError(
            f"There are {len(cell_sizes)} cells but {len(family_sizes)} families. "
            "Give one family for each cell; it may be []."
        )
    for index, sizes in enumerate(zip(cell_sizes, family_sizes, strict=True)):
        if sizes == (0, 0):
            raise InputError(f"Cell {index + 1} is empty. Remove it or give it a machine.")
    settings = {"assign": assign} if families is None else {}
    return build_design(shop, "given", cell, family, settings=settings)


def _labels(groups: Any, known: Sequence[str], kind: str, place: str) -> tuple[Ints, list[int]]:
    """The group of each known name, and each group's size. Each name must occur once."""
    lists = [as_names(group, place) for group in as_list(groups, place, "[[1, 7], [2, 3, 5]]")]
    names = [name for group in lists for name in group]
    sizes = list(map(len, lists))
    label = np.full(len(known), -1)
    label[positions(names, known, kind, place)] = np.repeat(np.arange(len(lists)), sizes)
    refuse_repeats(names, kind, place)
    if missing := selected(known, label < 0):
        raise InputError(
            f"The list of {place} misses {kind} {listing(missing, quote=True)}.",
            f"Put every {kind} in one of them.",
            Call(f"shop.without({kind}s=...)", purpose=f"to leave a {kind} out"),
        )
    return label, sizes


# A machine stands out if it is in this share of the moves, and this far ahead of the next.
_BOTTLENECK_SHARE = 0.4
_BOTTLENECK_LEAD = 1.5


def lcc_trace(similarity: Floats, machines: Sequence[str], n_cells: int) -> pd.DataFrame:
    """Every pair that LCC looks at on its way to `n_cells`, its case, and the cells so far."""
    steps = lcc.steps(similarity)
    groups = [{i} for i in range(len(machines))]
    cells: Cells = ()
    rows = []
    while len(groups) > n_cells:
        (i, j, value), case = next(steps)
        if case not in ("skip", "defer"):
            a, b = (k for k, group in enumerate(groups) if i in group or j in group)
            groups[a] |= groups.pop(b)
            cells = tuple(tuple(machines[k] for k in sorted(g)) for g in groups if len(g) > 1)
        rows.append(((machines[i], machines[j]), value, case, cells))
    index = pd.RangeIndex(1, len(rows) + 1, name="step")
    return pd.DataFrame(rows, index, ["pair", "similarity", "case", "cells"])


def family_counts(
    ops: Operations, cell: Ints, family: Ints, rule: str, parts: Sequence[int]
) -> pd.DataFrame:
    """The three counts of `parts` in each cell, the cell each went to, and the cells that tie."""
    counts = {what: count(ops, cell, what)[parts].toarray() for what in RULES}
    columns = {
        (f"cell {c + 1}", what): values[:, c]
        for c in range(cell.max() + 1)
        for what, values in counts.items()
    }
    scores = score(ops, cell, rule)[parts].toarray()
    best = [np.flatnonzero(row == row.max()) + 1 for row in scores]
    ties = [" = ".join(map(str, cells)) if len(cells) > 1 else "" for cells in best]
    return pd.DataFrame({**columns, ("result", "cell"): family[parts] + 1, ("result", "tie"): ties})


def bottleneck_notes(shop: Shop, cell: Ints) -> list[str]:
    """A note on the machine that stands out in the inter-cell moves, if one does."""
    part, source, target = shop.arrays.steps
    moves = np.where(cell[source] != cell[target], shop.arrays.quantity[part], 0)
    if not moves.any():
        return []
    at = np.bincount(source, moves, len(cell)) + np.bincount(target, moves, len(cell))
    second, first = np.sort(at)[-2:] / moves.sum()
    if first < max(_BOTTLENECK_SHARE, _BOTTLENECK_LEAD * second):
        return []
    return [f"Machine {shop.machines[at.argmax()]} is in {percent(first)} of the inter-cell moves."]
