"""Headings that name a product: `milk`, `Pickup (milk)`, `demand.milk`, `milk compartment`."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from instances import fields
from instances.formats.tables.headings.header_row import Claim
from instances.formats.tables.vocabulary.synonyms import (
    parse_heading,
    plain,
    ranked_words,
    vocabulary_of,
)

_OF_STORES = {
    "demand": "demand quantity qty order amount delivery",
    "pickup": "pickup pickups return returns collect collection",
}
_OF_FLEET = {"limits": "limit limits capacity compartment max"}
_STATED = re.compile(r"(demand|pickup) ?[.:] ?(.+)", re.IGNORECASE | re.DOTALL)


def order_columns(products: Iterable[str]) -> Claim:
    """Finds the stores' columns of products. A product's bare name heads its demand."""
    loose = _loose(products, _OF_STORES, fields.STORE)

    def claim(heading: str) -> str | None:
        stated = _STATED.fullmatch(heading)
        return f"{stated[1].lower()}.{stated[2]}" if stated else loose(heading)

    return claim


def compartment_columns(products: Iterable[str]) -> Claim:
    """Finds the fleet's compartments by their product's name. `limits.milk` is a usual limit."""
    loose = _loose(products, _OF_FLEET, fields.VEHICLE_TYPE)
    return lambda heading: None if heading.startswith("limits.") else loose(heading)


def _loose(
    products: Iterable[str], labels: Mapping[str, str], specs: Mapping[str, fields.Field]
) -> Claim:
    names = set(products)
    alike = Counter(map(plain, names))
    words = {plain(name): name for name in names if plain(name) and alike[plain(name)] == 1}
    columns = {word: f"{next(iter(labels))}.{name}" for word, name in words.items()}
    for field, texts in labels.items():
        for label in texts.split():
            for word, name in words.items():
                columns |= dict.fromkeys([label + word, word + label], f"{field}.{name}")
    for word in ranked_words(vocabulary_of(specs)):
        columns.pop(word, None)
    return lambda heading: columns.get(plain(heading)) or columns.get(parse_heading(heading).word)
