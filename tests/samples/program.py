"""A user's program, written against release 1: everything that its manual documents.

It runs in an empty folder. Add nothing newer to it, and change nothing to make it pass.
"""

import csv
import inspect
import io
import json
import math
import runpy
import sys
from contextlib import redirect_stdout
from dataclasses import asdict, replace
from importlib.resources import files
from pathlib import Path

import pandas as pd
import pyomo.environ as pyo

from hvrp_exact import build_model, read_plan
from hvrp_ga import memetic, paper_ga
from hybrid import Progress, Result, solve
from hybrid.studies import open_runner, paper, sweep
from hybrid.studies.runs import Job
from instances import (
    Depot,
    InputError,
    Instance,
    Plan,
    Pricing,
    Product,
    Route,
    Store,
    VehicleType,
    generate,
    load,
    load_plan,
    price,
    save,
)

SAMPLE = str(Path(__file__).with_name("instance.json"))
OPTIMUM = 1603.0210886225805
TERMS = "vehicles drivers transport quality lateness"
SHEET = "route vehicle_type stop id demand arrival start ready due latest late quality"
REPORTS = "json csv xlsx sol html png svg geojson"

READING = "set vehicles distances depot columns time-unit round first"
SOLVER = "solver solver-option no-strengthen"
SOLVING = (
    f"{SOLVER} method ga time-limit gap seed iterations threads start allow-unserved model screen"
    " no-screen nonlinear"
)
STUDY = "workers scheduler runs out format json"
FLAGS = {
    "run": f"{READING} {SOLVING} out json",
    "check": f"{READING} against out json",
    "convert": READING,
    "generate": "stores seed style",
    "template": "",
    "compare": f"{READING} {SOLVER} {STUDY} seeds time-limit",
    "plans": f"{SOLVER} {STUDY} time-limit",
    "claims": f"{SOLVER} {STUDY} seeds timed-seeds time-limit",
    "tune": f"{READING} {STUDY} seeds",
    "sweep": f"{READING} {SOLVING} {STUDY} vary",
    "batch": f"{READING} {SOLVING} {STUDY} seeds",
    "export": f"{READING} no-strengthen",
    "solvers": "json",
}
SWITCHES = {"no-strengthen", "allow-unserved", "screen", "no-screen", "nonlinear", "json"}


def close(value, expected):
    assert math.isclose(value, expected, rel_tol=1e-6), (value, expected)


def has_keys(record, keys):
    assert set(record) == set(keys.split()), sorted(record)


def hvrp(words, *more, status=0):
    """What `python -m hybrid` prints. The word SAMPLE stands for that file."""
    sys.argv = ["hvrp", *(SAMPLE if word == "SAMPLE" else word for word in words.split()), *more]
    with redirect_stdout(io.StringIO()) as printed:
        try:
            runpy.run_module("hybrid", run_name="__main__")
            code = 0
        except SystemExit as ending:
            code = ending.code or 0
    assert code == status, (words, code, printed.getvalue())
    return printed.getvalue()


