"""Costs that grow with the load aboard: fuel for each km, and the loss while the door is open.

A delivery pays the *haul* to its store: the sum, over the legs since the depot, of their prices for
a unit aboard. A label adds that up forwards, and pays for its pickups as it carries them. A
backward table pays each leg's price for its levels, and each stop pays the least for the rest.
"""

import numpy as np

from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.shortest_paths import shortest
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Record, step
from instances.compiled.steps import load_price

_LESS = 1 - 1e-9


@step
def haul_of(w: VehicleNetwork, origin: int, target: int) -> float:
    """What it costs to keep a unit aboard through the origin's service, and along the leg."""
    return load_price(w.specs, w.km[origin, target], w.stops[origin].service)


@step
def haul_excess(specs: Record, mine: Record, theirs: Record) -> float:
    """The margin in dominance: the most that further deliveries pay more on `mine`'s trip."""
    return max(mine.haul - theirs.haul, 0.0) * max(specs.most_load - theirs.load, 0.0)


def leg_hauls(w: VehicleNetwork) -> np.ndarray:
    """[from, to] the `haul_of` every leg."""
    doors = w.specs["door"] * w.stops["service"]
    return np.asarray(doors[:, None] + w.specs["per_load_km"] * w.km)


def find_least_hauls(w: VehicleNetwork, deadline: Deadline) -> None:
    """Fill in the least that a unit pays from the depot to each store, and from there back."""
    specs, stops = w.specs, w.stops
    if not specs["prices_load"]:
        return
    legs = np.where(np.isfinite(w.money), leg_hauls(w), np.inf)
    doors, reloads = specs["door"] * stops["service"], specs["per_load_km"] * stops["reload_km"]
    reloads = np.where(np.isfinite(stops["reload_cost"]), doors + reloads, np.inf)
    legs[:, 0] = np.minimum(legs[:, 0], reloads)
    out = np.nan_to_num(shortest(legs, deadline=deadline), posinf=0)
    back = np.nan_to_num(shortest(legs.T, deadline=deadline), posinf=0)
    stops["least_haul"] = out * _LESS
    # A pickup is loaded after the door has been paid for at its own store.
    stops["least_haul_back"] = np.maximum(back * _LESS - doors, 0.0)


def level_load(w: VehicleNetwork, units: np.ndarray) -> float:
    """The least load in one level, if each store takes its `units`; 0 if loads cost nothing."""
    if not (w.specs["prices_load"] and units.any()):
        return 0.0
    return float((w.stops["demand"][units > 0] / units[units > 0]).min() * _LESS)


def unlevelled_costs(w: VehicleNetwork, units: np.ndarray) -> np.ndarray:
    """[node] the least haul of what its levels leave out: the rest of its order, and returns."""
    stops = w.stops
    rest = stops["demand"] - units * level_load(w, units)
    returns = stops["pickup"] * stops["sends_back"]
    return np.asarray(rest * stops["least_haul"] + returns * stops["least_haul_back"])
