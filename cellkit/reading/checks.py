"""Whether what was read as machines are machines. `verbatim=True` takes them as they stand."""

import re
import unicodedata
from collections import defaultdict

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.wording import listing
from ..shop.names import selected
from .found import Found
from .headers import Wanted
from .table import Table, text_of
from .values import AMOUNT, UNIT, Reading

_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"}
_FILLER = re.compile(
    r"[-–—_.?/*\s]+|[(<]?(n ?[/.] ?[ad]\.?|(?-i:NA|na)|nan|none|null|nil|tbd|empty|unknown"
    r"|not (used|applicable|required)|k\. ?a\.?|entfällt|leer|keine?|없음|无|なし|нет)[)>]?",
    re.IGNORECASE,
)
_TIMED = re.compile(  # M1(5), M1:5 or Saw 5 min
    rf"(.+?)(?:\s*[(\[{{:=@]\s*| (?=\S+ ?(?:{UNIT})$))(\d*[.,]?\d+) ?({UNIT})?\s*[)\]}}]?", re.I
)
_OR = re.compile(r"(?:^|\s)(?:or|oder|ou|또는|или)(?:\s|$)|或|\|")
_A_TIME = re.compile(rf"\d*[.,]\d+|\d+(:\d\d)+|\d*[.,]?\d+ ?({UNIT})")
_AS_THEY_STAND = "Pass verbatim=True if these are the machines' names."


def is_filler(name: str) -> bool:
    """Whether a name says that there is no machine."""
    return bool(_FILLER.fullmatch(name))


def check_machines(found: Found, table: Table, wanted: Wanted, reading: Reading) -> None:
    """Take times and fillers out of `found`, and refuse or doubt what else is no machine."""
    columns = [c for role, c in reading.columns.items() if re.match("machine|routing|step", role)]

    def fault(name: str, message: str, **remedies: object) -> InputError:
        holds = np.array([name in text_of(value) for value in table.values])[
            table.codes[:, columns]
        ]
        row, column = np.unravel_index(holds.argmax(), holds.shape)
        return table.error(row, columns[column], message, **remedies, verbatim=[True])

    if name := _split_off_times(found, wanted, reading):
        message = f"the number in {name!r} could be a time in brackets, or part of a name. "
        reading.doubt(
            fault(name, f"{message}Pass time=True for times. {_AS_THEY_STAND}", time=[True])
        )
    # NA pads step columns, but may well be a machine's name where nothing needs padding.
    fillers = np.array([is_filler(name) and name != "NA" for name in found.machines])
    if names := selected(found.machines, fillers):
        message = f"{listing(names, quote=True)} is no machine, so such steps are left out."
        reading.doubt(fault(names[0], f"{message} {_AS_THEY_STAND}"))
        kept = ~fillers[found.op_machine]
        found.op_machine = (np.cumsum(~fillers) - 1)[found.op_machine[kept]]
        found.machines, found.op_route = selected(found.machines, ~fillers), found.op_route[kept]
        found.times = None if found.times is None else found.times[kept]
    names = found.machines
    if "NA" in names and "machine" in reading.columns and len(max(names, key=len)) > 2:
        message = "'NA' is read as a machine. If it means N/A, delete its rows."
        reading.doubt(fault("NA", f"{message} {_AS_THEY_STAND}"))
    if choices := _choices(names):
        message = (
            f"{listing(choices, 3, quote=True)} looks like alternative machines for one step, and "
            f"is read as one machine. Name one, or give each route a row. {_AS_THEY_STAND}"
        )
        reading.doubt(fault(choices[0], message))
    other = f"Name the machines' column with machine= or routing=. {_AS_THEY_STAND}"
    if sure := _like_times(found):
        message = f"{listing(names, 3)} look like times or amounts, and not like machines. {other}"
        if sure > 1:
            raise fault(names[0], message, machine=())
        reading.doubt(fault(names[0], message, machine=()))
    elif _like_step_numbers(found):
        message = f"every routing counts {listing(names, 3)}, like step numbers. {other}"
        reading.doubt(fault(names[0], message, machine=()))


