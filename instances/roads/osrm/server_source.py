"""Measuring and drawing by an OSRM server, and by those that vehicle types name."""

import hashlib
import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from instances.errors import InputError, shown
from instances.fields.fleet import VehicleType
from instances.fields.roads import Leg
from instances.messages import Fault, say
from instances.roads import cache
from instances.roads.network import CREDIT, NOTICED, Drawn, Progress, Survey
from instances.roads.osrm.client import Endpoint, Refused

_BLOCK = 100
"""A server's default limit is 100 x 100."""
_LEGS_AT_ONCE = 50
_KEPT_SECONDS = 7 * 24 * 3600
_CHECKED_PLACES = 50
"""A server does not say when its map or its profile changes, so kept legs are spot-checked."""
_SAME_ROAD = 10.0
"""A type's server that puts a place so many metres further off has moved it to another road."""
_GAP = 2
"""Beside metres and seconds, each cell of a table holds the gap at its origin."""

_ALLOWED = "HVRP_ROAD_SERVERS"


@dataclass(frozen=True)
class Server(Drawn):
    """The `Roads` of a server."""

    url: str = field(repr=False)
    of_types: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    """Each `road_server` that may be asked, with the URL to ask. No other ever is."""
    edition: str = ""
    """Tells the lines that go with the measured tables from those of an earlier map."""
    credit: str = f"{CREDIT}; routes by OSRM"

    @property
    def source(self) -> str:
        return self.url

    @property
    def endpoint(self) -> Endpoint:
        return Endpoint.of(self.source)

    def for_type(self, vehicle: VehicleType) -> "Server":
        return replace(self, url=dict(self.of_types).get(vehicle.road_server or "", self.url))

    def beside(self, cars: Survey, points: np.ndarray, progress: Progress) -> Survey:
        survey = self.survey(points, progress)
        moved = survey.gaps > cars.gaps + _SAME_ROAD
        survey.table[moved] = survey.table[:, moved] = np.inf
        return survey

    def after(self, surveys: list[Survey]) -> "Server":
        tables = b"".join(survey.table.tobytes() for survey in surveys)
        return replace(self, edition=hashlib.sha256(tables).hexdigest())

    def survey(self, points: np.ndarray, progress: Progress) -> Survey:
        def measure(origins: np.ndarray, targets: np.ndarray) -> np.ndarray:
            return self._table(points[origins], points[targets], progress)

        table = cache.table_between(self._key(), points, measure, _CHECKED_PLACES)
        gaps = table[..., _GAP].max(axis=1).astype(float)
        nearest = gaps.copy()
        nearest[gaps > NOTICED] = self._nearest(points[gaps > NOTICED], progress)
        none, timed = np.zeros(len(points), bool), np.zeros(table.shape[:2], bool)
        return Survey(table, gaps, np.minimum(gaps, nearest), none, self, timed, none)

    def streets(self) -> dict[str, list[np.ndarray]]:
        return {}

    def trace(self, legs: list[Leg]) -> Iterator[tuple[Leg, np.ndarray | None]]:
        for chain in _chains(legs):
            yield from zip(chain, self._lines(chain), strict=True)

    def _key(self) -> object:
        return self.source, time.time() // _KEPT_SECONDS

    def _table(self, origins: np.ndarray, targets: np.ndarray, progress: Progress) -> np.ndarray:
        table, size = np.empty((len(origins), len(targets), 3), np.float32), _BLOCK
        while True:
            corners = list(product(range(0, len(origins), size), range(0, len(targets), size)))
            try:
                for done, (top, left) in enumerate(corners):
                    progress(f"Asking {self.endpoint.shown}", done / len(corners))
                    rows, columns = slice(top, top + size), slice(left, left + size)
                    table[rows, columns] = self._block(origins[rows], targets[columns])
                return table
            except Refused as refusal:
                if refusal.code != "TooBig" or size == 1:
                    raise
                size //= 2

    def _block(self, origins: np.ndarray, targets: np.ndarray) -> np.ndarray:
        numbers = [str(k) for k in range(len(origins) + len(targets))]
        sources, destinations = ";".join(numbers[: len(origins)]), ";".join(numbers[len(origins) :])
        query = f"sources={sources}&destinations={destinations}&annotations=distance,duration"
        answer = self.endpoint.ask("table", np.r_[origins, targets], query)
        try:
            gaps = [[float(source["distance"])] * len(targets) for source in answer["sources"]]
            block = np.array([answer["distances"], answer["durations"], gaps], float)
            is_whole = block.shape == (3, len(origins), len(targets))
        except (KeyError, TypeError, ValueError):
            is_whole = False
        if not is_whole or not np.isfinite(block[_GAP]).all():
            raise self.endpoint.foreign("it lacks distances, durations or snapped places")
        block[:_GAP, np.isnan(block).any(axis=0)] = np.inf  # null: no road
        return np.moveaxis(block.clip(min=0), 0, -1)  # between neighbours it may say -0.4

    def _nearest(self, points: np.ndarray, progress: Progress) -> list[float]:
        """Metres to the nearest road. A table skips those that lead nowhere, without a word."""
        key = "nearest", self._key()
        stored = cache.read(key)
        known = {(lat, lon): gap for lat, lon, gap in stored["rows"].tolist()} if stored else {}
        missing = [point for point in map(tuple, points.tolist()) if point not in known]
        for done, point in enumerate(missing):
            progress(f"Checking positions with {self.endpoint.shown}", done / len(missing))
            try:
                answer = self.endpoint.ask("nearest", np.array([point]), "")
                known[point] = float(answer["waypoints"][0]["distance"])
            except (ValueError, LookupError, TypeError):  # some servers offer only tables
                known |= dict.fromkeys(missing[done:], np.inf)
                break
        if missing:
            cache.write(key, {"rows": np.array([(*point, gap) for point, gap in known.items()])})
        return [known[lat, lon] for lat, lon in points.tolist()]

    def _lines(self, chain: list[Leg]) -> list[np.ndarray | None]:
        key = self._key(), self.edition, np.array(chain, float).tolist()
        if stored := cache.read(key):
            return list(stored.values())
        points = np.array([chain[0][0], *(end for _, end in chain)])
        # Unless it may turn round at each stop, a route is longer than the table says.
        query = "steps=true&overview=false&geometries=geojson&continue_straight=false"
        try:
            legs = self.endpoint.ask("route", points, query)["routes"][0]["legs"]
        except Refused:  # too many stops, or one without a road
            if half := len(chain) // 2:
                return self._lines(chain[:half]) + self._lines(chain[half:])
            return [None]
        lines = [
            _joined([step["geometry"]["coordinates"] for step in leg["steps"]]) for leg in legs
        ]
        cache.write(key, {str(k): line for k, line in enumerate(lines)})
        return list(lines)


