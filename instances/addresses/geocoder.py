"""A Nominatim or Photon server that the user names. No other host is ever asked.

Its answers are judged as a small map of their own, so a house is as sure as one from an extract.
"""

import json
import time
from array import array
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from filelock import FileLock
from geopy.adapters import BaseSyncAdapter
from geopy.exc import GeopyError
from geopy.geocoders import Nominatim, Photon

from instances.addresses.gazetteer import (
    HOUSE,
    SETTLEMENT,
    STRETCH,
    Gazetteer,
    Texts,
    packed,
    table_of,
)
from instances.addresses.matching import AddressMatcher
from instances.errors import InputError
from instances.fields.located import Candidate, Located
from instances.messages import Option
from instances.roads import cache
from instances.roads.extract.node_locations import UNITS
from instances.roads.osrm.client import Endpoint

PAUSE = 1.05
"""Seconds from one answer to the next request. Nominatim's usage policy asks for at least one."""
_ANSWERS = 5
_SECONDS_KEPT = 30 * 24 * 3600
_STREETS = ("road", "street", "pedestrian", "square", "place")
_TOWNS = ("city", "town", "village", "municipality")
_DISTRICTS = (
    *("city_district", "district", "borough", "suburb", "subdivision", "hamlet", "locality"),
    *("neighbourhood", "quarter"),
)
_WITHOUT_STREETS = ("isolated_dwelling", "farm", "hamlet", "locality", "neighbourhood", "village")
"""Where there are no named streets, houses are numbered within one of these."""


class Answer(NamedTuple):
    name: str
    lat: float
    lon: float
    street: str
    number: str
    postcode: str
    towns: list[str]
    """The town, and then its districts."""


class Geocoder:
    """The URL says which kind of server it is, or else Nominatim is tried first."""

    def __init__(self, url: str) -> None:
        self._server = Endpoint.of(url, Option("--geocoder"), 8080)
        root = self._server.shown
        self._root = root.removesuffix("/api").removesuffix("/search")
        is_photon = root.endswith("/api") or "photon" in root.lower()
        self._kinds = [Photon, Nominatim] if is_photon else [Nominatim, Photon]

    def find(self, address: str) -> Located:
        answers = self._answers(address)
        outcome = AddressMatcher(_gazetteer(answers), "the geocoder").find(address)
        if outcome.match == "none" and not outcome.candidates:
            offered = tuple(Candidate(*answer[:3]) for answer in answers)
            return replace(outcome, candidates=offered)
        return outcome

    def _answers(self, address: str) -> list[Answer]:
        key = ("geocoder", self._root, address)
        if (stored := cache.read(key)) and time.time() - stored["time"] < _SECONDS_KEPT:
            return [Answer(*row) for row in json.loads(stored["answers"].tobytes())]
        answers = self._ask(address)
        cache.write(key, {"answers": cache.json_array(answers), "time": np.array(time.time())})
        return answers

    def _ask(self, address: str) -> list[Answer]:
        scheme, _, domain = self._root.partition("://")
        adapter = partial(_OneHostAdapter, self._server)
        coder = self._kinds[0](
            domain=domain, scheme=scheme, user_agent="hvrp", adapter_factory=adapter
        )
        details = {"addressdetails": True} if isinstance(coder, Nominatim) else {}
        try:
            places = coder.geocode(address, exactly_one=False, limit=_ANSWERS, **details)
            answers = list(map(_answer, places or ()))
        except InputError:
            raise
        except (GeopyError, ValueError, TypeError, LookupError, AttributeError):
            if not self._kinds[1:]:
                what = "this is not the answer of a Nominatim or Photon server"
                raise self._server.fault(what) from None
            del self._kinds[0]
            return self._ask(address)
        del self._kinds[1:]
        return answers


class _OneHostAdapter(BaseSyncAdapter):
    """Sends geopy's requests as those to OSRM: with a deadline, and following no redirect."""

    def __init__(self, server: Endpoint, **_: object) -> None:
        self._server = server

    def get_json(self, url: str, **_: object) -> Any:
        return json.loads(self.get_text(url))

    def get_text(self, url: str, **_: object) -> str:
        status, body = self._server.fetch(url, "the geocoder", _turn, retries_timeouts=False)
        if status != 200:
            raise GeopyError(f"HTTP status {status}")
        return body.decode()


@contextmanager
def _turn() -> Iterator[None]:
    """One request at a time and one a second, also between this user's other processes."""
    stamp, since = cache.folder() / "geocoder.stamp", 0.0
    with ExitStack() as held:
        with suppress(OSError):
            stamp.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            held.enter_context(FileLock(stamp.with_suffix(".lock")))
            since = time.time() - stamp.stat().st_mtime if stamp.exists() else PAUSE
        time.sleep(min(PAUSE, max(0.0, PAUSE - since)))
        try:
            yield
        finally:
            with suppress(OSError):
                stamp.touch()


def _answer(place: Any) -> Answer:
    """Nominatim has the parts under `address`, and Photon under `properties`."""
    raw = place.raw.get("address") or place.raw.get("properties") or {}
    parts = {key: value for key, value in raw.items() if isinstance(value, str)}
    street = next(filter(None, map(parts.get, _STREETS)), "")
    if not street and (parts.get("type") == "street" or parts.get("osm_key") == "highway"):
        street = parts.get("name", "")
    number = parts.get("house_number") or parts.get("housenumber", "")
    if number and not street:
        street = next(filter(None, map(parts.get, _WITHOUT_STREETS)), "")
    towns = [*filter(None, map(parts.get, (*_TOWNS, *_DISTRICTS)))]
    at = round(place.latitude, 7), round(place.longitude, 7)
    return Answer(str(place.address), *at, street, number, parts.get("postcode", ""), towns)


def _gazetteer(answers: list[Answer]) -> Gazetteer:
    """An answer without a number is a house without one, which stands for its street."""
    texts, houses, settlements = Texts(), array("i"), array("i")
    for answer in [answer for answer in answers if answer.street]:
        at = [round(answer.lat * UNITS), round(answer.lon * UNITS)]
        parts = (answer.street, answer.number, answer.postcode, *(answer.towns or [""])[:1])
        houses.extend([*at, *(texts[part] for part in parts)])
        for district in answer.towns[1:]:
            settlements.extend([*at, texts[district], 1000, True])
    stretches = np.empty(0, STRETCH)
    return Gazetteer(
        packed(texts, table_of(houses, HOUSE), stretches, table_of(settlements, SETTLEMENT))
    )
