"""The natural order of names, against a plain key."""

import random
import re

import pytest

from cellkit.shop.names import natural_order


def plain_key(name):
    pieces = re.split("([0-9]+)", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name


@pytest.mark.parametrize(
    "forms", [["P{}"], ["{}"], ["a.b-{}"], ["P{}", "p{}"], ["P{}", "P0{}"], ["{}x", "M{}", "M-{}"]]
)
def test_numbers_in_names_sort_by_their_value(forms):
    rng = random.Random(0)
    for _ in range(50):
        numbers = [rng.randrange(10 ** rng.randint(1, 4)) for _ in range(rng.randint(0, 12))]
        names = list(dict.fromkeys(rng.choice(forms).format(number) for number in numbers))
        assert [names[index] for index in natural_order(names)] == sorted(names, key=plain_key)
