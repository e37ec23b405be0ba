"""Whether what was read as machines are machines. `verbatim=True` takes them as they stand."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ..errors import InputError
from ..helpers.wording import listing
from ..shop.names import selected
from .headers import Wanted, hints, key, roles
from .layouts.found import Found, has_holes
from .table import Table, make_table, text_of
from .values import AMOUNT, CLOCK, UNIT, Reading, durations, is_filler

_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"}
_TIME = rf"(?:\d+(?::\d\d)+|\d*[.,]?\d+) ?(?:{UNIT})?"
_TIMED = [  # the ways to write a time beside its machine. The last may well be a name.
    re.compile(form.format(name="(?P<name>.{1,80}?)", time=f"(?P<time>{_TIME})"), re.IGNORECASE)
    for form in (
        r"\({name}[,;]\s*{time}\s*\)",
        r"{name}\s*[(\[{{:=@]\s*{time}(?P<weak>[/+;] ?[\d.]+)?\s*[)\]}}]?",
        r"[(\[]{time}[)\]]\s*{name}",
        rf"{{name}} (?=\S+ ?(?:{UNIT})$){{time}}",
        r"{name}(?P<weak>/|(?<=[^\W\d]\d) |(?<=[^\W\d]\d\d) ){time}",
    )
]
_OR = re.compile(r"(?:^|\s)(?:or|oder|ou|또는|или)(?:\s|$)|或|\|")
_A_TIME = re.compile(rf"\d*[.,]\d+|\d+(:\d\d)+|\d*[.,]?\d+ ?({UNIT})")
_AS_THEY_STAND = "Pass verbatim=True if these are the machines' names."


def check_names(found: Found, table: Table, wanted: Wanted, reading: Reading) -> None:
    """Take times and fillers out of `found`, and refuse or doubt what else is no machine."""
    if reading.columns and max(map(len, found.machines)) < 500:
        _check_machines(found, table, wanted, reading)
    for column, title in enumerate(table.header if reading.columns else ()):
        kinds = {"order", "quantity"} - {*reading.columns, *wanted}
        if hints(title, *kinds) or ("order" in kinds and roles(title) and key(title) != "time"):
            for (row,), why in table.broken(table.codes[:, column]):
                reading.doubt(table.error(row, column, f"{why} The column is not used."))
    for kind, names in ("machine", found.machines), ("part", found.parts):
        _doubt_odd_names(names, kind, table.source, reading)


def _check_machines(found: Found, table: Table, wanted: Wanted, reading: Reading) -> None:
    columns = [c for role, c in reading.columns.items() if re.match("machine|routing|step", role)]

    def fault(name: str, message: str, **remedies: object) -> InputError:
        holds = np.array([name in text_of(value) for value in table.values])
        row, k = np.divmod(holds[table.codes[:, columns]].argmax(), len(columns))
        message = f"{message} {_AS_THEY_STAND}"
        return table.error(row, columns[k], message, **remedies, verbatim=[True])

    if name := _split_off_times(found, wanted, reading):
        message = f"the number in {name!r} could be a time in brackets, or part of a name."
        reading.doubt(fault(name, f"{message} Pass time=True for times.", time=[True]))
    # NA pads step columns, but may well be a machine's name where nothing needs padding.
    fillers = np.array([is_filler(name) and name != "NA" for name in found.machines])
    if not (in_rows := "machine" in reading.columns):
        fillers |= _padding(found, "routing" in reading.columns)
    if names := selected(found.machines, fillers):
        message = f"{listing(names, quote=True)} is no machine, so such steps are left out."
        reading.doubt(fault(names[0], message))
        kept = ~fillers[found.op_machine]
        found.op_machine = (np.cumsum(~fillers) - 1)[found.op_machine[kept]]
        found.machines, found.op_route = selected(found.machines, ~fillers), found.op_route[kept]
        found.times = None if found.times is None else found.times[kept]
    names = found.machines
    if "NA" in names and in_rows and len(max(names, key=len)) > 2:
        reading.doubt(fault("NA", "'NA' is read as a machine. If it means N/A, delete its rows."))
    if choices := _choices(names):
        message = (
            f"{listing(choices, 3, quote=True)} looks like alternative machines for one step, and "
            "is read as one machine. Name one, or give each route a row."
        )
        reading.doubt(fault(choices[0], message))
    sure = _like_times(found, choices, in_rows)
    if sure or _like_step_numbers(found):
        message = (
            f"{listing(names, 3)} look like {'times or amounts' if sure else 'step numbers'}, and "
            "not like machines. Name the machines' column with machine= or routing=."
        )
        if sure > 1:
            raise fault(names[0], message, machine=())
        reading.doubt(fault(names[0], message, machine=()))


def _split_off_times(found: Found, wanted: Wanted, reading: Reading) -> str | None:
    """Read M1(5) as M1 and a time, if one machine has several. Gives a name that leaves doubt."""
    asked, names = wanted.get("time") is True, found.machines
    plain = [unicodedata.normalize("NFKC", name) for name in names]
    matches = [next(filter(None, (f.fullmatch(name) for f in _TIMED)), None) for name in plain]
    timed = [match for match in matches if match]
    if not timed or (not asked and all(map(CLOCK.fullmatch, names))):
        return None
    first, times = names[matches.index(timed[0])], [match["time"] for match in timed]
    varied = len({match["name"] for match in timed}) < len(timed)
    whole, digits = all(map(str.isdecimal, times)), set(map(len, times))
    copies = whole and max(map(int, times)) <= 4 and all(" (" in match[0] for match in timed)
    codes = whole and len(digits) == 1 and min(digits) > 2
    if not asked:
        if copies or (codes and (min(digits) > 3 or not varied)):  # Saw (2), Lathe (4711)
            return None
        if any(match.groupdict().get("weak") for match in timed):
            rare = len(timed) == len(names) > 0.6 * len(found.op_machine)
            return first if varied and rare and len(digits) > 1 else None
        if 2 * len(timed) <= len(names):
            return first if varied else None
        if whole and (codes or not varied or len(timed) < len(names)):
            return first
    bare = [match["name"] if match else name for name, match in zip(names, matches, strict=True)]
    cells = np.array([[match["time"] if match else ""] for match in matches], dtype=object)
    try:
        if found.times is None and len(timed) == len(names):
            table = make_table(cells, range(len(cells)), "")
            found.times = durations(table, 0, Reading(decimal=reading.decimal))[found.op_machine]
    except InputError:
        reading.notes.append("The times beside the machines are not all written alike: not used.")
    reading.notes.append(f"{first} is read as machine {timed[0]['name']} with a time.")
    same, machines = pd.factorize(np.array(bare, dtype=object))
    found.machines, found.op_machine = machines.tolist(), same[found.op_machine]
    return None


def _padding(found: Found, listed: bool) -> np.ndarray:
    """Which machine only fills routes up to one length: twice in a row, or as an x among words.

    Step columns may be spare, but the longest of `listed` routes needs no filling.
    """
    lengths, pads = np.bincount(found.op_route), np.zeros(len(found.machines), dtype=bool)
    if len(lengths) > 1 and lengths.min() == lengths.max() > 2:
        routes = found.op_machine.reshape(len(lengths), -1)
        letters = [name.casefold() for name in found.machines if len(name) == 1]
        for k in np.unique(routes[:, -1]):
            here = routes == k
            odd = here[:, -2].any() or letters == ["x"] == [found.machines[k].casefold()]
            real = has_holes(~here) or here[:, 0].any() or (listed and here[:, -1].all())
            pads[k] = odd and not real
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


def _like_times(found: Found, choices: list[str], titled: bool) -> int:
    """2 if the names are times for sure, and 1 if they are numbers that hardly number machines."""
    names = [name for name in found.machines if name not in choices]
    numeric = [name for name in names if AMOUNT.fullmatch(name) or CLOCK.fullmatch(name)]
    if not names or len(numeric) < 0.8 * len(names):
        return 0
    rare = len(names) > 0.6 * len(found.op_machine)
    if any(map(_A_TIME.fullmatch, names)):  # unlike 1.1, 1.2 and 2.1, the stations of two lines
        plain = all(re.fullmatch(r"[1-9]\d*\.\d+", name) for name in names)
        stations = plain and len({len(name.partition(".")[2]) for name in names}) == 1
        return int(rare and len(names) > 4) if stations else 2 - bool(choices)
    numbers = np.array([int(name) for name in names if name.isdecimal() and len(name) < 9])
    if titled or len(numbers) < 6 or len(set(map(len, names))) == 1:
        return 0
    if (unit := np.gcd.reduce(numbers)) in (5, 15):
        return int(numbers.max() > 10 * len(names))
    return int(rare and numbers.max() > 3 * unit * len(names))


def _like_step_numbers(found: Found) -> bool:
    """Whether each of several routes is 1, 2, 3 or 10, 20, 30 from its start."""
    if not all(name.isdecimal() and len(name) < 9 for name in found.machines):
        return False
    order = np.argsort(found.op_route, kind="stable")
    route, number = found.op_route[order], np.array(found.machines, int)[found.op_machine[order]]
    place = np.arange(len(route)) - np.searchsorted(route, route) + 1
    moving = (place == 2).sum()
    return (moving > 1 and (number == 10 * place).all()) or (moving > 2 and (number == place).all())


def _doubt_odd_names(names: list[str], kind: str, source: str, reading: Reading) -> None:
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
