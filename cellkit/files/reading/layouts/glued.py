"""Routings whose machines are run together, as in ABDC, M1M4M2 or SawMill."""

import re

_BETWEEN_LETTERS = r"(?<=\w)(?=\w)"
_SEAMS = (  # where such a routing comes apart, the surest first
    r"(?<=\w)[^\w\s\0]+(?=\w)|_",
    r"(?<=\d)(?=[^\W\d]+\d)",
    r"(?<=[a-z])(?=[A-Z])",
    _BETWEEN_LETTERS,
)
_SAMPLE = 1000  # routings
# The mean number of routings in which a letter must appear, before it is taken for a machine.
# Words share their letters too, so more is asked where there are vowels.
_LEAST_SHARING = 1.3
_LEAST_SHARING_WITH_VOWELS = 2
_LEAST_OF_ALPHABET = 0.75  # machines A to H use at least this share of the letters from A to H


def seam_of(texts: list[str]) -> str:
    """The pattern at which these routings come apart."""
    whole = "\0".join(texts)
    return next((seam for seam in _SEAMS if re.search(seam, whole)), _BETWEEN_LETTERS)


def are_glued(texts: list[str]) -> bool:
    """Whether routings of one step each are made of the same few pieces.

    >>> are_glued(["ABDC", "BCE"]), are_glued(["CNC_1", "CNC_2"]), are_glued(["Saw", "Mill"])
    (True, False, False)
    """
    seam = seam_of(texts)
    texts = list(dict.fromkeys(texts))[:_SAMPLE]
    routes = [re.split(seam, text) for text in texts]
    pieces = sorted({piece for route in routes for piece in route})
    sharing = sum(len(set(route)) for route in routes) / len(pieces)
    longest = max(map(len, routes))
    if seam != _BETWEEN_LETTERS:
        return longest > 2 or (sharing > 1 and not any(map(str.isdecimal, pieces)))
    letters = "".join(pieces)
    if letters.isdecimal():
        return longest > 2 and _are_glued_digits(texts, letters, sharing)
    return longest > 1 and _are_glued_letters(letters, sharing)


def _are_glued_digits(texts: list[str], digits: str, sharing: float) -> bool:
    """Tells 1432 and 25 from work centres' numbers, which start alike and are equally long."""
    n_starts = len({text[0] for text in texts})
    n_lengths = len(set(map(len, texts)))
    return sharing >= _LEAST_SHARING and "0" not in digits and max(n_starts, n_lengths) > 1


def _are_glued_letters(letters: str, sharing: float) -> bool:
    """Tells ABDC and BCE from SAW and MILL. `letters` are all that appear, in order."""
    if not (letters.isalpha() and (letters.isupper() or letters.islower())):
        return False
    if len(letters) >= _LEAST_OF_ALPHABET * (ord(letters[-1]) - ord(letters[0]) + 1):
        return True
    has_vowels = re.search("[aeiou]", letters, re.IGNORECASE)
    return sharing >= (_LEAST_SHARING_WITH_VOWELS if has_vowels else _LEAST_SHARING)
