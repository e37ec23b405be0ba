"""The files that students returned, from folders and zip files. They are only ever read."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from zipfile import ZipFile, is_zipfile

from ...errors import InputError
from ...messages import Do
from ...shop.names import as_list
from .folders import Folder

LARGEST_FILE = 50_000_000  # in bytes; a workbook with photographs of the working is smaller
DEEPEST_ZIP = 3  # a course's download may be a zip of students' own zips
# Files that a system or an open spreadsheet leaves, and that no student meant to return.
_LITTER = re.compile(r"(^|/)(__MACOSX/|\._|\.~lock\.|~\$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")


class File(NamedTuple):
    """A returned file, or the reason why it cannot be read."""

    name: str  # its path from where the search began, through any zip files
    data: bytes = b""
    fault: str = ""


def collect(returned: Any, folder: Folder) -> Iterator[File]:
    """Every file in a folder, a zip file, a single file, or a list of these."""
    is_one = isinstance(returned, str | os.PathLike)
    sources = [returned] if is_one else as_list(returned, "returned", "['a.xlsx', 'b.xlsx']")
    paths = [_existing(source) for source in sources]
    for path in paths:
        if path.is_dir():
            for file in _files_in(path, folder):
                yield from _from_disk(file, file.relative_to(path).as_posix())
        else:
            yield from _from_disk(path, path.name)


def _existing(source: Any) -> Path:
    if not isinstance(source, str | os.PathLike) or not Path(source).expanduser().exists():
        raise InputError(
            f"There is no folder or file {str(source)!r:.200}.",
            Do("Give the folder or the zip file that holds the returned workbooks."),
        )
    return Path(source).expanduser()


def _files_in(root: Path, folder: Folder) -> Iterator[Path]:
    """The files under `root`. The lecturer's own are left out, unless `root` is just those."""
    places = [folder.keys, folder.feedback, folder.marks, folder.summary]
    own = {_real(place) for place in places} - {_real(root)}
    for path in sorted(root.rglob("*")):
        is_own = not own.isdisjoint([_real(path), _real(path).parent])
        if not (path.is_dir() or is_own):
            yield path


def _real(path: Path) -> Path:
    """The path without links. `Path.resolve` fails on a link that leads to itself."""
    return Path(os.path.realpath(path))


def _from_disk(path: Path, name: str) -> Iterable[File]:
    name = name.encode("utf-8", "replace").decode("utf-8")  # it may be in another encoding
    if _LITTER.search(name):
        return []
    if not path.is_file():
        return [File(name, fault=f"{name} is not an ordinary file.")]
    try:
        with path.open("rb") as file:
            if _is_archive(file):
                return _reopened(path, name)
            return [_limited(file, name)]
    except OSError as error:
        return [File(name, fault=f"{name} cannot be read: {error.strerror}.")]


def _reopened(path: Path, name: str) -> Iterator[File]:
    """A zip file on disk is read one member at a time, so it may be of any size."""
    with ZipFile(path) as archive:
        yield from _members(archive, name, depth=1)


def _members(archive: ZipFile, archive_name: str, depth: int) -> Iterator[File]:
    for member in archive.infolist():
        name = str(PurePosixPath(f"{archive_name}/{member.filename}".replace("\\", "/")))
        if member.is_dir() or _LITTER.search(name):
            continue
        try:
            with archive.open(member) as stream:
                file = _limited(stream, name)
        except Exception:  # each kind of compression has errors of its own
            yield File(name, fault=f"{name} is damaged, or has a password.")
            continue
        if depth < DEEPEST_ZIP and _is_archive(io.BytesIO(file.data)):
            yield from _members(ZipFile(io.BytesIO(file.data)), name, depth + 1)
        else:
            yield file


def _limited(stream: Any, name: str) -> File:
    stream.seek(0)
    data = stream.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        return File(name, fault=f"{name} is larger than {LARGEST_FILE // 10**6} MB.")
    if _is_cut_short(data):
        return File(name, fault=f"{name} is a zip file that was cut short. Download it again.")
    return File(name, data)


def _is_cut_short(data: bytes) -> bool:
    """Whether a zip file has lost its end. It then passes for the last whole workbook in it."""
    try:
        return min(member.header_offset for member in ZipFile(io.BytesIO(data)).infolist()) > 0
    except Exception:  # it is no zip file at all, which the workbook's reader will say
        return False


def _is_archive(stream: Any) -> bool:
    """Whether it is a zip of other files. Office documents are zip files too, but list a type."""
    try:
        names = set(ZipFile(stream).namelist()) if is_zipfile(stream) else set()
    except Exception:  # damage shows in many ways, and the workbook's reader will name it
        return False
    return bool(names) and names.isdisjoint(["[Content_Types].xml", "mimetype", "xl/workbook.xml"])