def _chains(legs: list[Leg]) -> list[list[Leg]]:
    """Legs that follow each other are asked for as one route."""
    chains: list[list[Leg]] = []
    for leg in legs:
        if chains and chains[-1][-1][1] == leg[0] and len(chains[-1]) < _LEGS_AT_ONCE:
            chains[-1].append(leg)
        else:
            chains.append([leg])
    return chains


def _joined(steps: list[list[list[float]]]) -> np.ndarray:
    """As (lat, lon), without the points that steps share."""
    line = np.concatenate(steps, dtype=float)[:, ::-1]
    return line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]


def own_servers(
    fleet: Sequence[VehicleType], source: str, is_trusted: bool
) -> Iterator[tuple[str, str]]:
    """Each `road_server` with the URL to ask for it.

    A fleet that is not trusted, such as one sent to the HTTP server, can only choose among the
    URLs of whoever runs the program. Those are then asked as they stand, with their passwords.
    """
    urls = (*os.environ.get(_ALLOWED, "").split(), source)
    allowed = {_service(Endpoint.of(url)): url for url in urls}
    for vehicle in fleet:
        if not (named := vehicle.road_server):
            continue
        where = f"vehicle type {shown(vehicle.name)}"
        try:
            endpoint = Endpoint.of(named)
        except InputError as error:
            what = say("{road_server} is no server's URL")
            raise InputError(Fault(where, what, error.faults[0].remedy)) from None
        url = allowed.get(_service(endpoint))
        if is_trusted and (url is None or endpoint.login or endpoint.query):
            url = named
        if url is None:
            what = say("its {road_server} {} may not be asked from here", endpoint.shown)
            raise InputError(Fault(where, what, f"whoever runs hvrp can list it in {_ALLOWED}"))
        yield named, url


def _service(endpoint: Endpoint) -> tuple[str, str]:
    return endpoint.shown, endpoint.profile
