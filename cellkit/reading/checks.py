"""Whether what was read as machines are machines. `verbatim=True` takes them as they stand."""

import re
import unicodedata
from collections import defaultdict

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.wording import listing
from ..shop.names import selected
from .found import Found, has_holes, numbered
from .headers import Wanted
from .table import Table, make_table, text_of
from .values import AMOUNT, CLOCK, UNIT, Reading, durations, is_filler

_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"}
_TIMED = re.compile(  # M1(5), M1:5, Saw 5 min or (M1, 5); and less surely M1/5 or M1 5
    rf"(?P<pair>\()?(?P<name>.+?)(?:(?(pair)[,;]|\s*[(\[{{:=@])\s*| (?=\S+ ?(?:{UNIT})$)"
    rf"|(?P<weak>/|(?<=[^\W\d]\d) |(?<=[^\W\d]\d\d) ))"
    rf"(?P<time>(?:\d+(?::\d\d)+|\d*[.,]?\d+) ?(?P<unit>{UNIT})?)\s*[)\]}}]?",
    re.IGNORECASE,
)
_OR = re.compile(r"(?:^|\s)(?:or|oder|ou|또는|или)(?:\s|$)|或|\|")
_A_TIME = re.compile(rf"\d*[.,]\d+|\d+(:\d\d)+|\d*[.,]?\d+ ?({UNIT})")
_AS_THEY_STAND = "Pass verbatim=True if these are the machines' names."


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
    if "machine" not in reading.columns:
        fillers |= _padding(found)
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
    if sure := _like_times(found, choices):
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
    if 2 * len(timed) <= len(names) * (not asked) or (
        not asked and all(map(CLOCK.fullmatch, names))
    ):
        return None
    times = defaultdict(set)
    for match in timed:
        times[match["name"]].add(match["time"])
    varied = len(timed) == len(names) > len(times)
    copies = all(own == {*numbered(len(own))} for own in times.values())  # Saw (1), Saw (2)
    if not asked:
        if any(match["weak"] for match in timed):
            rare = len(names) > 0.6 * len(found.op_machine)
            spread = len({len(match["time"]) for match in timed}) > 1
            return names[0] if varied and rare and spread and not copies else None
        if all(match["time"].isdecimal() for match in timed) and (copies or not varied):
            codes = len({len(match["time"]) for match in timed}) == 1 < len(timed[0]["time"]) - 1
            return None if codes or (copies and " (" in timed[0][0]) else timed[0][0]
    bare = [match["name"] if match else name for name, match in zip(names, matches, strict=True)]
    cells = np.array([[match["time"] if match else ""] for match in matches], dtype=object)
    try:
        if found.times is None and len(timed) == len(names):
            table = make_table(cells, range(len(cells)), "")
            found.times = durations(table, 0, Reading(decimal=reading.decimal))[found.op_machine]
    except InputError:
        reading.notes.append("The times beside the machines are not all written alike: not used.")
    reading.notes.append(f"{timed[0][0]} is read as machine {timed[0]['name']} with a time.")
    same, machines = pd.factorize(np.array(bare, dtype=object))
    found.machines, found.op_machine = machines.tolist(), same[found.op_machine]
    return None


def _padding(found: Found) -> np.ndarray:
    """Which machine only fills routes up to one length: twice in a row, or as a lone letter."""
    lengths, pads = np.bincount(found.op_route), np.zeros(len(found.machines), dtype=bool)
    if len(lengths) > 1 and lengths.min() == lengths.max() > 1:
        routes = found.op_machine.reshape(len(lengths), -1)
        sizes = sorted(map(len, found.machines))
        for k in np.unique(routes[:, -1]):
            here = routes == k
            odd = here[:, -2].any() or (
                not here[:, -1].all()
                and len(found.machines[k]) == 1 < sizes[1 % len(sizes)]
                and not found.machines[k].isdecimal()
            )
            pads[k] = odd and not (has_holes(~here) or here[:, 0].any())
    return pads


def _choices(names: list[str]) -> list[str]:
    """The names that hold several machines, as Saw/Laser does beside Saw, or M1/M2."""
    known, found = set(names), []
    for name in names:
        pieces = [p.strip("()[]{} ") for p in re.split(r"[/,;+&\n]| \w{1,4} ", name)]
        codes = re.findall(r"[^\W\d]+ ?(?=\d)", name)
        siblings = len(codes) > 1 and len(set(codes)) == 1 and re.search(r"\d[^\w.]", name)
        test = any if re.search(r"[/;]|,\D", name) else all
        if _OR.search(name) or siblings or (len(pieces) > 1 and test(p in known for p in pieces)):
            found.append(name)
    return found


def _like_times(found: Found, choices: list[str]) -> int:
    """2 if the names are times for sure, and 1 if they are numbers that hardly number machines."""
    names = [name for name in found.machines if name not in choices]
    if not names or sum(bool(AMOUNT.fullmatch(n) or CLOCK.fullmatch(n)) for n in names) < 0.8 * len(
        names
    ):
        return 0
    rare = len(names) > 0.6 * len(found.op_machine)
    if any(map(_A_TIME.fullmatch, names)):  # unlike 1.1, 1.2 and 2.1, the stations of two lines
        plain = all(re.fullmatch(r"[1-9]\d*\.\d+", name) for name in names)
        stations = plain and len({len(name.partition(".")[2]) for name in names}) == 1
        return int(rare and len(names) > 4) if stations else 2 - bool(choices)
    numbers = np.array([int(name) for name in names if name.isdecimal() and len(name) < 9])
    if len(numbers) < 6 or len(set(map(len, names))) == 1:
        return 0
    in_fives = np.gcd.reduce(numbers) in (5, 15)
    return int(
        numbers.max() > 10 * len(names) if in_fives else rare and numbers.max() > 3 * len(names)
    )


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
