"""How a student gets the course's notebooks and data."""

import shutil
from pathlib import Path

from ..errors import InputError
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
    written = []
    kept = []
    for source in sorted([*COURSE.glob("notebooks/*.ipynb"), *COURSE.glob("data/*.*")]):
        target = folder / source.relative_to(COURSE)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists() or target.is_symlink():
                kept.append(target)
            else:
                # Copy under another name first, so that an interruption leaves no half file.
                unfinished = shutil.copyfile(source, target.with_name(f".{target.name}.copying"))
                written.append(unfinished.rename(target))
        except OSError as error:
            raise InputError(
                f"Cannot write {target}: {error.strerror}.",
                Do("Choose a folder that you can write to."),
            ) from error
    return written, kept
