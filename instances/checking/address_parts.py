"""Which texts of a place's `info` make up its address, going by their headings."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

PARTS = {
    "address": "The whole address, or a line of it, to look up",
    "street": "The street, with or without the house number",
    "house_number": "The house number, beside a street",
    "postcode": "The postcode of an address",
    "town": "The town of an address",
}
"""What `--columns` calls the parts, each with its meaning."""

_NUMBER = "(?:no|nr|num|number|nummer|numero)"
_STREET = "(?:street|strasse|str|road|rue|voie|calle|straat|via|indirizzo|ulica)(?:name|naam)?"
_HOUSE = f"(?:house|haus|hs|huis|building|door|street){_NUMBER}|hnr|(?:numero)?civico"
_POSTCODE = "post(?:al)?code|zip(?:code)?|plz|postleitzahl|codepostal|codigopostal|cp|cap|npa"
_TOWN = (
    "(?:post)?town|city|towncity|citytown|village|locality|municipality|ort|wohnort|stadt|gemeinde"
    "|ville|commune|localite|ciudad|localidad|poblacion|municipio|(?:woon)?plaats|citta|comune"
)
_HEADINGS = {
    "house_number": f"{_HOUSE}|numerode(?:rue|voie)",
    "street": f"{_STREET}[12]?(?:und|and|en|et)?(?:{_HOUSE}|{_NUMBER})?",
    "postcode": f"(?:{_POSTCODE})+(?:und|and)?(?:{_TOWN})?",
    "town": f"(?:{_TOWN})(?:name)?",
    "address": "(?:full|street)?(?:add?ress?e?|addr|anschrift|direccion|domicilio|morada)"
    "(?:line|zeile)?[1-4]?",
}
_DELIVERY = "(?:delivery|deliverto|shipto|shipping|ship|dropoff|destination|liefer|aflever)"
_OWNER = "(?:customer|client|store|shop|site|depot|warehouse|kunden?|filial|addr|address)"
_PATTERNS = {
    part: re.compile(f"(?:({_DELIVERY})|{_OWNER})?(?:{words})((?:de)?(?:livraison|entrega))?")
    for part, words in _HEADINGS.items()
}


def part_of(heading: str) -> str | None:
    """The part of an address that a column with this heading holds, if any."""
    return _reading(heading)[0]


def address_in(texts: Mapping[str, str], chosen: Mapping[str, str]) -> str:
    """One line, as `Mill Lane 1, 52062 Aachen`, or "" if the texts name no street.

    The parts that are `chosen` for headings win. So do those of a delivery, over a customer's own.
    """
    found = {key: (chosen[key], 2) if key in chosen else _reading(key) for key in texts}
    texts = {key: re.sub(r"^(\d+)\.0$", r"\1", text) for key, text in texts.items()}  # from pandas

    def best(*parts: str) -> list[str]:
        ranks = {key: rank for key, (part, rank) in found.items() if part in parts}
        return [texts[key] for key, rank in ranks.items() if rank == max(ranks.values())]

    if not (written := best("address", "street")):
        return ""
    written[0] = " ".join([written[0], *best("house_number")[:1]])
    # A whole address may stand beside its own parts.
    line = ", ".join(
        text
        for text in dict.fromkeys(written)
        if not any(other.startswith(f"{text},") for other in written)
    )
    after = line.partition(",")[2].casefold()
    town = [
        text for text in best("postcode")[:1] + best("town")[:1] if text.casefold() not in after
    ]
    line = ", ".join(filter(None, (line, " ".join(town))))
    return " ".join(re.sub(r"\s*[\r\n]+", ", ", line.strip()).split())


@lru_cache(1024)
def _reading(heading: str) -> tuple[str | None, int]:
    """The part, and 1 if the heading says that it is of the delivery."""
    word = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading[:80].casefold())))
    for part, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(word):
            return part, int(any(match.groups()))
    return None, 0
