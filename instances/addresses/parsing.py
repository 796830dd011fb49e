"""The ways in which a line of text may divide into street, number, postcode and the rest."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from instances.addresses.house_numbers import NUMBER

_LONGEST, _MOST_DIVISIONS = 300, 6
_POSTCODE = re.compile(
    r"(?<![\w/-])(?:[A-Z]{1,2}-)?(\d{5}(?=-\d{4}\b)|\d{4} ?[A-Z]{2}|\d{4}-\d{3}|\d{4,6}"
    r"|(?<=, )\d\d-\d{3}|(?<=, )\d{3} \d\d|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d"
    r")(?:-\d{4})?(?![\w/-])"
)
_NUMBER = re.compile(rf"(?<!\d)(?:(?:\b(?:nr|no|n[°º])\.?|#) ?)?({NUMBER})(?![^\W_])", re.I)
_SHORT_NUMBER = rf"(?=\d{{1,3}}(?!\d)){NUMBER}"
_ASIDE = (
    r"\w?\d\w*|\w|floor|flat|unit|suite|apt|rear|gate|[eé]tage|stock|[eou]g|tor|halle|gebäude|bât"
    r"|(?:hinter|vorder|neben|seiten|innen|haupt)?(?:eingang|gebäude)|hinterhaus|hinterhof|piso"
)
_COUNTRY = (
    "germany|deutschland|de|france|nederland|netherlands|nl|belgium|belgique|españa|spain|italia"
    "|italy|österreich|austria|schweiz|switzerland|uk|united kingdom|usa"
)
_NO_TOWN = re.compile(
    rf"^(?:c/o|ecke|corner) .*|^(?>(?:{_ASIDE})(?:[ .]+|$))+"
    rf"|(?>(?:^|[ .]+)(?:{_ASIDE}|{_COUNTRY})\b)+\.?$",
    re.I,
)
"""The words at either end of a part that name no town, such as `2nd floor` or `Germany`."""


class AddressReading(NamedTuple):
    street: str
    number: str
    postcode: str
    others: tuple[str, ...]
    """The remaining parts, among which is the town if there is one."""
    after: str
    """All that follows the number. It may begin with a building, as in `7 Building B42`."""


def readings_of(address: str, is_town: Callable[[str], bool]) -> Iterator[AddressReading]:
    """A street reaches to a comma, a number or a town, so `Old Mill Lane` is never `Mill Lane`."""
    text, postcode = _without_postcode(" ".join(address[:_LONGEST].split()))
    text = re.sub(r"(\d[a-z]?),(?=\d{1,3}(?!\d))", r"\1+", text)
    text = re.sub(r"\(([^()]*)\)", r", \1,", text)
    text = re.sub(
        rf"(\d ?[a-z]?) ?, ?(?=(?:{_SHORT_NUMBER}|[a-z]) ?(?:,|$))", r"\1+", text, flags=re.I
    )
    text = re.sub(rf", ?(?={_SHORT_NUMBER} ?(?:,|$))", " ", text, flags=re.I)
    text = re.sub(rf"^({NUMBER}) ?,", r"\1 ", text, flags=re.I)
    parts = [
        part for part in (part.strip(" -") for part in re.split(",|; | - (?=\\D)", text)) if part
    ]
    for k, part in enumerate(parts):
        earlier, later = parts[:k], parts[k + 1 :]
        for words, number, rest in islice(_divisions(part), _MOST_DIVISIONS):
            for street, town in _without_town(words, is_town):
                beside = (town, rest, *earlier, *later)
                others = filter(None, (_NO_TOWN.sub("", each).strip(" .-/") for each in beside))
                # In `Unknown Street 5, Hof` the town is no street without a number.
                if number or not any(re.search(r"\D{4}\d|^\d+ \D{4}", each) for each in beside):
                    after = " ".join([rest, *later])
                    yield AddressReading(street, number, postcode, tuple(others), after)


def postcode_key(postcode: str) -> str:
    """Without blanks, or the leading zeros that a spreadsheet drops."""
    return re.sub(r"\W", "", postcode).upper().lstrip("0")


def _without_postcode(text: str) -> tuple[str, str]:
    for match in reversed(list(_POSTCODE.finditer(text))):
        before, after = text[: match.start()], text[match.end() :]
        is_only_number = match[0].isdigit() and not re.search(r"\d", before + after)
        if is_only_number and (not before or (len(match[0]) == 4 and "," not in before)):
            continue
        return f"{before},{after}", match[1]
    return text, ""


def _divisions(part: str) -> Iterator[tuple[str, str, str]]:
    """The street's words, the number and what follows them."""
    for match in _NUMBER.finditer(part):
        before, after = part[: match.start()].strip(), part[match.end() :].strip(" .-/")
        if before:
            yield before, match[1], after
        elif after:
            yield after, match[1], ""
    if bare := re.fullmatch(r"(\d+) ([^\W\d]\W.+)", part):  # the letter may begin the street
        yield bare[2], bare[1], ""
    yield part, "", ""


def _without_town(words: str, is_town: Callable[[str], bool]) -> Iterator[tuple[str, str]]:
    yield words, ""
    for blank in islice(re.finditer(" ", words), 2 * _MOST_DIVISIONS):
        head, tail = words[: blank.start()], words[blank.end() :]
        yield from (
            (street, town) for street, town in ((head, tail), (tail, head)) if is_town(town)
        )
