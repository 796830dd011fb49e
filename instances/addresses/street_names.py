"""Street names in a form that their usual spellings share, and what counts as a typing error."""

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA


def _by_spelling(table: str) -> dict[str, str]:
    """Each group of the table begins with the short form that stands for all its words."""
    groups = [group.split() for group in table.split(",")]
    return {word: group[0] for group in groups for word in group}


_JOINED_KINDS = _by_spelling(
    "str strasse straße straat, weg wg, pl platz plein, all allee, gasse, ring, damm, ufer, graben,"
    " ch chaussee, ln laan, gracht, kade, gatan, vagen, vej, gade"
)
"""Kinds of street that may end a compound word, such as `Pontstraße`."""
_KINDS = _JOINED_KINDS | _by_spelling(
    "st street, rd road, av ave avenu avenida avda avd, ln lane, dr drive, pl place plaza pza plz,"
    " bd boulevard blvd boul bld bvd, ct court, sq squar, cres crescent, cl close, ter terrace,"
    " gdns gardens, hwy highway, pkwy parkway, cir circle, way, r ru rua, ch chemin chem,"
    " imp impasse, rte route, fbg faubourg, quai, c calle carrer, ctra carretera, pso paseo,"
    " v via, vle viale, cso corso, pzza piazza, ul ulica, str strada"
)
_TITLES = _by_spelling(
    "st sankt saint sint, ste sainte, sta santa, dr doktor doctor docteur, prof professor,"
    " bgm burgermeister, gen general gal, mt mount, und and"
)
_DIRECTIONS = _by_spelling(
    "n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
)
_ENDING = re.compile(f"(.{{2,}}?)({'|'.join(_JOINED_KINDS.keys() - {'all', 'ch', 'ln'})})")
_MARK = re.compile(r"\d.*|[ivx]{1,4}|[ns][ew]?|[ew]")
_ACCENTS = re.compile("[\u0300-\u036f'\u2019]")
_LETTERS = str.maketrans({"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "&": " und "})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
_KEYS = "qwertyuiop tzu asdfghjkl zxcvbnm yx qa wsx edc rfv tgb yhn zh ujm ik ol"
"""The rows and columns of English and German keyboards."""
_ANY_SLIP, _TELLING_SLIP = 5, 8
"""The letters that a name needs, beside its kind, for these errors to leave it recognizable."""


class StreetName(NamedTuple):
    """A name as its `text` gives it, and its forms without case, accents and blanks."""

    text: str
    spelt: str
    """With its kind as it was written, such as `pontstrasse`."""
    short: str
    """With its kind abbreviated, such as `pontstr`."""
    stem: str
    """Without its kind, such as `pont`."""
    kinds: frozenset[str]
    marks: tuple[str, ...]
    """Numerals and directions, by which alone neighbouring streets may differ."""


def words_in(text: str) -> list[str]:
    """The words without case or accents. `ü`, `ue` and `u` are alike, and so are `ß` and `ss`."""
    return [_folded(word) for word in _bare_words(text.casefold())]


@lru_cache(4096)
def street_name(text: str) -> StreetName:
    words, parts = _divided(words_in(text))
    return StreetName(
        text=text,
        spelt=_joined(words),
        short=_joined([stem + kind for stem, kind in parts]),
        stem=_joined([stem for stem, _ in parts]),
        kinds=frozenset(kind for _, kind in parts if kind),
        marks=tuple(word for word in words if _MARK.fullmatch(word)),
    )


def spelt_out(name: StreetName) -> str:
    """The short form with `oe` for `ö`, by which `Försterstraße` is not `Forster Straße`."""
    return _joined([_spellings(name)[-1]])


def one_error_apart(typed: StreetName, known: StreetName) -> list[tuple[str, str]]:
    """Their spellings that differ by one letter that is wrong, missing, added or swapped."""
    pairs = zip(_spellings(typed), _spellings(known), strict=True)
    return [pair for pair in pairs if OSA.distance(*pair) == 1]


def is_slip(typed: StreetName, known: StreetName) -> bool:
    """Whether the typed name is more likely a mistyped `known` than the name of another street.

    One letter turns many a short name into another, as `Berg` into `Burg`, and so does the first
    letter of a longer one, a far key, or an ending, as in `Fichte` and `Fichten`. Swapped and
    doubled letters seldom do.
    """
    pairs = one_error_apart(typed, known)
    if not pairs or typed.marks != known.marks or not typed.kinds <= known.kinds:
        return False
    shorter, longer = sorted((typed.stem, known.stem), key=len)
    if typed.kinds == known.kinds and longer in (f"{shorter}s", f"{shorter}n"):
        return False
    if any(sorted(a) == sorted(b) or _undoubled(a) == _undoubled(b) for a, b in pairs):
        return True
    if typed.kinds != known.kinds:  # the error is in the kind, as in `Pontstrase`
        return True
    is_telling = typed.stem[:1] != known.stem[:1] or any(_has_far_key(*pair) for pair in pairs)
    return len(known.stem) >= (_TELLING_SLIP if is_telling else _ANY_SLIP)


def may_be_a_name(typed: StreetName, known: StreetName, syllables: Container[str]) -> bool:
    """Whether a slip leaves what could well be the name of a street that the map lacks.

    So it is with a short name that lacks a letter, a last vowel as in `Martini` and `Martin`, and a
    changed letter that leaves only the `syllables` of other names, as in `Frieden` and `Friesen`.
    """
    ours, theirs = typed.stem, known.stem
    if typed.kinds != known.kinds or sorted(ours) == sorted(theirs):
        return False
    if len(ours) == len(theirs):
        return all(each in syllables for each in syllables_of(ours))
    shorter, longer = sorted((ours, theirs), key=len)
    has_last_vowel = longer[:-1] == shorter and longer[-1] in "aeio" and longer[-2] != longer[-1]
    return has_last_vowel or (ours == shorter and len(ours) < _ANY_SLIP)


def syllables_of(stem: str) -> list[str]:
    """Each three letters in a row, with a blank before the first and after the last."""
    return [f" {stem} "[k : k + 3] for k in range(len(stem))]


def abbreviates(typed: str, known: str) -> bool:
    """Whether the words with a full stop begin the known words, as in `Fr.-Ebert-Allee`."""
    ours = [
        (word, stop)
        for part, stop in re.findall(r"([^\W_]+)(\.?)", typed)
        for word in words_in(part)
    ]
    theirs = words_in(known)
    if len(ours) != len(theirs):
        return False
    whole = 0
    for (word, stop), other in zip(ours, theirs, strict=True):
        name = street_name(word)
        if name.short == street_name(other).short:
            whole += len(name.stem)
        elif not (stop and other.startswith(word) and not word.isdigit() and word.strip("i")):
            return False
    return whole > 3


def _bare_words(text: str) -> list[str]:
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.translate(_LETTERS)))
    return re.findall(r"[^\W_]+", text)


