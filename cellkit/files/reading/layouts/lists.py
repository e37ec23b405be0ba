"""The text formats of the standard benchmarks: cell formation lists and job shops.

Each starts with a line of sizes, such as "6 10", and has a line of numbers for each machine or job.
"""

from typing import NamedTuple

import numpy as np

from ....messages import Do
from ....shop.building import MAX_MACHINES, MAX_OPERATIONS, refuse_large
from ....shop.operations import Floats, Ints
from ....wording import counted
from ..state import Reading
from ..table import Table, text_of
from ..values import as_number, is_numeric
from .found import Found, numbered
from .groups import has_holes

_MAX_IDLE = 100_000  # parts with no operation, so that a wrong size cannot fill the memory
_SEARCHED_ROWS = 100


class _Sizes(NamedTuple):
    """The line of sizes: "machines parts" in a list, and "jobs machines" in a job shop."""

    row: int
    n_lines: int
    n_items: int
    has_third: bool  # a flexible job shop may add the mean number of machines for an operation


def read_list(table: Table, reading: Reading) -> Found | None:
    """The shop in a benchmark list or a job shop, or None if the table is neither."""
    sizes = _find_sizes(table)
    if sizes is None:
        return None
    lines = table.take(slice(sizes.row + 1, None))
    if _is_matrix(lines, sizes):
        return None
    found = _read_lines(table, lines, sizes, reading)
    if found:
        found.rows = np.append(table.rows[sizes.row], found.rows)
    return found


def _read_lines(table: Table, lines: Table, sizes: _Sizes, reading: Reading) -> Found | None:
    """The shop in the first format that accounts for all the numbers, or else for most of them."""
    jobs = None if sizes.has_third else _job_shop(lines, sizes.n_items)
    if not (jobs and _visits_each_machine_once(jobs)):
        flexible = _flexible_job_shop(lines, sizes, reading)
        if flexible or sizes.has_third:
            return flexible
    if jobs is None:
        _refuse_misfit_job(lines, sizes)
        return _parts_by_machine(table, sizes)
    if len(lines) != sizes.n_lines:
        fact = f"the job shop claims {sizes.n_lines} jobs and has {len(lines)}."
        raise table.error(sizes.row, 0, fact, Do("Correct this line."))
    return jobs


def _is_numbered(lines: Table) -> bool:
    """Whether most lines start with their own number, as those of a benchmark list do."""
    firsts = [lines.line(row)[0] for row in range(min(len(lines), _SEARCHED_ROWS))]
    own = set(firsts) & set(numbered(len(lines)))
    return 2 * len(own) >= len(firsts) and "0" not in firsts


def _refuse_misfit_job(lines: Table, sizes: _Sizes) -> None:
    """Refuse lines that are no benchmark list, at the first one that is no job either."""
    if _is_numbered(lines):
        return
    values, row = _all_numbers(lines)
    jobs = np.split(values, np.searchsorted(row, np.arange(1, len(lines))))
    reasons = [_why_no_job(numbers, line, sizes) for line, numbers in enumerate(jobs)]
    why = next(filter(None, reasons), None)
    if why:
        raise lines.error(
            reasons.index(why),
            0,
            f"the file is no benchmark list and no flexible job shop. As a job shop, {why}.",
            Do("Give each job a line, with each of its machines followed by its time."),
        )


def _why_no_job(numbers: Floats, line: int, sizes: _Sizes) -> str | None:
    """Why a line's numbers are not a job's machines with their times, or None if they are."""
    if line >= sizes.n_lines:
        return f"this line is left over after the {sizes.n_lines} jobs"
    if len(numbers) % 2:
        return "a number is left over"
    machines = numbers[::2]
    if (machines > sizes.n_items).any():
        return f"{np.nanmax(machines):g} is not one of {sizes.n_items} machines"
    return None


def _find_sizes(table: Table) -> _Sizes | None:
    """The first line that starts with a number, if it holds sizes and has numbers under it."""
    searched = range(min(len(table) - 1, _SEARCHED_ROWS))
    row = next((row for row in searched if table.line(row)[0].isdecimal()), None)
    if row is None:
        return None
    cells = table.line(row)
    n_filled = np.count_nonzero(table.codes[row])
    has_third = n_filled == 3 and is_numeric(cells[2])
    if not (n_filled == 2 or has_third) or not all(map(str.isdecimal, cells[:2])):
        return None
    sizes = _Sizes(row, int(cells[0]), int(cells[1]), has_third)
    return sizes if _heads_lines(table, sizes) else None


