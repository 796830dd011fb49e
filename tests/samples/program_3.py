"""A user's program, written against release 3: what its manual added to release 2's.

It runs in an empty folder. Add nothing newer to it, and change nothing to make it pass.
"""

import inspect
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from program import close, hvrp
from program_2 import has_at_least

from hvrp_exact import build_model
from hvrp_ga import paper_ga
from hybrid import simulate, solve
from hybrid.studies import batch
from instances import Instance, Product, Profile, Store, VehicleType, generate, load, price

READING = "setup=1 fill=1 where=1 products=1 places=1 geocoder=1 split"
FLAGS = {
    "run": f"{READING} now=1 out-of-service=1 progress=1 against=1 record",
    "check": READING,
    "convert": READING,
    "locate": "roads=1 geocoder=1 columns=1 setup=1 out=1",
    "generate": "roads=1",
    "batch": "vary=1",
    "serve": "geocoder=1 public-url=1",
}
FIELDS = {
    Store: "needs late_cost position",
    VehicleType: "features profile cost_per_load_km cost_per_service_hour door_cost co2_per_km"
    " co2_per_load_km co2_per_hour overtime_after overtime_cost max_driving height width length"
    " weight info road_server",
    Product: "loss quality_curve needs",
    Profile: "name distances durations",
    Instance: "profiles carbon_price margin load_unit",
}
KEYWORDS = {
    load: "setup fill where products places geocoder split",
    generate: "roads",
    paper_ga: "selection crossover mutation",
    batch: "seeds vary",
}
ORDERS = "Shop,Day,x,y,Dry,Chilled\na,Mon,30,0,1,1\nb,Mon,30,40,2,1\nc,Tue,0,40,1,0\n"
SETUP = {
    "setup": 1,
    "columns": {"stores": {"Shop": "id", "Dry+Chilled": "demand"}},
    "depots": [{"id": "dc", "x": 0, "y": 0, "opens": "6:00"}],
    "vehicles": [
        {"Plate": "V 1", "Driver": "Ann", "capacity": 5, "speed": 60, "cost_per_km": 1},
        {"Plate": "V 2", "Driver": "Bob", "capacity": 5, "speed": 60, "cost_per_km": 2},
    ],
    "fill": {"service": "0:15"},
    "drivers": [{"id": "a", "driver": "Bob"}, {"id": "b", "driver": "Bob"}],
}


def names():
    for kind, fields in FIELDS.items():
        has_at_least(kind.__dataclass_fields__, fields)
    for function, keywords in KEYWORDS.items():
        has_at_least(inspect.signature(function).parameters, keywords)
    for command, flags in FLAGS.items():
        assert command in hvrp(command, *(f"--{flag}" for flag in flags.split()), "--help")


def cold_chain():
    green = load("original", first=4, set={"co2_per_km": 0.5, "cost_per_load_km": 0.1})
    green = replace(green, carbon_price=2)
    result = solve(green, seed=1)
    close(result.pricing.co2, 0.5 * sum(route.km for route in result.routes))
    close(simulate(green, result.plan, days=2).co2, result.pricing.co2)
    close(sum(result.cost_to_serve.values()), result.cost)
    close(sum(result.duals.stores.values()) + result.duals.fleet, result.duals.bound)
    assert result.duals.bound <= result.lower_bound and set(result.duals.vehicle_types) == {*"123"}
    record = result.to_dict()
    assert (record["format"], record["status"]) == (3, "optimal")
    close(record["costs"]["carbon"], 2 * record["co2"])
    for key in ("version", "options", "seed", "instance_hash", "nodes", "cost_to_serve"):
        assert key in record and hasattr(result, key), key
    has_at_least(dir(build_model(green)), "co2 carbon fuel_by_load")


def own_functions():
    small = load("original", first=4)
    terms = {"toll": lambda route: 7, "two": lambda route: math.inf if route.stops[2:] else 0}
    ruled = solve(small, terms=terms)
    assert (ruled.status, len(ruled.routes), list(ruled.terms)) == ("optimal", 2, ["toll", "two"])
    assert ruled.to_dict()["costs"]["toll"] == 14
    close(price(small, ruled.plan, terms=terms).cost, price(small, ruled.plan).cost + 14)

    def mutation(rng, pool, rate, kinds):
        assert pool["store"].max() == 4 and pool["kind"].max() < kinds == 3
        return pool

    operators = {
        "selection": lambda rng, costs: np.argsort(costs),
        "crossover": lambda rng, mother, father: (father, mother),
        "mutation": mutation,
    }
    assert price(small, paper_ga(small, generations=2, **operators).plan).feasible


def a_planners_day():
    Path("orders.csv").write_text(ORDERS)
    Path("setup.json").write_text(json.dumps(SETUP))
    Path("tours.csv").write_text("Van,Shop\nV 1,a\nV 2,b\n")
    day = load("orders.csv", setup="setup.json", where="Day=Mon")
    assert [(store.demand, store.service) for store in day.stores] == [(2, 0.25), (3, 0.25)]
    words = "run orders.csv --setup setup.json --where Day=Mon --json"
    record = json.loads(hvrp(f"{words} --against tours.csv"))
    has_at_least(record, "against saving")
    close(record["cost"], 120)
    habit = json.loads(hvrp(f"{words} --move-cost 100"))["usual_drivers"]
    has_at_least(habit, "extra_cost kept moved absent")
    close(habit["extra_cost"], 120)

    first = record["routes"][0]["stops"][0]["id"]
    progress = [{"id": first, "done": "7:10", "outcome": "failed"}]
    Path("plan.json").write_text(json.dumps(record))
    later = solve(day, start="plan.json", now="7:15", out_of_service=[1], progress=progress)
    assert (later.now, later.status, later.plan.underway.failed) == (7.25, "feasible", (first,))
    assert not later.pricing.at_risk and not price(day, later.plan).breaches
    record = later.to_dict()
    has_at_least(record, "now past at_risk failed out_of_service restricted")
    states = [[stop["state"] for stop in route["stops"]] for route in record["routes"]]
    assert states == [["failed"], ["depot"]] and record["routes"][1]["departs"] == 7.25


if __name__ == "__main__":
    for part in (names, cold_chain, own_functions, a_planners_day):
        part()
    print("release 3's program ran")