def records():
    """The classes take their fields by position and by name, with the same defaults."""
    place = {"x": 1, "y": 2, "lat": 3, "lon": 4}
    store = {"id": "a", "demand": 2, "ready": 1, "due": 3, "latest": 4, "service": 0.5, **place}
    depot = {"id": "dc", "opens": 1, "closes": 9, **place}
    van = {"name": "van", "capacity": 5, "speed": 50, "hire_cost": 7, "cost_per_hour": 2}
    van |= {"cost_per_km": 1, "count": 3, "speed_factor": 2}
    goods = {"unit_value": 9, "decay_rate": 0.1, "decay_order": 1, "beta": -2, "min_quality": 0.5}
    for kind, values in ((Store, store), (Depot, depot), (VehicleType, van), (Product, goods)):
        assert kind(*values.values()) == kind(**values)
        assert values.items() <= asdict(kind(**values)).items()
    nowhere = (None,) * 4
    assert Store("a", 2) == Store("a", 2, 0, math.inf, math.inf, 0, *nowhere)
    assert Depot() == Depot("depot", 0, math.inf, *nowhere)
    assert VehicleType("van", 5, 50) == VehicleType("van", 5, 50, 0, 0, 0, None, 1)
    assert Product() == Product(0, 0, 0, -1, 0)

    whole = {"stores": [Store(**store)], "vehicle_types": [VehicleType(**van)]}
    whole |= {"depot": Depot(**depot), "product": Product(**goods), "late_penalty": 3}
    whole |= {"driver_cost": 4, "name": "day", "distances": [[0, 5], [6, 0]]}
    whole |= {"durations": [[0, 1], [2, 0]], "detour_factor": 1.5, "clock_times": True}
    instance = Instance(*whole.values())
    assert instance == Instance(**whole) != replace(instance, driver_cost=5)
    assert (instance.name, instance.clock_times, instance.km[1, 0]) == ("day", True, 6)
    assert (instance.node_of, instance.kind_of) == ({"a": 1}, {"van": 0})
    assert instance.notes == instance.warnings == instance.subset([]).stores == ()
    try:
        replace(instance, late_penalty=-1, driver_cost=-1)
    except InputError as error:
        assert isinstance(error, ValueError) and len(error.faults) == 2
    else:
        raise AssertionError("bad values were accepted")


def reading_and_writing():
    stores = pd.DataFrame({"id": ["hq", "a", "b"], "Crates": [None, 2, 3], "service": [0, 30, 0]})
    fleet = pd.DataFrame({"name": ["van"], "capacity": [5], "speed": [50], "cost_per_km": [1]})
    km = pd.DataFrame({"from": ["hq", "hq", "a"], "to": ["a", "b", "b"], "km": [30.4, 40, 50]})
    for name, frame in (("stores", stores), ("fleet", fleet), ("km", km)):
        frame.to_csv(f"{name}.csv", index=False)
    options = {"depot": "hq", "columns": {"demand": "Crates"}, "time_unit": "min"}
    tables = {"vehicles": "fleet.csv", "distances": "km.csv", **options}
    framed = Instance.from_frames(
        stores, fleet, km, durations=None, settings={"driver_cost": 100}, **options
    )
    assert framed == load("stores.csv", set={"driver_cost": 100}, **tables)
    assert framed.stores[0] == Store("a", 2, service=0.5)
    short = load("stores.csv", round="nearest", first=1, set=["van.count=2"], **tables)
    assert short.km.tolist() == [[0, 30], [30, 0]] and short.vehicle_types[0].count == 2
    hvrp(
        "convert stores.csv short.json --vehicles fleet.csv --distances km.csv --depot hq --columns"
        " demand=Crates --time-unit min --round nearest --first 1 --set van.count=2"
    )
    assert load("short.json") == short
    for name in ("saved.json", "saved.csv", "saved.xlsx"):
        assert save(framed, name)[0] == Path(name) and load(name) == framed
    assert [len(load(case).stores) for case in ("original", "A", "B", "C")] == [15] * 4
    assert generate(1, seed=7).stores == (Store("1", 2.6, 0.0, 4, 6, 0.0, 72.7, 27.7),)
    assert generate(1, seed=7, style="W").stores == (Store("1", 15, 7, 8, 9, 0.1, 25.2, 9.6),)
    hvrp("generate made.json --stores 9 --seed 7 --style W")
    assert load("made.json") == generate(9, seed=7, style="W")
    hvrp("template form.xlsx")
    assert load("form.xlsx").stores
    schema = json.loads(files("instances").joinpath("instance.schema.json").read_text())
    assert schema["properties"].keys() >= json.loads(Path(SAMPLE).read_text("utf-8")).keys()


