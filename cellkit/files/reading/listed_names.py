"""Names of machines that are really lists, such as Saw/Laser or {4 6}."""

import re
import unicodedata

_OR = re.compile(r"(?:^|\s)(?:or|oder|ou|또는|или)(?:\s|$)|或|\|")
_BETWEEN = re.compile(r"\s*[/,;+&、\n]\s*")
_CODE = re.compile(r"[^\W\d]+[-_ .]?\d+[^\W\d]?")
_SERIAL = re.compile(r"\d+|(?<=\w[ -])[a-z]$")  # what tells Lathe 1 from Lathe 2, or A from B
_LEAST_STEM = 3  # letters that two names must share to be of one kind


def listed_names(names: list[str]) -> list[str]:
    """Those of a shop's machine names that list several machines."""
    plain = [unicodedata.normalize("NFKC", name) for name in names]
    known = set(plain)
    # If every name has as many numbers, as in 4100 01 and 4100 02, they are the pieces of a code.
    counts_differ = len({len(re.findall(r"\d+", name)) for name in plain}) > 1
    return [
        name
        for name, text in zip(names, plain, strict=True)
        if not (text.isascii() and text.isalnum())  # most names are, and then nothing else is tried
        if _has_known_names(text, known)
        or _has_the_form_of_a_list(text)
        or _has_names_of_one_kind(text)
        or (counts_differ and _has_several_numbers(text))
    ]


def _has_known_names(name: str, known: set[str]) -> bool:
    """Example: Saw + Mill beside Saw and Mill. With / or ; between them, one of them is enough."""
    pieces = [piece.strip("()[]{} ") for piece in re.split(r"[/,;+&、\n]| \w{1,4} ", name)]
    is_known = [piece in known for piece in pieces]
    if len(pieces) < 2:
        return False
    return any(is_known) if re.search(r"[/;、]|,\D", name) else all(is_known)


def _has_the_form_of_a_list(name: str) -> bool:
    """Example: Saw or Laser, {4 6}, Saw,Laser and SAW-1/LAS-2."""
    if _OR.search(name):
        return True
    if re.fullmatch(r"[{\[(].*[^\s,;][\s,;]+[^\s,;].*[}\])]", name) and name.count(name[0]) == 1:
        return name[0] != "(" or "," in name or ";" in name
    pieces = _BETWEEN.split(name)
    are_codes = len(pieces) > 1 and all(map(_CODE.fullmatch, pieces))
    return are_codes or bool(re.search(r"[^\W\d]{2}[,;、][^\W\d]{2}", name))


def _has_names_of_one_kind(name: str) -> bool:
    """Example: M1 M2, WC-SAW-1, WC-SAW-2, Lathe A/Lathe B and Big saw, Small saw."""
    name = name.casefold()
    stems = re.findall(r"[^\W\d]+[-_ ]?(?=\d)", name)
    if len(stems) > 1 and len(set(stems)) == 1 and re.search(r"\d[^\w.]", name):
        return True
    pieces = _BETWEEN.split(name)
    words = [set(_SERIAL.sub("", piece).split()) for piece in pieces]
    in_common = set.intersection(*words)
    if len(pieces) < 2 or not any(len(word) >= _LEAST_STEM for word in in_common):
        return False
    return in_common == set.union(*words) or "," in name or ";" in name


def _has_several_numbers(name: str) -> bool:
    """Example: 1;2, 4 6 and 4,5,6. With one comma it may be a time, and with a slash a name."""
    return bool(re.fullmatch(r"\d+(([;+] ?|, | )\d+)+|\d+(,\d+){2,}", name))