def _heads_lines(table: Table, sizes: _Sizes) -> bool:
    """Whether two numbers are sizes, and not the first row of a table that has a header."""
    is_prose = table.delimiter == " " and table.width > 2
    if sizes.row and table.codes[sizes.row - 1].all() and not is_prose:
        return False
    if max(sizes.n_lines, sizes.n_items) < 2 or not table.line(sizes.row + 1)[0].isdecimal():
        return False
    return table.delimiter in (" ", "\t") or len(table) - sizes.row - 1 == sizes.n_lines


def _is_matrix(lines: Table, sizes: _Sizes) -> bool:
    """Whether the lines are a 0/1 matrix of these sizes."""
    texts = set(map(text_of, lines.values[np.unique(lines.codes[:_SEARCHED_ROWS])]))
    shape = len(lines), np.count_nonzero(lines.codes[-1])
    return texts <= {"", "0", "1"} and sorted(shape) == sorted([sizes.n_lines, sizes.n_items])


def _parts_by_machine(table: Table, sizes: _Sizes) -> Found:
    """The benchmark list: each line has a machine's number and then its parts."""
    n_machines = sizes.n_lines
    n_parts = sizes.n_items
    most_parts = min(MAX_OPERATIONS, int(np.count_nonzero(table.codes)) + _MAX_IDLE)
    if n_machines > MAX_MACHINES or n_parts > most_parts:
        fact = (
            f"the list claims {n_machines:,} × {n_parts:,}. The limits are {MAX_MACHINES:,} "
            f"machines and {MAX_OPERATIONS:,} parts, of which {_MAX_IDLE:,} may have no operation."
        )
        raise table.error(sizes.row, 0, fact, Do("Check this line."))
    parts_of: dict[int, set[int]] = {}
    for row in range(sizes.row + 1, len(table)):
        machine = _number(table, row, 0, "machine", n_machines)
        filled = np.flatnonzero(table.codes[row, 1:]) + 1
        parts = {_number(table, row, column, "part", n_parts) for column in filled.tolist()}
        if machine in parts_of:
            raise table.error(row, 0, f"machine {machine} is listed twice.", Do("Join its lines."))
        parts_of[machine] = parts
    if len(parts_of) < n_machines:
        fact = f"the list claims {n_machines} machines and has {len(parts_of)}."
        raise table.error(sizes.row, 0, fact, Do("Add the missing lines."))
    pairs = [(machine - 1, part - 1) for machine in parts_of for part in parts_of[machine]]
    op_machine, op_part = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    names = numbered(n_machines), numbered(n_parts)
    rows = table.rows[sizes.row + 1 :]
    return Found("the benchmark list", *names, op_machine, op_part, rows, ordered=False)


def _number(table: Table, row: int, column: int, kind: str, most: int) -> int:
    text = text_of(table.values[table.codes[row, column]])
    if not (text.isdecimal() and 1 <= int(text) <= most):
        raise table.error(row, column, f"{text!r} is no {kind}.", Do(f"Use 1 to {most}."))
    return int(text)


def _all_numbers(lines: Table) -> tuple[Floats, Ints]:
    """The numbers of all lines from end to end, and the line of each."""
    is_end_mark = lines.values == "-1"  # some files end each line so
    row, column = np.nonzero((lines.codes > 0) & ~is_end_mark[lines.codes])
    values = np.array([as_number(value, ".") for value in lines.values])
    return values[lines.codes[row, column]], row


def _job_shop(lines: Table, n_machines: int) -> Found | None:
    """A job shop: each line has a job's machines, each followed by its time."""
    values, row = _all_numbers(lines)
    lengths = np.bincount(row)
    if (lengths % 2).any() or has_holes(lines.codes > 0):
        return None
    machine = values[::2]
    # A list has no machine 0, and no line of it holds twice as many numbers as there are parts.
    if machine.min() > 0 and (lengths != 2 * n_machines).any():
        return None
    return _jobs("a job shop with times", machine, values[1::2], row[::2], n_machines, lines.rows)


