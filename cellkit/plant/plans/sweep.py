"""The plans for a rising budget."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...display import Summarized, Summary
from ...wording import amount, counted, listing
from .plan import Plan
from .wording import some_of


@dataclass(frozen=True, eq=False, repr=False)
class PlanSweep(Summarized, Sequence[Plan]):
    """The plans for a rising budget, as a sequence. Immutable.

    Attributes:
        plans: The plans. Budgets that gave none are left out.
        priced: Whether the budgets are money.
        notes: Which budgets gave no plan.
    """

    plans: tuple[Plan, ...]
    priced: bool
    notes: tuple[str, ...]

    def __getitem__(self, index: Any) -> Any:
        return self.plans[index]

    def __len__(self) -> int:
        return len(self.plans)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each budget, `extra`.

        The columns are moves, saves (how many fewer than in the row above), bound (no plan can have
        fewer moves than this), proven (whether the moves meet the bound), spent and buy. If the row
        above is not proven, `saves` is only an upper limit.
        """
        rows = []
        previous = self.plans[0]
        for plan in self.plans:
            row = {
                "moves": plan.moves,
                "saves": previous.moves - plan.moves,
                "bound": plan.bound,
                "proven": plan.proven,
                "spent": plan.spent,
                "buy": _shopping_list(plan),
            }
            rows.append(row)
            previous = plan
        return pd.DataFrame(rows, pd.Index([plan.extra for plan in self.plans], name="extra"))

    def outline(self) -> Summary:
        rows = []
        is_above_proven = True
        for row in self.table.itertuples():
            saves = amount(row.saves)
            if row.saves > 0 and not is_above_proven:
                saves = f"at most {saves}"
            is_above_proven = row.proven
            proven = "yes" if row.proven else f"no, but none has under {amount(row.bound)}"
            rows.append((amount(row.Index), amount(row.moves), saves, proven, row.buy))
        headline = (
            f"{counted(len(self), 'plan')}: from {amount(self[0].moves)} inter-cell moves "
            f"to {amount(self[-1].moves)}"
        )
        header = ("budget", "moves", "saves", "proven best", "buy")
        return Summary(headline, header, rows, self.notes)


def _shopping_list(plan: Plan) -> str:
    labels = [some_of(name, count) for name, count in plan.bought.items()]
    return listing(labels) or "nothing"
