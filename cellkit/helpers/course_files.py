"""Where the course (notebooks and data) lives: in the wheel, or in the clone."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
COURSE = _PACKAGE / "_course" if (_PACKAGE / "_course").is_dir() else _PACKAGE.parent