def _jobs(
    layout: str, machine: Floats, times: Floats, job: Ints, n_machines: int, rows: Ints
) -> Found | None:
    """The shop of these operations, or None if their numbers are no machines and times."""
    first = int(machine.min() > 0)  # files count their machines from 0 or from 1
    is_machine = (machine % 1 == 0) & (machine >= 0) & (machine < n_machines + first)
    if not (is_machine & (times >= 0)).all():
        return None
    refuse_large(n_machines)
    machines = [str(first + k) for k in range(n_machines)]
    op_machine = machine.astype(np.int64) - first
    return Found(layout, machines, numbered(job.max() + 1), op_machine, job, rows, times=times)


def _visits_each_machine_once(jobs: Found) -> bool:
    visits = set(zip(jobs.op_route.tolist(), jobs.op_machine.tolist(), strict=True))
    return len(visits) == len(jobs.op_machine) == len(jobs.parts) * len(jobs.machines)


class _Choice(NamedTuple):
    """An operation of a flexible job shop."""

    job: int
    start: int  # the position, among all numbers, of its first machine
    n_machines: int


def _flexible_job_shop(lines: Table, sizes: _Sizes, reading: Reading) -> Found | None:
    """A flexible job shop, in Brandimarte's format, with the first machine of each operation.

    A job has its number of operations. An operation has its number of machines, and then each of
    them with its time. A job ends where a line ends, and numbers that are left over are named.
    """
    values, row = _all_numbers(lines)
    try:
        choices, left_over = _choices(values, row, sizes)
    except ValueError:
        return None
    if left_over and not _has_only_slips(lines, sizes, left_over):
        return None
    job, start, n_machines = np.array(choices).T
    last_line = row[start[-1] + 2 * n_machines[-1] - 1]
    listed = np.concatenate([values[k : k + 2 * n : 2] for _, k, n in choices])
    rows = lines.rows[: last_line + 1]
    layout = "a flexible job shop with times"
    every = _jobs(layout, listed, np.zeros(len(listed)), job, sizes.n_items, rows)
    if every is None or not (values[start + 1] >= 0).all():
        return None
    every.op_machine = every.op_machine[np.cumsum(n_machines) - n_machines]
    every.times = values[start + 1]
    if n_machines.max() > 1:
        fact = (
            f"in this flexible job shop, {counted((n_machines > 1).sum(), 'operation')} can be "
            "done on alternative machines. The first machine of each is used."
        )
        reading.doubt(lines.error(row[start[(n_machines > 1).argmax()]], 0, fact))
    if left_over:
        fact = "numbers are left over after the operations of a job in this flexible job shop."
        reading.doubt(lines.error(left_over, 0, fact, Do("Check the job's number of operations.")))
    if last_line + 1 < len(lines):
        fact = f"this is left over after the {sizes.n_lines} jobs of the flexible job shop."
        reading.doubt(lines.error(last_line + 1, 0, fact, Do("Check the number of jobs.")))
    return every


def _has_only_slips(lines: Table, sizes: _Sizes, left_over: list[int]) -> bool:
    """Whether lines with numbers left over are still likelier a flexible job shop than another."""
    if sizes.has_third:
        return True
    if _is_numbered(lines):
        return False
    return 2 * len(left_over) < sizes.n_lines or _job_shop(lines, sizes.n_items) is None


def _choices(values: Floats, row: Ints, sizes: _Sizes) -> tuple[list[_Choice], list[int]]:
    """The operations of a flexible job shop, and the lines that go on after their job has ended.

    A ValueError says that the numbers are no flexible job shop.
    """

    def count_at(position: int, most: int) -> int:
        if position >= len(values) or values[position] % 1 or not 1 <= values[position] <= most:
            raise ValueError("this is no count")
        return int(values[position])

    choices = []
    left_over = []
    position = 0
    for job in range(max(sizes.n_lines, 1)):
        n_operations = count_at(position, len(values))
        position += 1
        for _ in range(n_operations):
            n_machines = count_at(position, sizes.n_items)
            choices.append(_Choice(job, position + 1, n_machines))
            position += 1 + 2 * n_machines
        if position > len(values):
            raise ValueError("the numbers end within a job")
        line = int(row[position - 1])
        next_line = int(np.searchsorted(row, line, side="right"))
        if position < next_line:
            left_over.append(line)
        position = next_line
    return choices, left_over
