"""How a student gets the course's notebooks and data."""

import os
from pathlib import Path

from ..errors import InputError
from ..files.writing import write_files
from ..messages import Do
from ..paper import COURSE
from ..wording import listing


def data_file(name: str) -> Path:
    """The path of one of the course's data files, from whichever folder a notebook runs in.

    The file is the one that was installed with cellkit. Copy it before you change it.

    Args:
        name: The file's name, such as "synthetic_job_shop.csv".

    >>> data_file("example.csv").is_file()
    True
    """
    files = {path.name: path for path in sorted(COURSE.glob("data/*.*"))}
    if str(name) not in files:
        choices = listing(list(files), len(files), quote=True)
        raise InputError(
            f"The course has no data file named {name!r:.80}.", Do(f"Choose one of {choices}.")
        )
    return files[str(name)]


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the course into `folder`. Returns the files written, and those there already."""
    sources = sorted([*COURSE.glob("notebooks/*.ipynb"), *COURSE.glob("data/*.*")])
    files = {str(source.relative_to(COURSE)): source.read_bytes() for source in sources}
    kept = [name for name in files if os.path.lexists(folder / name)]
    written = write_files(folder, {name: files[name] for name in files if name not in kept})
    return written, [folder / name for name in kept]
