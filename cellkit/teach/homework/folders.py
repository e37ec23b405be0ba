"""The lecturer's folder for one homework, and where each file lies in it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...messages import Do


@dataclass(frozen=True)
class Folder:
    """The places in a homework's folder."""

    root: Path

    @classmethod
    def at(cls, folder: Any) -> "Folder":
        """The folder that the user names."""
        if not isinstance(folder, str | os.PathLike):
            raise InputError(
                f"`folder` is a {type(folder).__name__}.", Do("Give a path, such as 'homework1'.")
            )
        return cls(Path(folder).expanduser())

    @property
    def students(self) -> Path:
        """The workbooks to hand out."""
        return self.root / "students"

    @property
    def keys(self) -> Path:
        """The worked solutions, which are also the lecturer's copies of the shops."""
        return self.root / "keys"

    @property
    def feedback(self) -> Path:
        """The pages of feedback."""
        return self.root / "feedback"

    @property
    def marks(self) -> Path:
        """The table of marks."""
        return self.root / "marks.csv"

    @property
    def summary(self) -> Path:
        """The page on how the class did."""
        return self.root / "summary.html"

    def key_files(self) -> list[Path]:
        """The keys in the order of their names, without the hidden files that programs leave."""
        paths = [path for path in self.keys.glob("*.xlsx") if not path.name.startswith((".", "~"))]
        return sorted(paths, key=lambda path: path.stem)


def create(folder: Path) -> None:
    """Make a folder, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder}: {error.strerror}.",
            Do("Choose a place where you may write, and where no file has that name."),
        ) from error
