"""Finding an address in a gazetteer. Only a match that nothing else could be meant by is sure."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any

from rapidfuzz import process
from rapidfuzz.distance import OSA

from instances.addresses.gazetteer import Gazetteer, town_key
from instances.addresses.parsing import AddressReading, postcode_key, readings_of
from instances.addresses.street_names import (
    abbreviates,
    is_slip,
    may_be_a_name,
    one_error_apart,
    spelt_out,
    street_name,
    words_in,
)
from instances.addresses.streets import Street, sites_of, streets_called
from instances.errors import shown
from instances.fields.located import MISTYPED, OTHER_POSTCODE, Candidate, Located, Match

MATCHES = ("house", "street", "ambiguous", "none")
"""The kinds of match, from the surest to the least sure."""
_CANDIDATES = 5
_SIMILAR = 0.7
_FOLDED_ERRORS = 3
"""One slip can change so many letters of a name whose umlauts are folded."""
_TOWN_WITH_SLIP = 5
"""The letters that a town's name needs for one of them to be wrong."""


class AddressMatcher:
    """Finds addresses, and leaves their `id` empty. Messages call the gazetteer `source`."""

    def __init__(self, gazetteer: Gazetteer, source: str = "the map") -> None:
        self._gazetteer, self._source = gazetteer, source
        self._forms = list(gazetteer.streets)
        self._streets = cache(lambda names: streets_called(gazetteer, names))
        self._called = cache(self._find_streets)
        self._towns_in = cache(self._find_towns)

    def find(self, address: str) -> Located:
        towns = self._gazetteer.postal_towns or self._gazetteer.towns
        readings = list(dict.fromkeys(readings_of(address, lambda text: town_key(text) in towns)))
        known = [each for each in readings if self._called(each.street)]
        outcomes = [self._judge(each, self._called(each.street)) for each in known]
        if not any(each.number for each in known):
            # `Mrakt 5, Hof` has a mistyped street, though its town is the name of another.
            unknown = (each for each in readings if each not in known and each.number)
            outcomes = [*filter(None, map(self._judge_mistyped, unknown))] or outcomes
        if not outcomes:
            similar = tuple(self._similar(readings))[:_CANDIDATES]
            doubt = f"{self._source} has no such street"
            return Located("", address, "none", candidates=similar, doubt=doubt)
        best = min(outcomes, key=lambda outcome: MATCHES.index(outcome.match))
        rivals = {o.found: o for o in outcomes if o.match == best.match and o.lat is not None}
        if len(rivals) > 1:
            options = (Candidate(o.found, o.lat or 0, o.lon or 0) for o in rivals.values())
            best = _unsure("ambiguous", options, "it holds several addresses")
        return replace(best, address=address)

    def _find_streets(self, street: str) -> list[Street]:
        """The streets of this name in any usual spelling."""
        gazetteer, name = self._gazetteer, street_name(street)
        names = gazetteer.streets.get(name.short) or gazetteer.streets.get(name.spelt, [])
        names = [k for k in names if gazetteer.names[k].spelt == name.spelt] or names
        groups: dict[str, list[int]] = {}
        for known in names:
            groups.setdefault(spelt_out(gazetteer.names[known]), []).append(known)
        # Umlauts may have been dropped, so without any the words must also divide as the map's do.
        same, words = groups.get(spelt_out(name), []), len(words_in(street))
        has_umlaut = spelt_out(name) != name.short
        if any(has_umlaut or len(words_in(gazetteer.texts[k])) == words for k in same):
            groups = {"": same}
        return [each for group in groups.values() for each in self._streets(tuple(group))]

    def _judge_mistyped(self, reading: AddressReading) -> Located | None:
        """A street that is one typing error away, or whose words are cut short."""
        gazetteer, typed = self._gazetteer, street_name(reading.street)
        alike = (
            street
            for form in {typed.short, typed.spelt}
            for found, *_ in _within(_FOLDED_ERRORS, form, self._forms)
            for street in gazetteer.streets[found]
        )
        near = {k for k in alike if one_error_apart(typed, gazetteer.names[k])}
        sure = {street for street in near if is_slip(typed, gazetteer.names[street])}
        # A word that names another street, as in `Burgweg` beside `Burgstraße`, is no error.
        if typed.stem in gazetteer.stems:
            sure = {street for street in sure if gazetteer.names[street].stem == typed.stem}
        doubtful = {
            k for k in sure if may_be_a_name(typed, gazetteer.names[k], gazetteer.syllables)
        }
        if not near and "." in reading.street:
            first = typed.spelt[:1]
            alike = (street for street, name in gazetteer.names.items() if name.spelt[:1] == first)
            near = sure = {k for k in alike if abbreviates(reading.street, gazetteer.texts[k])}
        if not sure:
            return None
        called = {street: self._called(gazetteer.texts[street]) for street in sorted(near)}
        streets = list(dict.fromkeys(chain.from_iterable(called.values())))
        # Only its own postcode shows that such a street is meant.
        postcode = postcode_key(reading.postcode)
        meant = [s for k in sure for s in called[k] if k not in doubtful or postcode in s.postcodes]
        return self._judge(reading, streets, meant) if meant else None

    def _judge(
        self, reading: AddressReading, streets: Sequence[Street], mistyped: Sequence[Street] = ()
    ) -> Located:
        """Choose among the streets. If the name is `mistyped`, it can only mean one of those."""
        number, postcode = reading.number, postcode_key(reading.postcode)
        named = self._towns_named(reading)
        here = [street for street in streets if _lies_in_all(street, named, self._gazetteer)]
        is_unheard_of = bool(reading.others and not named and self._gazetteer.towns)
        if is_unheard_of or not here:
            town = next(
                (text for text in reading.others if self._towns_in(text)), reading.others[-1]
            )
            lacking = "no town" if is_unheard_of else "no such street in"
            doubt = f"{self._source} has {lacking} {shown(town)}"
            return _unsure("none", _options(streets, number), doubt)
        if len({street_name(street.name).short for street in here}) == 1:
            here = [street for street in here if postcode in street.postcodes] or here
            # A path through allotments may be called like a street of the same town.
            built_up = {street.place for street in here if len(street.houses)}
            here = [street for street in here if len(street.houses) or street.place not in built_up]
        if here[1:]:
            doubt = f"{len(here)} streets are called {'much the same' if mistyped else 'so'}"
            return _unsure("ambiguous", _options(here, number), doubt)
        street = here[0]
        if postcode and not self._is_local(postcode, street) and (mistyped or not named):
            doubt = f"its postcode is not that of {shown(street.candidate().found)}"
            return _unsure("ambiguous", _options(here, number), doubt)
        outcome = self._on_street(street, reading)
        if not mistyped:
            return outcome
        if outcome.match == "street" or street not in mistyped:
            return _unsure("none", _options(here, number), f"{self._source} has no such street")
        return replace(outcome, doubt=_both(MISTYPED, outcome.doubt))

    def _on_street(self, street: Street, reading: AddressReading) -> Located:
        number, postcode = reading.number, postcode_key(reading.postcode)
        sites = sites_of(street.with_number(number, reading.after)) if number else []
        sites = [house for house in sites if postcode in street.postcodes_at(house)] or sites
        if sites[1:]:
            doubt = f"{self._source} has this number in {len(sites)} places"
            return _unsure("ambiguous", map(street.candidate, sites), doubt)
        house = sites[0] if sites else street.nearest_to(number)
        postcodes = street.postcodes_at(sites[0]) if sites else street.postcodes
        doubt = ""
        if postcode and postcodes and postcode not in postcodes:
            doubt = f"{OTHER_POSTCODE} {' or '.join(sorted(postcodes.values()))}"
        if not sites:
            lack = f"{self._source} has no number {number} there" if number else "it has no number"
            where = "in the street's middle"
            if house is not None:
                where = f"at number {self._gazetteer.texts[house['number']]}"
            doubt = _both(f"{lack}, so it is placed {where}", doubt)
        place = street.candidate(house, with_number=bool(sites))
        match: Match = "house" if sites else "street"
        return Located("", "", match, place.lat, place.lon, place.found, doubt=doubt)

    def _is_local(self, postcode: str, street: Street) -> bool:
        """Whether a postcode is of the street's town, as far as its first digits show."""
        return not street.postcodes or any(
            postcode[:-2] == other[:-2] or sorted(postcode) == sorted(other)
            for other in street.postcodes
        )

    def _towns_named(self, reading: AddressReading) -> list[frozenset[str]]:
        return [towns for text in reading.others if (towns := self._towns_in(text))]

    def _find_towns(self, text: str) -> frozenset[str]:
        """The keys of the towns that a text may name, as `Aachen-Brand` or `Frankfurt` do."""
        towns, words = self._gazetteer.towns, town_key(text).split()
        starts = [" ".join(words[:count]) for count in range(len(words), 0, -1)]
        if not starts or starts[0] in towns:
            return frozenset(starts[:1])
        if longer := [town for town in towns if town.startswith(f"{starts[0]} ")]:
            return frozenset(longer)
        if shorter := [start for start in starts if start in towns]:
            return frozenset(shorter[:1])
        slips = _within(1, starts[0], towns)
        return frozenset(
            town for town, *_ in slips if len(town) >= _TOWN_WITH_SLIP and town[0] == starts[0][0]
        )

    def _similar(self, readings: Sequence[AddressReading]) -> Iterator[Candidate]:
        """Places on the streets with the most similar names, for the user to choose from."""
        gazetteer = self._gazetteer
        scores: dict[int, tuple[float, AddressReading]] = {}
        for reading in [each for each in readings if each.number] or readings[:1]:
            typed = street_name(reading.street)
            scores |= dict.fromkeys(gazetteer.stems.get(typed.stem, ()), (2.0, reading))
            for form in (typed.short, typed.spelt):
                alike = process.extract(
                    form, self._forms, scorer=OSA.normalized_similarity, score_cutoff=_SIMILAR
                )
                for found, score, _ in alike:
                    street = gazetteer.streets[found][0]
                    stems = OSA.normalized_similarity(typed.stem, gazetteer.names[street].stem)
                    scores.setdefault(street, (max(stems, score) + stems, reading))
        for street in sorted(scores, key=lambda street: -scores[street][0])[:3]:
            score, reading = scores[street]
            named = self._towns_named(reading)
            streets = self._called(gazetteer.texts[street]) if score >= 2 * _SIMILAR - 0.1 else []
            here = [each for each in streets if _lies_in_all(each, named, gazetteer)]
            yield from _options(here, reading.number)


def _within(errors: int, text: str, choices: Collection[str]) -> list[Any]:
    return process.extract(text, choices, scorer=OSA.distance, score_cutoff=errors, limit=None)


def _lies_in_all(street: Street, named: Sequence[frozenset[str]], gazetteer: Gazetteer) -> bool:
    """A district or a shop that is called like one counts only where no postal town is named."""
    postal = [towns for towns in named if towns & gazetteer.postal_towns]
    return not named or any(street.lies_in(town) for town in (postal or named)[0])


def _options(streets: Sequence[Street], number: str) -> list[Candidate]:
    """The house on each street, and then the streets that lack it."""
    found = [(street, street.with_number(number)) for street in streets[: 20 * _CANDIDATES]]
    found.sort(key=lambda pair: not len(pair[1]))
    return [
        street.candidate(houses[0])
        if len(houses)
        else street.candidate(street.nearest_to(number), with_number=False)
        for street, houses in found[:_CANDIDATES]
    ]


def _unsure(match: Match, candidates: Iterable[Candidate], doubt: str) -> Located:
    return Located("", "", match, candidates=tuple(candidates)[:_CANDIDATES], doubt=doubt)


def _both(one: str, other: str) -> str:
    return f"{one}, and {other}" if other else one
