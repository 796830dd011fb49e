"""A user's program, written against release 2: what its manual added to release 1's.

It runs in an empty folder. Add nothing newer to it, and change nothing to make it pass.
"""

import json
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import httpx
import pandas as pd
from program import READING, close, hvrp

from hybrid import Simulation, simulate, solve
from instances import Depot, Instance, Product, Route, Store, VehicleType, Zone, load

CHANGED, CARGO = (Path(__file__).with_name(name) for name in ("changed", "cargo"))
CHANGED_COST = 137.75632654210912

TABLES = "durations distance-unit sheet encoding roads"
FLAGS = {
    "run": f"{TABLES} lock move-cost",
    "check": TABLES,
    "convert": TABLES,
    "simulate": f"{READING} {TABLES} days seed travel-sd out format json",
    "template": "rules",
    "extensions": "solver solver-option time-limit workers scheduler runs out format json",
    "serve": "host port folder roads no-browser token allow-host workers queue max-time"
    " max-threads max-megabytes",
}
SWITCHES = {"json", "rules", "no-browser"}
FIELDS = {
    Store: "sizes released closed allowed_types skip_cost late_penalty pickup pickup_sizes"
    " pickup_to demand_sd zone info",
    Depot: "zone info",
    VehicleType: "depot end shift_start shift_end max_hours max_km max_stops duty_cost max_trips"
    " reload_time break_hours break_from break_by limits decay_factor",
    Product: "ages_from name",
    Zone: "name speeds",
    Route: "departs break_after number",
    Instance: "depots departure_step products traffic leg_zones service_level shortage_cost",
}


def has_at_least(record, keys):
    assert set(record) >= set(keys.split()), sorted(record)


def names():
    for kind, fields in FIELDS.items():
        has_at_least(kind.__dataclass_fields__, fields)
    for command, flags in FLAGS.items():
        given = [f"--{flag}" if flag in SWITCHES else f"--{flag}=1" for flag in flags.split()]
        assert command in hvrp(command, *given, "--help")


def reading():
    saved = load(CHANGED / "instance.json")
    files = {name: (CHANGED / name).read_bytes() for name in ("orders.csv", "fleet.csv")}
    assert load("orders.csv", vehicles="fleet.csv", files=files, encoding="utf-8") == saved
    assert dict(saved.stores[0].info) == {"Address": "Markt 1", "Notes": "Side door"}

    stores = pd.DataFrame({"id": ["a", "b"], "x": [30, 0], "y": [0, 40], "demand": [2, 3]})
    fleet = pd.DataFrame({"name": ["van"], "capacity": [3], "speed": [50], "cost_per_km": [1]})
    depots = pd.DataFrame({"id": ["dc"], "x": [0], "y": [0]})
    day = Instance.from_frames(stores, fleet, depots=depots, settings={"driver_cost": 100})
    twice = replace(day.vehicle_types[0], count=1, max_trips=2)
    (route,) = solve(replace(day, vehicle_types=[twice])).routes
    assert (route.depot, route.end, route.pause, len(route.trips)) == ("dc", "dc", None, 2)
    close(route.duty, 140 / 50)


def check_changed(record):
    close(record["cost"], CHANGED_COST)
    assert (record["format"], record["status"], record["moved"]) == (2, "feasible", ["Kiosk"])
    has_at_least(record["costs"], "shortage skipped")
    has_at_least(record["routes"][0], "number depot end departs duty trips")
    has_at_least(record["routes"][0]["trips"][0], "departs back load sizes")
    has_at_least(record["restricted"], "locked move_cost objective lower_bound gap covers")
    change = record["changes"][1]
    has_at_least(change, "number vehicle_type state joined left cancelled reordered retimed")
    assert (change["left"], change["cancelled"]) == ([{"id": "Kiosk", "route": 3}], ["Canteen"])


def changing():
    instance, start = CHANGED / "instance.json", CHANGED / "start.json"
    result = solve(load(instance), start=start, lock=[1], move_cost=5)
    assert result.moved == ("Kiosk",) and [route.number for route in result.routes] == [1, 3]
    assert [change.state for change in result.changes] == ["locked", "dropped", "changed"]
    close(result.restricted.objective, CHANGED_COST + 5)
    check_changed(result.to_dict())
    printed = hvrp("run --lock 1 --move-cost 5 --json --start", str(start), str(instance))
    check_changed(json.loads(printed))


def simulating():
    instance, plan = CARGO / "instance.json", CARGO / "plan.json"
    days = simulate(load(instance), plan, days=50, seed=1, travel_sd=0.1)
    assert isinstance(days, Simulation) and len(days.daily_costs) == 50 and days.pricing.feasible
    close(days.daily_costs.mean(), days.cost)
    assert days.spread["p95"] >= days.spread["median"] and days.fits <= days.routes[0].fits
    words = "simulate --days 50 --seed 1 --travel-sd 0.1 --json"
    record = json.loads(hvrp(words, str(instance), str(plan)))
    close(record["cost"], days.to_dict()["cost"])
    close(sum(record["costs"].values()), days.cost)
    has_at_least(record["spread"], "sd min p05 median p95 max")
    has_at_least(record["routes"][0], "vehicle_type fits overtime trips stores")


def ask(server):
    instance, start = (
        json.loads((CHANGED / name).read_text("utf-8")) for name in ("instance.json", "start.json")
    )
    options = {"time_limit": 30, "start": start, "lock": [1], "move_cost": 5}
    accepted = server.post("/api/solves", json={"instance": instance, "options": options})
    assert accepted.status_code == 202
    path = f"/api/solves/{accepted.json()['id']}"
    while (state := server.get(path).json()["state"]) in ("queued", "running"):
        time.sleep(0.1)
    done = server.delete(path).json()
    assert (state, done["message"]) == ("done", None)
    check_changed(done["result"])
    checked = server.post("/api/check", json={"instance": instance, "plan": done["result"]}).json()
    assert checked["violations"] == []
    close(checked["cost"], CHANGED_COST)
    refused = server.post("/api/solves", json={"instance": "original"})
    assert refused.status_code == 422 and refused.json()["faults"]


def serving():
    words = "-m hybrid serve --no-browser --port 0 --folder days --workers 1"
    with subprocess.Popen([sys.executable, *words.split()], stdout=subprocess.PIPE) as process:
        try:
            address = process.stdout.readline().decode().split()[-1]
            with httpx.Client(base_url=address, timeout=120, trust_env=False) as server:
                ask(server)
        finally:
            process.terminate()


if __name__ == "__main__":
    for part in (names, reading, changing, simulating, serving):
        part()
    print("release 2's program ran")
