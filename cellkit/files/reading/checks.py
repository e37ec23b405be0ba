"""Whether what was read looks like a shop. Each check warns of one cause, and has an example.

The checks go by the result, so they hold for every layout and language. `verbatim=True` turns off
those of the names.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ...errors import InputError
from ...messages import Change, Do
from ...shop.shop import Shop
from ...wording import amount, counted, listing
from .cleaning import about_machine, clean_machines
from .headers import Wanted, hints, key, roles
from .layouts.found import Found
from .layouts.groups import pair_codes
from .listed_names import listed_names
from .state import Reading
from .table import Table, text_of
from .timed_names import RARELY_REUSED
from .units import UNIT_NAMES, unit_of
from .values import AMOUNT, CLOCK, UNIT

_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"}
# Excel shows a long number as 4.01235E+12 and saves it so, and it keeps only 15 digits of any.
_ROUNDED = re.compile(r"\d([.,]\d+)?[eE]\+\d\d|[1-9]\d{4}[1-9]0{6,}|[1-9]\d{14}0+")
_A_TIME = re.compile(rf"\d*[.,]\d+|\d+(:\d\d)+|\d*[.,]?\d+ ?({UNIT})")
_STATION = re.compile(r"[1-9]\d*\.(\d+)")  # 1.2 is the second station of line 1
_BRACKETED_FIGURE = re.compile(r"\s*[(\[{（【][^()\[\]{}]*\d[^()\[\]{}]*[)\]}）】]")
_COPY_OR_ASSET = re.compile(r"\s*\W\D{0,4}([1-9]|\d{3,})\W")  # (2), (#2) and (A-4711)
_SIZE = re.compile(r"\d[ -]?(t|tons?|k[gNW]|[cm]m|inch|ft|ax[ie]s)\W$", re.IGNORECASE)  # (50 t)
_NAME_THE_COLUMN = (
    Change("set", "machine", purpose="to name the column of the machines"),
    Change("set", "routing", purpose="if one cell holds a whole routing"),
)

_LONGEST_NAME = 500  # letters; with longer names the patterns here would be slow
_LONGEST_NUMBER = 8  # digits
_MOSTLY_NUMBERS = 0.8
_MANY_ZEROS = 0.25  # the share of the operations at which a "machine" 0 is taken for no operation
# From this many machines on, it is odd if more than this share of them serve only one part.
_MOST_USED_BY_ONE_PART = {30: 0.7, 300: 0.4}
_FEW_PARTS = 5  # fewer parts may well have a line each, unless it is a large shop
_A_LARGE_SHOP = 100  # machines
_MOST_YEARS = 5  # of work on one machine, round the clock
_MINUTES_IN_A_YEAR = 365 * 24 * 60


def check_names(found: Found, table: Table, wanted: Wanted, reading: Reading) -> None:
    """Take times and fillers out of `found`, and refuse or doubt what else is no machine."""
    if reading.columns and max(map(len, found.machines)) < _LONGEST_NAME:
        asked_about_figures = clean_machines(found, wanted, reading)
        lists = _doubt_lists(found.machines, reading)
        _check_numbers(found, lists, wanted, reading)
        if not asked_about_figures:
            _doubt_bracketed_figures(found.machines, reading)
        _doubt_many_machines(found, reading)
    if reading.columns:
        _doubt_broken_columns(table, wanted, reading)
    for kind, names in ("machine", found.machines), ("part", found.parts):
        _doubt_excel_errors(names, kind, table.source, reading)
        _doubt_spellings(names, kind, table.source, reading)


def _doubt_lists(names: list[str], reading: Reading) -> list[str]:
    """Example: Saw/Laser beside Saw, or SAW-101,SAW-102, or {4 6}. Gives those names."""
    lists = listed_names(names)
    if lists:
        if len(lists) == 1:
            finding = "looks like a list of alternative machines for one step, but is read"
        else:
            finding = "look like lists of alternative machines for one step, but each is read"
        fact = f"{listing(lists, 3, quote=True)} {finding} as one machine."
        remedy = Do("Name one machine, or give each route its own rows.")
        reading.doubt(about_machine(lists[0], reading, fact, remedy))
    return lists


def _check_numbers(found: Found, lists: list[str], wanted: Wanted, reading: Reading) -> None:
    """Example: the machines are 1.5, 0.75 and 12, or every route is 10, 20, 30."""
    names = [name for name in found.machines if name not in lists]
    n_numbers = sum(bool(AMOUNT.fullmatch(name) or CLOCK.fullmatch(name)) for name in names)
    if not names or n_numbers < _MOSTLY_NUMBERS * len(names):
        return
    are_surely_times = any(map(_A_TIME.fullmatch, names)) and not _are_stations(names)
    remedies: tuple[Change, ...] = _NAME_THE_COLUMN
    may_be_times = _may_be_times(found, names, "machine" in reading.columns)
    if are_surely_times or may_be_times or _is_a_flow_shop(found, reading):
        what = "times or amounts"
    elif _are_step_numbers(found):
        what = "step numbers"
    else:
        return
    if what != "step numbers" and reading.found_layout == "steps":
        remedies = (
            Change("set", "time", [True], "if each column holds one machine's times"),
            *remedies,
        )
    fact = f"{listing(found.machines, 3)} look like {what}, and not like machines."
    fault = about_machine(found.machines[0], reading, fact, *remedies)
    is_named = wanted.get("machine") or wanted.get("routing")
    if are_surely_times and not lists and not is_named:
        raise fault
    reading.doubt(fault)


def _are_stations(names: list[str]) -> bool:
    """Example: 1.1, 1.2 and 2.1 are the stations of two lines."""
    stations = list(map(_STATION.fullmatch, names))
    return all(stations) and len({len(station[1]) for station in stations if station}) == 1


def _may_be_times(found: Found, names: list[str], is_titled: bool) -> bool:
    """Whether numbers are too scattered, or too rarely reused, to be the numbers of machines."""
    is_rare = len(names) > RARELY_REUSED * len(found.op_machine)
    if _are_stations(names):
        return is_rare and len(names) > 4
    numbers = [int(name) for name in names if name.isdecimal() and len(name) <= _LONGEST_NUMBER]
    if is_titled or not numbers:
        return False
    if _has_zeros_for_blanks(found, max(numbers) > len(names)):
        return True
    if len(numbers) < 6 or len(set(map(len, names))) == 1:
        return False
    unit = np.gcd.reduce(numbers)
    if unit in (5, 15):  # minutes are often rounded so
        return max(numbers) > 10 * len(names)
    return bool(is_rare and max(numbers) > 3 * unit * len(names))


def _has_zeros_for_blanks(found: Found, are_scattered: bool) -> bool:
    """Example: 0, 25, 0, 8, 0 under Machine 1 to Machine 5, where 0 says that there is no visit.

    Unless the other numbers `are_scattered`, most routes must have the 0 more than once.
    """
    if "0" not in found.machines:
        return False
    is_zero = found.op_machine == found.machines.index("0")
    comes_again = np.bincount(found.op_route, is_zero) > 1
    return bool(is_zero.mean() >= _MANY_ZEROS and (are_scattered or comes_again.mean() > 0.5))


def _is_a_flow_shop(found: Found, reading: Reading) -> bool:
    """Example: every job has a number under each of Machine 1 to Machine 3, and they are many."""
    if reading.table is None or "step 3" not in reading.columns:
        return False
    lengths = np.bincount(found.op_route)
    is_full = len(lengths) > 2 and lengths.min() == lengths.max()
    title = reading.table.header[reading.columns["step 1"]]
    names_a_machine = "machine" in roles(re.sub(r"\d", "", title))
    is_padded = len(set(map(len, found.machines))) == 1 and len(found.machines[0]) > 2
    are_many = len(found.machines) > 2 * lengths.max()
    return bool(is_full and names_a_machine and are_many and not is_padded)


def _are_step_numbers(found: Found) -> bool:
    """Whether each of several routes is 1, 2, 3 or 10, 20, 30 from its start."""
    if not all(name.isdecimal() and len(name) <= _LONGEST_NUMBER for name in found.machines):
        return False
    order = np.argsort(found.op_route, kind="stable")
    route = found.op_route[order]
    number = np.array(found.machines, dtype=int)[found.op_machine[order]]
    position = np.arange(len(route)) - np.searchsorted(route, route) + 1
    n_long_routes = (position == 2).sum()
    if (number == 10 * position).all():
        return bool(n_long_routes > 1)
    return bool(n_long_routes > 2 and (number == position).all())


def _doubt_bracketed_figures(names: list[str], reading: Reading) -> None:
    """Example: Saw (100%) and Saw (80%). Press (50 t) and Press (100 t) are two machines."""

    def without_figure(name: str) -> str:
        figure = _BRACKETED_FIGURE.search(name)
        if not figure or _COPY_OR_ASSET.fullmatch(figure[0]) or _SIZE.search(figure[0]):
            return name
        return _BRACKETED_FIGURE.sub("", name) or name

    bare = list(map(without_figure, names))
    groups = _alike(names, bare)
    are_many = 2 * sum(map(len, groups)) > len(names) or not set(bare) & set(names)
    if groups and (are_many or any(len(group) > 2 or "%" in "".join(group) for group in groups)):
        fact = (
            f"{listing(groups[0], 3, quote=True)} differ only in a figure in brackets, and are "
            "read as different machines."
        )
        remedy = Do("If they are one machine, take the brackets out of the file.")
        reading.doubt(about_machine(groups[0][0], reading, fact, remedy))


def _doubt_many_machines(found: Found, reading: Reading) -> None:
    """Example: the column holds descriptions or serial numbers, so nearly every name is new."""
    n_machines = len(found.machines)
    limits = [share for least, share in _MOST_USED_BY_ONE_PART.items() if n_machines >= least]
    least_parts = 2 if n_machines >= _A_LARGE_SHOP else _FEW_PARTS
    if not limits or len(found.parts) < least_parts:
        return
    first_visits = np.unique(pair_codes(found.op_part, found.op_machine), return_index=True)[1]
    n_parts = np.bincount(found.op_machine[first_visits], minlength=n_machines)
    single = np.flatnonzero(n_parts == 1)
    if len(single) > min(limits) * n_machines:
        example = found.machines[single[0]]
        fact = (
            f"there are {n_machines:,} machine names for {counted(len(found.parts), 'part')}, and "
            f"{len(single):,} of them, such as {example!r}, serve only one part. That is far too "
            "many for a shop, so they may be descriptions or the numbers of operations."
        )
        reading.doubt(about_machine(example, reading, fact, *_NAME_THE_COLUMN))


def _doubt_broken_columns(table: Table, wanted: Wanted, reading: Reading) -> None:
    """Example: a column Qty is not used, because it holds formulas with no saved result."""
    lacking = {"order", "quantity"} - {*reading.columns, *wanted}
    for column, title in enumerate(table.header):
        could_order = "order" in lacking and roles(title) and key(title) != "time"
        if could_order or hints(title, *lacking):
            for (row,), why in table.broken(table.codes[:, column]):
                reading.doubt(table.error(row, column, why, Do("The column is not used.")))


def _doubt_excel_errors(names: list[str], kind: str, source: str, reading: Reading) -> None:
    """Example: a machine is called #REF!."""
    for name in sorted(_EXCEL_ERRORS.intersection(names)):
        fact = f"{source}: {kind} {name!r} looks like an Excel error."
        reading.doubts.append(InputError(fact, Do("Correct it, unless it is a name.")))


