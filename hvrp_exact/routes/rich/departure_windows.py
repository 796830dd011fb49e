"""The departures that can be of use. Every order of stores has a best timetable among them.

A first trip gains from leaving late only if duty or age count from its departure, or if hours in
traffic are paid for; a later one only for those last two. Even then it gains nothing once there is
nothing left to wait for. Otherwise a trip may as well leave as soon as its orders are released.
A path that does so also stands for later departures that keep `max_driving` by missing a jam.
"""

import math

import numpy as np

from hvrp_exact.routes.rich.day_buffers import WINDOW, DepartureWindows, VehicleNetwork
from hvrp_exact.routes.rich.vehicle_network import last_wait, served_by
from instances.compiled.jit import Records
from instances.compiled.rules import NO_STEP
from instances.fields.records import TOLERANCE

_POOLED_STORES = 12
_FEWEST_RELEASES = 3
_FINE_STORES, _FINEST = 420, 16  # small problems get more windows, up to so many times


def for_pricing(w: VehicleNetwork, most: int) -> DepartureWindows:
    """Group the departures into about `most` windows, relaxed so that any vehicle may wait."""
    is_cheap = w.specs["max_trips"] == 1 and not (w.specs["ages_aboard"] or w.specs["limits_duty"])
    # In traffic a window's width is lost from the duty. With few stores, a pool makes up for that.
    if is_cheap and w.traffic.has_traffic and len(w.stops) > _POOLED_STORES:
        most *= min(max(_FINE_STORES // len(w.stops), 1), _FINEST)
    return _departures(w, most, most, may_wait=True)


def for_enumeration(w: VehicleNetwork, most: int) -> list[DepartureWindows]:
    """The groupings to try. Wide windows list a day fewer times, narrow ones list fewer days."""
    narrow = _departures(w, most, len(w.stops), may_wait=False)
    # After a wide window, nothing tells how late the next trip is forced to leave.
    if narrow.is_exact or narrow.is_forced:
        return [narrow]
    return [_departures(w, 1, 1, may_wait=False), narrow]


def for_trip_bounds(w: VehicleNetwork, most: int) -> DepartureWindows:
    """Group every departure of any trip into about `most` windows."""
    releases = _releases(w)
    windows = _spread(w, releases, w.specs["begins"] + w.specs["span"], most)
    return DepartureWindows(windows, windows[:0], releases, math.inf, False, False, False)


def first_windows(w: VehicleNetwork, most: int) -> Records:
    """The departures of a day's first trip, in about `most` windows."""
    return _departures(w, most, max(most, _FEWEST_RELEASES), may_wait=True).firsts


def _releases(w: VehicleNetwork) -> np.ndarray:
    return np.unique(np.append(w.stops[served_by(w)]["released"], -np.inf))


def _departures(
    w: VehicleNetwork, most: int, most_releases: int, may_wait: bool
) -> DepartureWindows:
    specs, stops, releases = w.specs, w.stops[served_by(w)], _releases(w)
    has_choice, reloads = specs["step"] != NO_STEP, specs["max_trips"] > 1
    last_start = stops["latest"].max(initial=specs["begins"])
    quiet = float(_on_grid(w, last_wait(w)))
    firsts = laters = _at_releases(w, releases, most_releases)
    has_delays = bool(w.traffic.has_traffic and specs["per_hour"])
    if has_choice and (specs["has_duty"] or specs["ages_aboard"] or has_delays):
        firsts = _spread(w, releases, min(quiet, last_start), most)
    at_once_from, is_forced = -math.inf, bool(reloads and specs["ages_aboard"] and not has_choice)
    if (specs["ages_aboard"] and (has_choice or may_wait)) or (has_delays and has_choice):
        laters = _spread(w, releases, min(quiet + specs["break_from"], last_start), most)
        at_once_from = float(laters["late"][-1])
    windows = np.concatenate([firsts, laters]) if reloads else firsts
    are_points = bool((windows["early"] == windows["late"]).all()) and not (is_forced and may_wait)
    # A closed period or a break can make a small lead a large one, which no saving makes up for.
    keeps_lead = not specs["break_hours"] and (stops["first_period"] == stops["end_period"]).all()
    # Nor does one make up for driving too long, so paths then count the least that they may drive.
    relaxes_driving = bool(w.traffic.has_traffic and specs["max_driving"] < math.inf)
    pays_delays = bool(has_delays and are_points and keeps_lead and not relaxes_driving)
    is_exact = are_points and pays_delays == has_delays
    is_exact &= not (specs["ages_pickups"] or relaxes_driving)
    return DepartureWindows(
        firsts, laters, releases, at_once_from, is_forced and not may_wait, pays_delays, is_exact
    )


def _at_releases(w: VehicleNetwork, releases: np.ndarray, most: int) -> Records:
    """Windows at the shift's start and at the releases, one by one or in `most` groups."""
    groups = [releases[:1], *np.array_split(releases[1:], most)]
    lows, highs = np.array([group[[0, -1]] for group in groups if len(group)]).T
    windows = np.zeros(len(lows), WINDOW)
    windows["early"] = _on_grid(w, np.maximum(lows, w.specs["begins"]))
    windows["late"] = _on_grid(w, np.maximum(highs, w.specs["begins"]))
    windows["covers"], windows["owes"] = highs, lows if w.specs["step"] == NO_STEP else -np.inf
    return windows


def _spread(w: VehicleNetwork, releases: np.ndarray, last: float, most: int) -> Records:
    """Windows that cover all departures up to the first from `last` on."""
    begins, step = w.specs["begins"], w.specs["step"]
    last = max(last, begins)
    if step > 0:
        low, high = (np.ceil((time - TOLERANCE) / step) for time in (begins, last))
        edges = np.unique(np.floor(np.linspace(low, high + 1, most + 1)))
        edges = edges if len(edges) > 1 else np.array([low, high + 1])
        early, late = step * edges[:-1], step * (edges[1:] - 1)
        covered = np.searchsorted(_on_grid(w, releases), late, side="right")
    else:
        few = releases[1:] if len(releases) <= most else releases[:0]
        early = np.unique(np.append(np.linspace(begins, last, most + 1), few[few < last]))
        late = np.append(early[1:], last)
        # A trip that leaves at the very end of a window is in the next one too.
        covered = np.searchsorted(releases, np.append(early[1:], np.nextafter(last, np.inf)))
    windows = np.zeros(len(early), WINDOW)
    windows["early"], windows["late"] = early, late
    windows["covers"], windows["owes"] = releases[covered - 1], -np.inf
    return windows


def _on_grid(w: VehicleNetwork, time: np.ndarray | float) -> np.ndarray:
    step = w.specs["step"]
    return step * np.ceil((time - TOLERANCE) / step) if step > 0 else np.asarray(time)
