"""The rest of a day as an ordinary instance, in which each vehicle that is out has its anchors."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from hybrid.driver.underway.vehicles_out import VehicleOut
from instances import Instance, Profile, Store, VehicleType, Zone
from instances.judging.past_rules import can_join
from instances.judging.terms import with_terms
from instances.problem.legs import profile_legs

_NOT_ABOARD = "(orders from the depot)"  # a size that a trip which has left has no room for
_FREE_FLOW = "(the past)"


class RestOfDay:
    """`waiting` are the stores on no trip yet, and `spare` the types of the vehicles at a depot.

    Each of those comes with the name of the type whose stores it may serve. `is_exact` tells if
    every way to go on is a plan of `instance`, at a cost that is no higher but for a constant.
    """

    def __init__(
        self,
        day: Instance,
        waiting: Sequence[Store],
        spare: Sequence[tuple[VehicleType, str]],
        out: Sequence[VehicleOut],
    ) -> None:
        self._day, self._spare, self._out = day, spare, out
        takers = [vehicle for vehicle in out if vehicle.takes_pickups]
        departures = [vehicle.base.trips[-1].departs for vehicle in takers]
        first, last = min(departures, default=-math.inf), max(departures, default=-math.inf)
        self.pickups = {s.id for s in waiting if takers and can_join(day, s, first)}
        # A pickup has legs to all stores, so it could lead from the orders aboard to any other.
        self.guarded = [vehicle for vehicle in takers if vehicle.further_trips and self.pickups]
        self.is_exact = not self.guarded and all(vehicle.is_exact for vehicle in out)
        self.is_exact &= not takers or len(self.pickups) == sum(
            can_join(day, s, last) for s in waiting
        )
        stores = [self._waiting(store) for store in waiting]
        nodes = [day.node_of[store.id] for store in waiting]
        for vehicle in out:
            stores += self._own_stores(vehicle, len(waiting))
            nodes += [
                *(a.node for a in vehicle.anchors),
                *map(day.node_of.__getitem__, vehicle.aboard),
            ]
        self._nodes = [*day.depot_nodes.values(), *nodes]
        self._row = {id: k for k, id in enumerate([*day.depot_nodes, *(s.id for s in stores)])}
        fleet = [*(kind for kind, _ in spare), *(self._type(each, len(waiting)) for each in out)]
        self.instance: Instance = replace(
            with_terms(day, None),
            stores=tuple(stores),
            vehicle_types=tuple(replace(v, speed_factor=day.speed_of(v)) for v in fleet),
            approximations=(),
            roads=None,
            **self._legs(),
        )

    def _waiting(self, store: Store) -> Store:
        is_pickup = store.id in self.pickups
        kinds = [(kind.name, like) for kind, like in self._spare]
        kinds += [
            (vehicle.name, vehicle.own.name)
            for vehicle in self._out
            if vehicle.further_trips or (is_pickup and vehicle.takes_pickups)
        ]
        given = store.allowed_types
        allowed = tuple(name for name, like in kinds if given is None or like in given)
        is_free = len(allowed) == len(self._spare) + len(self._out)
        sizes = {**store.sizes, _NOT_ABOARD: 1.0} if self.guarded and not is_pickup else store.sizes
        return replace(store, allowed_types=None if is_free else allowed, sizes=sizes)

    def _own_stores(self, vehicle: VehicleOut, room: int) -> list[Store]:
        day, departs = self._day, vehicle.base.trips[-1].departs
        stores = []
        for anchor in vehicle.anchors:
            place = {
                n: getattr(day.nodes[anchor.node], n) for n in ("x", "y", "lat", "lon", "zone")
            }
            is_guard = vehicle in self.guarded and anchor is vehicle.anchors[-1]
            stores.append(
                replace(anchor.store, sizes={_NOT_ABOARD: room} if is_guard else {}, **place)
            )
        for id in vehicle.aboard:
            store = day.stores[day.node_of[id] - 1]
            released = store.released and min(store.released, departs)
            stores.append(replace(store, released=released, skip_cost=math.inf))
        return [replace(store, allowed_types=(vehicle.name,)) for store in stores]

    def _type(self, vehicle: VehicleOut, room: int) -> VehicleType:
        if vehicle not in self.guarded:
            return vehicle.type
        return replace(vehicle.type, limits={**vehicle.type.limits, _NOT_ABOARD: room})

    def _legs(self) -> dict[str, Any]:
        """The keywords of `replace` for the matrices. With durations, a leg needs no km."""
        day, closed, made_up = self._day, self._closed(), list(self._made_up_legs())
        places = np.ix_(self._nodes, self._nodes)

        def laid_out(km: np.ndarray, span: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            km, span = (np.where(closed, np.inf, matrix[places]) for matrix in (km, span))
            for leg, vehicle, hours in made_up:
                km[leg], span[leg] = 0.0, hours * day.speed_of(vehicle.own)
            for matrix in (km, span):
                np.fill_diagonal(matrix, 0.0)
            return km, span

        distances, durations = laid_out(day.km, day.span)
        profiles = tuple(Profile(p.name, *laid_out(*profile_legs(day, p))) for p in day.profiles)
        legs = {"distances": distances, "durations": durations, "profiles": profiles}
        zones = None if day.node_leg_zones is None else day.node_leg_zones[places]
        if not day.traffic or not any(hours for _, _, hours in made_up):
            return legs | {"leg_zones": zones}
        zones = np.full(closed.shape, np.inf) if zones is None else zones
        for leg, _, _ in made_up:
            zones[leg] = len(day.traffic)
        return legs | {"leg_zones": zones, "traffic": (*day.traffic, Zone(_FREE_FLOW))}

    def _closed(self) -> np.ndarray:
        """Only the last anchor leads to the orders aboard, and they lead to no other order."""
        closed = np.zeros((len(self._row),) * 2, bool)
        depots = self._rows(self._day.depot_nodes)
        for vehicle in self._out:
            anchors = self._rows([anchor.store.id for anchor in vehicle.anchors])
            aboard = self._rows(vehicle.aboard)
            closed[anchors + aboard] = closed[:, anchors + aboard] = True
            pickups = self._rows(self.pickups) if vehicle.takes_pickups else []
            closed[np.ix_([anchors[-1], *aboard], [*aboard, *pickups, *depots])] = False
            if not vehicle.further_trips:
                closed[np.ix_(np.array(pickups, int), np.array(aboard, int))] = False
        return closed

    def _made_up_legs(self) -> Iterator[tuple[tuple[int, int], VehicleOut, float]]:
        """The rows, vehicle and hours of each leg to an anchor, and from one at a depot."""
        for vehicle in self._out:
            home = self._row[vehicle.base.depot]
            for trip in vehicle.trips:
                rows = [home, *self._rows([anchor.store.id for anchor in trip])]
                for leg, anchor in zip(pairwise(rows), trip, strict=True):
                    yield leg, vehicle, anchor.driving
                if trip is not vehicle.trips[-1] or not vehicle.is_open:
                    yield (rows[-1], home), vehicle, 0.0
            if not vehicle.is_open and vehicle.base.end is not None:
                yield (rows[-1], self._row[vehicle.base.end]), vehicle, 0.0

    def _rows(self, ids: Collection[str]) -> list[int]:
        return [self._row[id] for id in ids]
