"""The machine table as the page shows it: the user's own, with the roles that the advice found."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import warn
from ...shop.equipment import COLUMNS, OUTSIDE, SHARED
from ...wording import amount
from ..advice.verdicts import percent
from .work import Work

Row = dict[str, Any]


def shown_table(work: Work) -> pd.DataFrame:
    """The machine table, in which a machine that the advice shares has that role."""
    table = work.shop.machine_table
    table.loc[_is_found(work), "role"] = SHARED
    return table


def grid_rows(work: Work) -> list[Row]:
    """The same as plain values for the browser, with a few facts that cannot be edited."""
    table = shown_table(work)
    routings = work.routings
    visits = np.bincount(routings.arrays.ones[0], minlength=len(routings.machines))
    shares = dict(zip(routings.machines, map(percent, visits / len(routings.parts)), strict=True))
    loads = {name: amount(round(load)) for name, load in (routings.loads or {}).items()}
    table["visits"] = table["machine"].map(shares)
    table["load"] = table["machine"].map(loads)
    table["found"] = _is_found(work)
    table = table.sort_values("role", key=pd.isna, kind="stable")  # those with a role come first
    return table.astype(object).where(table.notna(), None).to_dict("records")


def table_from_grid(rows: list[Row]) -> pd.DataFrame:
    """The machine table in the browser's rows. A blank count is 1."""
    table = pd.DataFrame(rows, columns=list(COLUMNS), dtype=object)
    return table.assign(count=[1 if count is None else count for count in table["count"]])


def filled_up(uploaded: pd.DataFrame, work: Work) -> pd.DataFrame:
    """An uploaded table, with the page's own values for the rows and columns that it leaves out."""
    shown = shown_table(work)
    lacking = [column for column in COLUMNS if column not in uploaded]
    table = uploaded.merge(shown[["machine", *lacking]], how="left", on="machine")
    is_listed = shown["machine"].isin([*table["machine"], *uploaded.get("type", ())])
    rows = [*table.to_dict("records"), *shown[~is_listed].to_dict("records")]
    return pd.DataFrame(rows, columns=list(COLUMNS), dtype=object)


def with_edited_table(work: Work, table: pd.DataFrame) -> Work:
    """The work with a table that was made from `shown_table`.

    While the user leaves the roles that the advice found as they are, the next advice finds its
    own again. Once one of them is taken away, the roles in the table are all that is shared.
    """
    found = work.shop.machine_table["machine"][_is_found(work)]
    was_found = table["machine"].isin(found)
    if not table["role"][was_found].isin([SHARED, OUTSIDE]).all():
        warn(
            "You took away a role that the advice had given, so the advice no longer looks for "
            "shared machines. It shares only those with such a role in the table."
        )
        return work.with_table(table).with_settings(find_shared=False)
    is_untouched = was_found & (table["role"] == SHARED)
    return work.with_table(table.assign(role=table["role"].where(~is_untouched, None)))


def _is_found(work: Work) -> pd.Series:
    """Whether each row is shared by the advice, and not by the user."""
    table = work.shop.machine_table
    types = table["type"].where(table["type"].notna(), table["machine"])
    return types.isin(work.found_shared)