def solving():
    instance, seen = load(SAMPLE), []
    result = solve(instance, time_limit=30, seed=1, on_progress=seen.append)
    assert isinstance(result, Result) and result.status == "optimal"
    close(result.cost, OPTIMUM)
    close(result.lower_bound, OPTIMUM)
    assert result.gap <= 1e-6 and result.seconds > 0 and not result.interrupted
    assert result.steps and result.history and not result.reasons and not result.unserved
    last = seen[-1]
    assert isinstance(last, Progress) and last.seconds >= 0 and last.activity
    assert last.cost >= (last.lower_bound or 0) - 1e-3 and (last.gap or 0) < 1
    assert set(result.plan.routes) == {Route("van", ("Café", "007")), Route("bike", ("3",))}
    van = next(route for route in result.routes if route.vehicle_type == "van")
    stop = van.stops[0]
    close(van.load + van.km + van.costs.vehicles, 3.5 + 63 + 600)
    close(stop.arrival + stop.start + stop.late + stop.quality, 11.3 + math.exp(-0.012))
    close(sum(getattr(result.pricing.costs, term) for term in TERMS.split()), OPTIMUM)
    has_keys(result.to_frame().columns, SHEET)
    axes = result.plot()
    assert result.plot(axes=axes) is axes and "van" in result._repr_html_()
    for suffix in REPORTS.split():
        result.save(f"plan.{suffix}")
        assert Path(f"plan.{suffix}").stat().st_size
    for suffix in REPORTS.split()[:4]:
        assert load_plan(f"plan.{suffix}", instance) == result.plan
    assert Result.from_dict(result.to_dict(), instance).plan == result.plan
    assert Result.load("plan.json", instance).cost == result.cost
    features = json.loads(Path("plan.geojson").read_text("utf-8"))["features"]
    assert {each["properties"]["kind"] for each in features} == {"route", "depot", "stop"}

    pricing = price(instance, Plan((Route(vehicle_type="bike", stops=("3",)),)))
    assert isinstance(pricing, Pricing) and not pricing.feasible and pricing.cost < OPTIMUM
    assert pricing.violations == ("store '007' is not visited", "store 'Café' is not visited")
    for options in (
        {"method": "exact", "model": "routes", "gap": 0.0, "start": "plan.json"},
        {"method": "ga", "ga": "memetic", "iterations": 500, "threads": 1, "start": result.plan},
        {"ga": "paper", "model": "arcs", "screen": False, "strengthen": False, "nonlinear": False},
        {"solver": "highs", "solver_options": {"mip_heuristic_effort": 0.2}},
        {"allow_unserved": True},
    ):
        close(solve(instance, **options).cost, OPTIMUM)


def searches_and_model():
    instance = load(SAMPLE)
    ours = memetic(instance, seed=1, time_limit=30, iterations=500, threads=1, start=None)
    rates = {"population": 20, "crossover_rate": 0.4, "mutation_rate": 0.1, "generations": 5}
    theirs = paper_ga(instance, seed=1, time_limit=30, start=ours.plan, **rates)
    for found in (ours, theirs):
        close(found.cost, OPTIMUM)
        assert price(instance, found.plan).feasible and found.history
    model = build_model(instance, strengthen=True, nonlinear=False)
    pyo.SolverFactory("highs").solve(model)
    close(price(instance, read_plan(model)).cost, OPTIMUM)
    assert round(sum(pyo.value(model.drives[i, j, k]) for i, j, k in model.arcs)) == 5
    close(sum(pyo.value(model.costs[term]) for term in TERMS.split()), pyo.value(model.cost))
    close(pyo.value(model.vehicles[0]), 1)
    assert 2 in model.start and 2 in model.quality and 2 in model.late and (0, 2) in model.load_left