def _doubt_spellings(names: list[str], kind: str, source: str, reading: Reading) -> None:
    """Example: Band Saw, BANDSAW and Band saw."""
    folded = unicodedata.normalize("NFKC", "\0".join(names)).casefold()
    plain = "".join(folded.split()).replace(".\0", "\0").removesuffix(".").split("\0")
    if len(set(plain)) >= len(names):
        return
    groups = [" and ".join(map(repr, group)) for group in _alike(names, plain)]
    fault = InputError(
        f"{source}: {kind} names {listing(groups, 3)} differ only in case or form, and are kept "
        "apart.",
        Do(f"If they are one {kind}, spell them alike."),
    )
    reading.doubts.append(fault)


def _alike(names: list[str], forms: Iterable[str]) -> list[list[str]]:
    """The groups of several names that have the same form."""
    groups = defaultdict(list)
    for name, form in zip(names, forms, strict=True):
        groups[form].append(name)
    return [group for group in groups.values() if len(group) > 1]


def suspect_rounded_parts(reading: Reading) -> None:
    """Example: Excel has made 4.01235E+12 of several part numbers, whose rows now run together.

    This goes by the table, since such a file is often refused before its parts are known.
    """
    table = reading.table
    column = reading.columns.get("part")
    if table is None or column is None or reading.verbatim:
        return
    _, values, first_rows = table.distinct(column)
    texts = [value if type(value) is str else text_of(value) for value in values]
    rounded = [k for k, text in enumerate(texts) if text[0].isdigit() and _ROUNDED.fullmatch(text)]
    if rounded:
        fault = table.error(
            first_rows[rounded[0]],
            column,
            f"part {texts[rounded[0]]!r} looks like a long number that Excel has rounded "
            "or put in scientific notation, so different parts may have become one.",
            Do("Export the file again, and do not save it in Excel unless the column is Text."),
        )
        reading.suspect(fault)


def doubt_loads(shop: Shop, source: str, reading: Reading) -> None:
    """Example: each time is for a whole order, but is taken for one piece and multiplied."""
    if not shop.loads:
        return
    each = {name: load / shop.counts[name] for name, load in shop.loads.items()}
    busiest = max(each, key=each.__getitem__)
    unit = unit_of("time", reading)
    years = each[busiest] * (unit or 1) / _MINUTES_IN_A_YEAR
    # A time of unknown unit is doubted only if it would be more than a year even in seconds.
    if years <= (_MOST_YEARS if unit else 60):
        return
    remedies = []
    if reading.time_per == "piece" and "start" not in reading.columns:
        remedies.append(
            Change("set", "time_per", ["batch"], "if each time is for a part's whole quantity")
        )
    fault = InputError(
        f"{source}: machine {busiest!r} has a load of {amount(round(each[busiest]))}. In "
        f"{UNIT_NAMES[unit or 1]}, that is {amount(round(years))} years of work round the clock.",
        *remedies,
        Do("Check the unit of the times, and the period that the quantities are for."),
    )
    reading.doubt(fault)