def _folded(word: str) -> str:
    return re.sub("(?<=[aou])e", "", word)


def _divided(words: list[str]) -> tuple[list[str], list[tuple[str, str]]]:
    """The words with short titles and directions; and for each, its stem and its short kind."""
    words = [_TITLES.get(word) or _DIRECTIONS.get(word, word) for word in words]
    parts = []
    for word in words:
        if word not in _KINDS and (compound := _ENDING.fullmatch(word)):
            parts.append((compound[1], _KINDS[compound[2]]))
        else:
            parts.append(("", _KINDS[word]) if word in _KINDS else (word, ""))
    return words, parts


@lru_cache(4096)
def _spellings(name: StreetName) -> list[str]:
    """Also with each way to write an umlaut and `ß`, as a slip beside one must count only once."""
    spellings, text = [name.spelt, name.short], unicodedata.normalize("NFC", name.text).lower()
    for letters in (text, text.casefold(), text.translate(_UMLAUTS)):
        words, parts = _divided(_bare_words(letters))
        spellings += ["".join(words), "".join(stem + kind for stem, kind in parts)]
    return spellings


def _joined(words: list[str]) -> str:
    return re.sub(r"([^\W\dix])\1\1+", r"\1\1", "".join(words))


def _undoubled(text: str) -> str:
    return re.sub(r"(.)\1+", r"\1", text)


def _has_far_key(one: str, other: str) -> bool:
    """Whether one letter stands for another whose key is not beside its own."""
    pairs = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
    return len(one) == len(other) and not any(a + b in _KEYS or b + a in _KEYS for a, b in pairs)
