"""The worked example and the printed tables of Oh and Cho's paper."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from .method.design import Design, evaluate
from .shop.shop import Shop

# The notebooks and their data lie inside the package in a wheel, and beside it in a clone.
_PACKAGE = Path(__file__).parent
COURSE = _PACKAGE / "_course" if (_PACKAGE / "_course").is_dir() else _PACKAGE.parent


__all__ = ["example", "table1", "table2", "table3", "table4", "table5", "table6", "table7"]

# Tables 1 and 2. They stand here too, so that editing data/example.csv changes no lesson.
_QUANTITIES = (22, 395, 993, 27, 23, 324, 723, 68, 657, 93, 675)
_ROUTINGS = ("43356", "344", "12", "34", "1537", "27", "23", "67", "523", "6", "4617")


def example() -> Shop:
    """The paper's shop of 7 machines and 11 parts (Tables 1 and 2)."""
    routings = dict(enumerate(map(list, _ROUTINGS), 1))
    return Shop.from_routings(routings, dict(enumerate(_QUANTITIES, 1)))


def table1() -> pd.DataFrame:
    """The production quantity of each part."""
    return _by_part("quantity", _QUANTITIES)


def table2() -> pd.DataFrame:
    """The routing of each part: the machines that it visits, in order."""
    return _by_part("routing", map("-".join, _ROUTINGS))


def table3() -> pd.DataFrame:
    """The machine × part matrix, with a 1 where the part visits the machine."""
    return example().incidence


def table4() -> pd.DataFrame:
    """The printed similarities at weight 0.5, to two decimals."""
    return pd.read_csv(COURSE / "data" / "table4.csv", dtype={"machine": str}).set_index("machine")


def table5() -> Design:
    """The printed cells and families."""
    cells = [[1, 7], [2, 3, 5], [4, 6]]
    families = [[3, 5, 6, 8], [2, 4, 7, 9], [1, 10, 11]]
    return evaluate(example(), cells, families)


def table6() -> pd.DataFrame:
    """Table 3 in the order of the printed Table 5. It is rebuilt, since our copy has stray rows."""
    return table5().matrix


def table7() -> pd.DataFrame:
    """The printed inter-cell moves of the comparison study's 101 cases."""
    return pd.read_csv(COURSE / "data" / "table7.csv")


def _by_part(heading: str, values: Iterable[object]) -> pd.DataFrame:
    return pd.DataFrame({heading: list(values)}, index=pd.Index(example().parts, name="part"))