def _split_off_times(found: Found, wanted: Wanted, reading: Reading) -> str | None:
    """Read M1(5) as M1 and a time, if one machine has several. Gives a name that leaves doubt."""
    asked, names = wanted.get("time") is True, found.machines
    matches = [_TIMED.fullmatch(name) for name in names]
    timed = [match for match in matches if match]
    if 2 * len(timed) <= len(names) * (not asked):
        return None
    numbers = defaultdict(set)
    for match in timed:
        numbers[match[1]].add(float(match[2].replace(",", ".")))
    varied = [own for own in numbers.values() if len(own) > 1]
    marked = any(match[3] or not match[2].isdecimal() for match in timed)
    copies = all(own == set(range(1, len(own) + 1)) for own in numbers.values())  # Saw (1), Saw (2)
    if not (asked or marked or (varied and not copies and len(timed) == len(names))):
        codes = len({len(match[2]) for match in timed}) == 1 and len(timed[0][2]) > 2
        return None if copies or (codes and not varied) else timed[0][0]
    bare = [match[1] if match else name for name, match in zip(names, matches, strict=True)]
    same, machines = pd.factorize(np.array(bare, dtype=object))
    if len(timed) < len(names) or len({(match[3] or "").lower() for match in timed}) > 1:
        reading.notes.append("The times beside the machines lack some or mix units: not used.")
    elif found.times is None:
        times = np.array([float(match[2].replace(",", ".")) for match in timed])
        found.times = times[found.op_machine]
        reading.notes.append(f"{names[0]} is read as machine {bare[0]} with a time.")
    found.machines, found.op_machine = machines.tolist(), same[found.op_machine]
    return None


def _choices(names: list[str]) -> list[str]:
    """The names that hold several machines, as Saw/Laser does beside Saw, or M1/M2."""
    known, found = set(names), []
    for name in names:
        pieces = [p.strip("()[]{} ") for p in re.split(r"[/,;+&\n]| \w{1,4} ", name)]
        codes = re.findall(r"[^\W\d]+ ?(?=\d)", name)
        siblings = len(codes) > 1 and len(set(codes)) == 1 and re.search(r"\d[^\w.]", name)
        test = any if "/" in name else all
        if _OR.search(name) or siblings or (len(pieces) > 1 and test(p in known for p in pieces)):
            found.append(name)
    return found


def _like_times(found: Found) -> int:
    """2 if the names are times for sure, and 1 if they are numbers that hardly ever recur."""
    names = found.machines
    timed = [name for name in names if _A_TIME.fullmatch(name)]
    if not names or sum(bool(AMOUNT.fullmatch(n)) or ":" in n for n in names) < 0.8 * len(names):
        return 0
    rare = len(names) > 0.6 * len(found.op_machine)
    shapes = {re.sub(r"\d", "0", name) for name in names}
    if timed:  # unlike 1.1, 1.2 and 2.1, which may number the stations of two lines
        plain = all(re.fullmatch(r"[1-9]\d*\.\d+", name) for name in names)
        stations = plain and len({shape.partition(".")[2] for shape in shapes}) == 1
        return 2 if not stations else int(rare and len(names) > 4)
    numbers = [int(name) for name in names if name.isdecimal() and len(name) < 9]
    spread = max(numbers, default=0) > 3 * len(names) and len(shapes) > 1
    return int(rare and spread and len(names) > 5)


def _like_step_numbers(found: Found) -> bool:
    """Whether each of several routes is 1, 2, 3 or 10, 20, 30 from its start."""
    if not all(name.isdecimal() and len(name) < 9 for name in found.machines):
        return False
    order = np.argsort(found.op_route, kind="stable")
    route, number = found.op_route[order], np.array(found.machines, int)[found.op_machine[order]]
    place = np.arange(len(route)) - np.searchsorted(route, route) + 1
    moving = (place == 2).sum()
    return (moving > 1 and (number == 10 * place).all()) or (moving > 2 and (number == place).all())


def warn_of_odd_names(names: list[str], kind: str, source: str, reading: Reading) -> None:
    for name in _EXCEL_ERRORS.intersection(names):
        message = f"{kind} {name!r} looks like an Excel error. Mend it, unless it is a name."
        reading.doubts.append(InputError(f"{source}: {message}"))
    folded = unicodedata.normalize("NFKC", "\0".join(names)).casefold()
    plain = "".join(folded.split()).replace(".\0", "\0").removesuffix(".").split("\0")
    if len(set(plain)) < len(names):
        groups = pd.Series(names).groupby(plain).agg(list)
        alike = [" and ".join(map(repr, group)) for group in groups if len(group) > 1]
        message = (
            f"{source}: {kind} names {listing(alike, 3)} differ only in case or form, and are "
            f"kept apart. If they are one {kind}, spell them alike."
        )
        reading.doubts.append(InputError(message))
