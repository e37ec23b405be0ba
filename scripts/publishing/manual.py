"""The README and the pages in docs/, which are written to be read in the repository too."""

import os
import re
import shutil
from pathlib import Path

from .lessons import ROOT

README = ROOT / "README.md"
WALKTHROUGH = Path("walkthrough", "index.html")  # the full-screen walkthrough, on the site
_WALKTHROUGH_IN_REPOSITORY = ROOT / "docs" / "walkthrough.html"
# A link to a file. What the reader clicks is words, or a picture.
_LINK = re.compile(r"(?<!!)\[([^][]+|!\[[^]]*\]\([^)]*\))\]\((?!\w+:|#)([^)#\s]+)(#[^)\s]*)?\)")
_OWN_HEADING = re.compile(r"\]\(#[^)]*\)")
_PICTURE = re.compile(r'(?:!\[[^]]*\]\(|<img[^>]* src=")(?!\w+:)([^)"\s]+)')


def manual_pages() -> list[Path]:
    """Every page in docs/, in the order of the README's last links to them. Others come after."""
    readme = README.read_text(encoding="utf-8")

    def place(page: Path) -> int:
        last_link = readme.rfind(f"(docs/{page.name})")
        return len(readme) if last_link < 0 else last_link

    return sorted(sorted((ROOT / "docs").glob("*.md")), key=place)


def copy_page(page: Path, source: Path) -> None:
    """Copy a page into Sphinx's source folder."""
    text = with_site_links(page.read_text(encoding="utf-8"), page, source)
    _copy(page, source).write_text(text, encoding="utf-8")


def with_site_links(markdown: str, page: Path, source: Path) -> str:
    """A page's text with links that suit the site. The files that it needs go to `source`."""
    text = _LINK.sub(lambda link: _relinked(link, page, source), markdown)
    text = _OWN_HEADING.sub(lambda link: link[0].lower(), text)  # Jupyter keeps their capitals
    for picture in _PICTURE.findall(text):
        _copy((page.parent / picture).resolve(), source)
    return text


def _relinked(link: re.Match[str], page: Path, source: Path) -> str:
    """A link as the site needs it. One that leads nowhere stays, for Sphinx to refuse."""
    words, address, anchor = link.groups("")
    target = (page.parent / address).resolve()
    if target == _WALKTHROUGH_IN_REPOSITORY:
        address = Path(os.path.relpath(ROOT / WALKTHROUGH, page.parent)).as_posix()
        return f'<a href="{address}{anchor}">{words}</a>'
    if target.is_dir():  # the site has no folders to show
        return words
    is_page = target in (README, *manual_pages()) or target.suffix == ".ipynb"
    if target.is_file() and not is_page:
        if target.suffix == ".md":  # Sphinx would take it for a page that is in no menu
            return words
        _copy(target, source)  # Sphinx offers it as a download
    return link[0]


def _copy(path: Path, source: Path) -> Path:
    target = source / path.relative_to(ROOT)
    target.parent.mkdir(parents=True, exist_ok=True)
    return shutil.copyfile(path, target)