def check_result(record):
    has_keys(
        record,
        "format instance method status cost lower_bound gap seconds costs routes reasons unserved"
        " interrupted notes warnings steps history",
    )
    assert record["format"] == 1
    has_keys(record["costs"], TERMS)
    has_keys(record["routes"][0], "vehicle_type stops load km back costs cost")
    has_keys(record["routes"][0]["stops"][0], "id demand arrival start quality late")
    has_keys(record["steps"][0], "name seconds detail")
    has_keys(record["history"][0], "seconds activity cost lower_bound")


def commands():
    for command, flags in FLAGS.items():
        # An unknown flag, or one that takes another number of values, ends this with status 2.
        given = [f"--{flag}" if flag in SWITCHES else f"--{flag}=1" for flag in flags.split()]
        assert command in hvrp(command, *given, "--help")
    record = json.loads(
        hvrp(
            "run SAMPLE --json --out run.json --out run.csv --method hybrid --ga memetic --gap 0"
            " --time-limit 30 --seed 1 --iterations 500 --threads 1 --model auto --screen"
            " --solver highs --solver-option mip_heuristic_effort=0.2"
        )
    )
    check_result(record)
    close(record["cost"], OPTIMUM)
    has_keys(next(csv.reader(Path("run.csv").read_text("utf-8-sig").splitlines())), SHEET)
    printed = hvrp("run SAMPLE --start run.csv --model arcs --no-screen --no-strengthen")
    assert "optimal: cost 1603.0211" in printed
    none = json.loads(hvrp("run SAMPLE --json --set van.capacity=2", status=3))
    assert (none["status"], none["cost"], none["routes"]) == ("infeasible", None, [])
    assert none["reasons"]
    some = json.loads(hvrp("run SAMPLE --json --set van.capacity=2 --allow-unserved"))
    has_keys(some["unserved"][0], "id reason")
    hvrp("run SAMPLE --set colour=red", status=2)
    checked = json.loads(hvrp("check SAMPLE run.json --against run.csv --out ok.html --json"))
    for side in (checked, checked["against"]):
        assert side["feasible"] and side["violations"] == [] and len(side["routes"]) == 2
        close(side["cost"], sum(side["costs"].values()))
    hvrp("check SAMPLE run.json --set van.capacity=2", status=3)
    for name in ("model.lp", "model.mps"):
        hvrp(f"export SAMPLE {name} --no-strengthen")
        assert "drives_0_0_2" in Path(name).read_text("utf-8")
    assert "highs" in hvrp("solvers") and "highs" in hvrp("solvers --json")


def studies():
    instance = load(SAMPLE)
    with open_runner(workers=1, scheduler=None, runs="runs") as runner:
        report = sweep(instance, {"driver_cost": [400, 0]}, runner, time_limit=30)
        (run,) = runner.run([Job("mine", instance, {"method": "exact"})])
        paper.compare([instance], runner, seeds=1, time_limit=30).save("table13.json")
    close(run.cost, OPTIMUM)
    assert "803.02" in report.render("markdown")
    for suffix in ("md", "csv", "tex", "json", "png", "svg", "pdf"):
        report.save(f"sweep.{suffix}")
    check_result(json.loads(Path("sweep.json").read_text("utf-8"))["points"][0]["result"])
    (case,) = json.loads(Path("table13.json").read_text("utf-8"))["cases"]
    assert case["case"] == "sample" and case["published"] is None
    has_keys(case["methods"], "arcs paper_ga paper_hybrid hybrid")
    assert "803.02" in hvrp("sweep SAMPLE --vary driver_cost=400,0 --runs runs --format csv")
    assert "1603.02" in hvrp("batch SAMPLE --seeds 1 --workers 1 --format latex")
    # These take minutes, so only the calls are tried.
    inspect.signature(paper.plans).bind(runner, time_limit=1)
    inspect.signature(paper.claims).bind(runner, seeds=1, timed_seeds=1, time_limit=1)
    inspect.signature(paper.tune).bind(instance, runner, seeds=1)


if __name__ == "__main__":
    for part in (records, reading_and_writing, solving, searches_and_model, commands, studies):
        part()
    print("release 1's program ran")
