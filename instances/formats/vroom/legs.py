"""Where VROOM's vehicles start and end, and the legs between all its places."""

import math
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from instances import limits
from instances.checking.draft import Entry
from instances.errors import refuse, shown
from instances.fields.records import ANYWHERE, Contents, Depot
from instances.formats.vroom.matrices import UNITS, Matrices, given_matrices, profile_of
from instances.formats.vroom.problem import Item, Problem
from instances.messages import Option, advice, say
from instances.problem.geometry import km_between
from instances.problem.model import ESTIMATED_SPEED

_SPEEDS = ((10, 30.0), (25, 45.0), (math.inf, 60.0))
"""Km/h in a town, around it and across a region, by the km to a typical place."""
_OPEN = -1
"""Stands for the index of a depot that is no way from any place."""


class Legs:
    """The depots and the legs. A route that may start anywhere gets a depot 0 km from all."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._profiles = given_matrices(problem)
        self._given = next(iter(self._profiles.values()), {})
        """The instance's own legs are those of the first vehicle."""
        self._depots: dict[Hashable, Entry] = {}
        for task in problem.tasks:
            self._check_place(task, "location", is_required=True)
        for vehicle in problem.vehicles:
            self._check_place(vehicle, "start")
            self._check_place(vehicle, "end")
        for item, key in () if self._given else problem.off_earth:
            remedy = "without matrices it must be [lon, lat], in degrees"
            problem.faults.add(item.where, f"{key} is {shown(item.get(key))}", remedy)
        refuse(problem.faults.lines())
        self._ids = {task.name for task in problem.tasks}
        self._ends = {vehicle: self._find_ends(vehicle) for vehicle in problem.vehicles}
        self._say_what_is_assumed()

    def ends(self, vehicle: Item) -> dict[str, str]:
        """The vehicle's fields `depot` and `end`, where these are not the defaults."""
        start, end = self._ends[vehicle]
        first = next(iter(self._depots.values())).values["id"]
        stated = {"depot": start} if start != first else {}
        return stated | ({"end": end} if end != start else {})

    def depots(self) -> list[Entry]:
        return list(self._depots.values())

    def matrices(self) -> dict[str, np.ndarray]:
        return self._between_places(self._given) if self._given else {}

    def profile(self, vehicle: Item) -> str | None:
        """The vehicle's field `profile`: None if it drives on the instance's own legs."""
        return None if self._of(vehicle) is self._given else profile_of(vehicle)

    def profiles(self) -> list[Entry]:
        """Those whose matrices differ from the first vehicle's. Each needs distances."""
        problem, entries = self._problem, []
        for name in dict.fromkeys(n for n in map(self.profile, problem.vehicles) if n is not None):
            matrices = self._between_places(self._profiles[name])
            if "distances" not in matrices and self._has_positions:
                places = [*self._points[len(problem.tasks) :], *self._points[: len(problem.tasks)]]
                matrices["distances"] = km_between(places, Contents.detour_factor)
            elif "distances" not in matrices:
                matrices["distances"] = matrices["durations"] * ESTIMATED_SPEED
                note = f"has durations alone, so its km are estimates at {ESTIMATED_SPEED:g} km/h"
                problem.notes.append(f"profile {shown(name)} {note}")
            entries.append(Entry(problem.profiles[name].where, {"name": name, **matrices}))
        return entries

    def _of(self, vehicle: Item) -> Matrices:
        return self._profiles.get(profile_of(vehicle), self._given)

    def _between_places(self, given: Matrices) -> Matrices:
        """In hours and km, and in the order of the instance's matrices."""
        rows = self.rows
        legs = len(rows) ** 2 * len(set(map(id, self._profiles.values())))
        limits.at_most(limits.CELLS, legs, "legs", self._problem.source)
        # The row and the column that are added are those of `_OPEN`.
        return {
            name: np.pad(matrix, (0, 1))[np.ix_(rows, rows)] / UNITS[name]
            for name, matrix in given.items()
        }

    @cached_property
    def rows(self) -> np.ndarray:
        """The index in the file's matrices of each depot, and then of each task."""
        tasks = (place(self._problem, task) for task in self._problem.tasks)
        return np.array([*self._depots, *tasks], int)

    @property
    def has_km(self) -> bool:
        """Whether the lengths of the legs are known, beside their durations."""
        return "distances" in self._given or self._has_positions

    def first_legs(self, vehicle: Item) -> list[float]:
        """The hours from the vehicle's start to each task."""
        problem = self._problem
        if (start := place(problem, vehicle, "start")) is None:
            return [0.0] * len(problem.tasks)
        if self._given:
            hours = (
                self._of(vehicle)["durations"][
                    int(vehicle.get("start_index")), self.rows[len(self._depots) :]
                ]
                / 3600
            )
        else:
            hours = self._km_from(self._depots[start])[: len(problem.tasks)] / self.speed
        return list((hours / vehicle.get("speed_factor", 1)).tolist())

    def longest_drive(self, vehicle: Item) -> float:
        """The most hours that its route can drive at a `speed_factor` of 1, if matrices say so."""
        if not self._given:
            return math.inf
        into = np.append(self._of(vehicle)["durations"].max(axis=0), 0)[self.rows] / 3600
        return float(into[: len(self._depots)].max() + into[len(self._depots) :].sum())

    @cached_property
    def speed(self) -> float:
        """A guess for a file without durations, where VROOM would ask a routing server."""
        typical = np.median(self._km_from_depot[: len(self._problem.tasks) or None])
        return next(speed for km, speed in _SPEEDS if typical < km)

    @cached_property
    def longest_km(self) -> float:
        """No leg is longer, unless a road makes a great detour."""
        return max(
            float(given["distances"].max()) / 1000
            if "distances" in given
            else 2 * float(self._km_from_depot.max())
            for given in self._profiles.values() or [self._given]
        )

    @cached_property
    def _km_from_depot(self) -> np.ndarray:
        return self._km_from(self.depots()[0])

    def _km_from(self, origin: Entry) -> np.ndarray:
        """From a depot to each task, and then to each depot."""
        if not self._has_positions:
            return np.zeros(1)
        return km_between([Depot(**origin.values), *self._points], Contents.detour_factor, rows=1)[
            0, 1:
        ]

    @cached_property
    def _points(self) -> list[Depot]:
        tasks = [Depot(**position(self._problem, task)) for task in self._problem.tasks]
        return tasks + [Depot(**depot.values) for depot in self._depots.values()]

    @cached_property
    def longest_seconds(self) -> float:
        """No leg takes the slowest vehicle longer, unless a road makes a great detour."""
        given = [float(each["durations"].max()) for each in self._profiles.values()]
        seconds = max(given) if given else self.longest_km / self.speed * 3600
        return seconds / min(float(v.get("speed_factor", 1)) for v in self._problem.vehicles)

    @cached_property
    def _has_positions(self) -> bool:
        depots = ("lat" in depot.values for depot in self._depots.values())
        return all(depots) and all("location" in task.values for task in self._problem.tasks)

    def _check_place(self, item: Item, key: str, is_required: bool = False) -> None:
        index, faults = f"{key}_index", self._problem.faults
        needed, other = (index, key) if self._given else (key, index)
        sizes = [len(each["durations"]) for each in self._profiles.values()]
        if needed not in item.values and (is_required or other in item.values):
            reason = "beside matrices" if self._given else "without matrices"
            faults.add(item.where, f"{needed} is missing", f"it is required {reason}")
        elif sizes and item.get(index, 0) >= (size := min(sizes)):
            fault = f"{index} is {item.get(index)}, but the rows of the matrix are 0 to {size - 1}"
            faults.add(item.where, fault)

    def _find_ends(self, vehicle: Item) -> tuple[str, str]:
        problem = self._problem
        start, end = (place(problem, vehicle, key) for key in ("start", "end"))
        collects = end is None and any(
            any(task.get("pickup", ())) and not task.receiver and vehicle in problem.able(task)
            for task in problem.tasks
        )
        if start is None and end is None:
            problem.faults.add(vehicle.where, "start and end are missing", "give at least one")
        elif start is None and not self._given:
            fault = "start is missing, and only with matrices can a route begin at its first task"
            problem.faults.add(vehicle.where, f"{fault}", "give a start")
        elif collects and not self._given:
            fault = "end is missing, so a job's pickup would reach no depot"
            problem.faults.add(vehicle.where, f"{fault}", "give an end, or matrices")
        home = self._depot(vehicle, "start")
        return home, ANYWHERE if end is None and not collects else self._depot(vehicle, "end")

    def _depot(self, vehicle: Item, key: str) -> str:
        at = place(self._problem, vehicle, key)
        if (at := _OPEN if at is None else at) not in self._depots:
            number = len(self._depots.keys() - {_OPEN}) + 1
            name = "open" if at == _OPEN else "depot" if number == 1 else f"depot {number}"
            while name in self._ids:
                name += "'"
            self._depots[at] = Entry(vehicle.where, {"id": name})
        self._depots[at].values |= position(self._problem, vehicle, key)
        return str(self._depots[at].values["id"])

    def _say_what_is_assumed(self) -> None:
        problem = self._problem
        if problem.off_earth:
            problem.notes.append("its locations are no degrees, so they are drawn as x and y")
        if not self._given:
            problem.notes.append(
                say(
                    "it has no matrices: without {}, vehicles are taken to drive {:g} km/h times"
                    " their speed_factor{}",
                    Option("--roads"),
                    self.speed,
                    advice("; {} changes that", Option("--set speed=", "speed")),
                )
            )
        elif not self._has_positions:
            for vehicle in (v for v in problem.vehicles if "distances" not in self._of(v)):
                for key in filter(vehicle.get, ("per_km", "max_distance")):
                    fault = f"{key} needs distances; add that matrix, or every location"
                    problem.faults.add(vehicle.where, fault)


def place(problem: Problem, item: Item, key: str = "location") -> Hashable:
    """The identity of an item's place: its index in the matrices, or else its position."""
    if problem.profiles:
        return item.values.get(f"{key}_index")
    return tuple(position(problem, item, key).values()) or None


def position(problem: Problem, item: Item, key: str = "location") -> dict[str, Any]:
    """Beside matrices, VROOM only hands locations on, so its benchmarks have planar ones."""
    axes = ("x", "y") if problem.off_earth else ("lon", "lat")
    return dict(zip(axes, map(float, item.get(key, ())), strict=False))
