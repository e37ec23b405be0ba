"""How a student gets a copy of the course."""

import shutil
from pathlib import Path

from ..errors import InputError
from ..helpers.course_files import COURSE


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the course into `folder`. Returns the files written, and those there already."""
    written, kept = [], []
    for source in sorted([*COURSE.glob("notebooks/*.ipynb"), *COURSE.glob("data/*.*")]):
        target = folder / source.relative_to(COURSE)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists() or target.is_symlink():
                kept.append(target)
            else:
                unfinished = shutil.copyfile(source, target.with_name(f".{target.name}.copying"))
                written.append(unfinished.rename(target))
        except OSError as error:
            raise InputError(
                f"Cannot write {target}: {error.strerror}. Choose a folder that you can write to."
            ) from error
    return written, kept
