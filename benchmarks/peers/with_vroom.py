"""VROOM at its deepest exploration level, on days of one trip. It takes no seed.

It pays wages for driving but not for waiting. It has no cost for lateness, so it runs twice, for
the full time each: with the due times as deadlines, and with the latest times. The cheaper plan
counts. Its routes come back without departures, which the checker fills in.
"""

from datetime import timedelta

import numpy as np
import vroom

from benchmarks.peers import integers, require_rules
from benchmarks.peers.integers import down, nearest, up
from instances import Instance, Plan, price
from instances.problem.plan import Tour, to_plan

RULES = ("departure_step", "duty_cost", "shift_start", "shift_end", "max_km", "pickup", "closed")
_HOUR, _KM, _MONEY, _LOAD = 3600, 1000, 10_000, 1000  # whole units in one of ours
_LAST_HOUR = 1000


def solve(instance: Instance, seconds: float, seed: int) -> Plan | None:
    require_rules("VROOM", instance, RULES)
    latest = [integers.last_start(instance, store) for store in instance.stores]
    due = [min(store.due, last) for store, last in zip(instance.stores, latest, strict=True)]
    choices = [due, latest] if due != latest else [latest]
    plans = [_solve_once(instance, deadlines, seconds) for deadlines in choices]
    found = [plan for plan in plans if plan is not None]
    return min(found, key=lambda plan: price(instance, plan).cost, default=None)


def _solve_once(instance: Instance, deadlines: list[float], seconds: float) -> Plan | None:
    problem, stores = vroom.Input(), len(instance.stores)
    kinds = []
    for kind, vehicle in enumerate(instance.vehicle_types):
        count = stores if vehicle.count is None else min(vehicle.count, stores)
        hours = up(instance.span / integers.speed(instance, vehicle) * _HOUR)
        metres = nearest(instance.km * _KM)
        for matrix in (hours, metres):
            np.fill_diagonal(matrix, 0)
        problem.set_durations_matrix(str(kind), hours)
        problem.set_distances_matrix(str(kind), metres)
        for _ in range(count):
            problem.add_vehicle(_vehicle(instance, kind, len(kinds)))
            kinds.append(kind)
    for node, (store, deadline) in enumerate(zip(instance.stores, deadlines, strict=True), start=1):
        job = vroom.Job(
            node,
            location=node,
            default_service=int(up(store.service * _HOUR)),
            delivery=vroom.Amount([int(up(store.total_demand * _LOAD))]),
            pickup=vroom.Amount([int(up(store.total_pickup * _LOAD))]),
            time_windows=[_window(*window) for window in integers.windows(store, deadline)],
        )
        problem.add_job(job)
    found = problem.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=seconds))
    if found.summary.unassigned:
        return None
    jobs = found.routes[found.routes["type"] == "job"].groupby("vehicle_id")["location_index"]
    return to_plan(instance, [Tour(kinds[number], tuple(map(int, own))) for number, own in jobs])


def _vehicle(instance: Instance, kind: int, number: int) -> vroom.Vehicle:
    vehicle = instance.vehicle_types[kind]
    costs = vroom.VehicleCosts(
        fixed=round(integers.fixed_cost(instance, vehicle) * _MONEY),
        per_hour=round((vehicle.cost_per_hour + vehicle.duty_cost) * _MONEY),
        per_km=round(vehicle.cost_per_km * _MONEY),
    )
    return vroom.Vehicle(
        number,
        start=0,
        end=0,
        profile=str(kind),
        capacity=[int(down(vehicle.capacity * _LOAD))],
        time_window=_window(*integers.shift(instance, vehicle)),
        costs=costs,
        **({"max_distance": int(down(vehicle.max_km * _KM))} if vehicle.max_km < np.inf else {}),
    )


def _window(start: float, end: float) -> vroom.TimeWindow:
    return vroom.TimeWindow(int(up(start * _HOUR)), int(down(min(end, _LAST_HOUR) * _HOUR)))
