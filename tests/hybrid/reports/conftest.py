from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from hybrid.findings import Move, Restricted, RouteChange
from hybrid.reports.content.wording import skipped
from hybrid.reports.paper.handout import Handout
from hybrid.result import Progress, Result, Step, Unserved
from instances import (
    Depot,
    Instance,
    Plan,
    Product,
    Route,
    Store,
    VehicleType,
    load,
    load_plan,
    price,
)
from instances.cases import published

DAY = Path(__file__).parents[2] / "samples" / "day"
CARGO = DAY.with_name("cargo")
AWKWARD_IDS = ("<b>x</b>", "=1+1", "[red]", "$a_b$", "007", 'Zoë\'s, "&" :smile:')
AWKWARD_TYPE = "@[/van]</script>$\\x$"


@pytest.fixture(scope="session")
def result_of():
    def build(instance, plan):
        pricing = price(instance, plan)
        assert pricing.feasible, pricing.violations
        cost = pricing.cost
        history = (Progress(0.5, "search", 1.1 * cost, None), Progress(1, "bound", cost, cost / 2))
        steps = (Step("search", 0.5, "100 iterations"),)
        if instance.format > 1:
            plan = Plan(tuple(route.route for route in pricing.routes))
        left = skipped(instance, pricing)
        result = Result(
            instance, "hybrid", "feasible", plan, pricing, 0.9 * cost, 2.0, (), left, steps, history
        )
        return replace(result, options={})

    return build


@pytest.fixture(scope="session")
def paper(result_of):
    """The paper's plan: distances without coordinates, and times in hours."""
    return result_of(load("original"), published("original").plan)


@pytest.fixture(scope="session")
def awkward(result_of):
    """Names that look like markup or formulas, on a map, with clock times, waiting and delay."""
    stores = tuple(
        Store(name, 1.5, ready=6.5, due=6.75, service=0.25, lat=48 + k / 50, lon=2 + k % 3 / 20)
        for k, name in enumerate(AWKWARD_IDS, start=1)
    )
    fleet = (VehicleType("lorry", 9, 40, 80, count=2), VehicleType(AWKWARD_TYPE, 5, 50, 30, 20))
    depot, product = Depot("dc", opens=6, lat=48, lon=2), Product(10, 0.02, min_quality=0.9)
    instance = Instance(
        stores, fleet, depot, product, late_penalty=4, name="<i>$m_1$[/]", clock_times=True
    )
    routes = (Route("lorry", AWKWARD_IDS[:4]), Route(AWKWARD_TYPE, AWKWARD_IDS[4:]))
    return result_of(instance, Plan(routes))


@pytest.fixture(scope="session")
def partial(awkward, result_of):
    """The second route's stores are left out."""
    served = result_of(awkward.instance.subset(AWKWARD_IDS[:4]), Plan(awkward.plan.routes[:1]))
    unserved = tuple(Unserved(name, "too far <away>") for name in AWKWARD_IDS[4:])
    return replace(served, instance=awkward.instance, unserved=unserved)


@pytest.fixture(scope="session")
def impossible(awkward):
    reasons = ("store '<b>x</b>' is out of reach",)
    return Result(
        awkward.instance, "hybrid", "infeasible", None, None, None, 0.1, reasons, options={}
    )


@pytest.fixture(scope="session")
def empty(awkward, result_of):
    return result_of(replace(awkward.instance, stores=()), Plan())


@pytest.fixture(scope="session")
def thousand(result_of):
    stores = tuple(Store(f"s{k}", 1, due=2, x=k // 25 - 20, y=k % 25 - 12) for k in range(1000))
    fleet = (VehicleType("van", 10, 20, 50, 10),)
    instance = Instance(stores, fleet, Depot(x=0, y=0.5), Product(10, 0.02), name="grid")
    ids = [store.id for store in stores]
    routes = tuple(Route("van", tuple(ids[k : k + 10])) for k in range(0, 1000, 10))
    return result_of(instance, Plan(routes))


@pytest.fixture(scope="session")
def day(result_of):
    """Format 2: two depots, a reload, breaks, an open end, a limit, a closed period, a skip."""
    instance = load(DAY / "instance.json")
    return result_of(instance, load_plan(DAY / "plan.json", instance))


@pytest.fixture(scope="session")
def cargo(result_of):
    """Two zones, three products, returns, a collection, transfers, uncertain demand and `info`."""
    instance = load(CARGO / "instance.json")
    return result_of(instance, load_plan(CARGO / "plan.json", instance))


@pytest.fixture(scope="session")
def idle(day, result_of):
    """Every store is skipped."""
    stores = tuple(replace(store, skip_cost=2) for store in day.instance.stores)
    return result_of(replace(day.instance, stores=stores), Plan())


@pytest.fixture(scope="session")
def short(day, result_of):
    """Beside the skipped store, the last route's are left out for want of a vehicle."""
    *kept, lost = day.plan.routes
    instance = day.instance.subset(set(day.instance.node_of) - set(lost.stops))
    served = result_of(instance, Plan(tuple(kept)))
    unserved = (*served.unserved, *(Unserved(name, "no room") for name in lost.stops))
    return replace(served, instance=day.instance, unserved=unserved)


class Blocks:
    """Roads on which every leg goes north or south first. Those to the depot are not known."""

    source, credit = "/secret/town.osm.pbf", "\N{COPYRIGHT SIGN} OpenStreetMap contributors"

    def for_type(self, vehicle):
        return self

    def lines(self, legs):
        return [None if b == (48, 2) else np.array([a, (b[0], a[1]), b]) for a, b in legs]

    def streets(self):
        return {"main": [np.array([(48.0, 2.0), (48.12, 2.0)])], "minor": []}


@pytest.fixture(scope="session")
def town(awkward):
    """On roads, with plates, notes that look like markup or formulas, and a warning."""
    info = {"Address": "Kade 1\n<i>back door</i>", "Phone": "0241 007", "Note": "=A1 http://x.test"}
    stores = tuple(replace(store, info=info) for store in awkward.instance.stores)
    fleet = tuple(VehicleType(plate, 9, 40, 777.77, count=1) for plate in ("AB-101", "AB-102"))
    instance = replace(awkward.instance, stores=stores, vehicle_types=fleet, roads=Blocks())
    instance = replace(instance, warnings=("the column <Slot> was not read",))
    plan = Plan(
        (Route("AB-101", AWKWARD_IDS[:4], number=2), Route("AB-102", AWKWARD_IDS[4:], number=14))
    )
    return replace(awkward, instance=instance, plan=plan, pricing=price(instance, plan))


@pytest.fixture(scope="session")
def replanned(town):
    changes = (
        RouteChange(2, "AB-101", "locked"),
        RouteChange(3, "AB-103", "dropped", left=(Move("007", 14),)),
        RouteChange(14, "AB-102", "changed", joined=(Move("007", 3),)),
    )
    restricted = Restricted((2,), 0, town.cost, town.cost)
    return replace(town, changes=changes, restricted=restricted)


@pytest.fixture(scope="session")
def broken(town):
    """As edited by hand: a store is on no route, and the goods spoil altogether."""
    instance = replace(town.instance, product=Product(10, 5))
    plan = Plan((town.plan.routes[0], replace(town.plan.routes[1], stops=("007",))))
    pricing = price(instance, plan)
    return Result(instance, "given", "feasible", plan, pricing, None, 0.0)


@pytest.fixture(scope="session")
def late():
    """A store without a `due` is served after its `latest`, and one is missed."""
    stores = [Store("tardy", 1, latest=1, x=15, y=0), Store("forgotten", 1, x=0, y=9)]
    instance = Instance(stores, [VehicleType("van", 9, 10)], Depot(x=0, y=0))
    plan = Plan((Route("van", ("tardy",)),))
    return Result(instance, "given", "feasible", plan, price(instance, plan), None, 0.0)


@pytest.fixture(scope="session")
def under_way():
    """At 9:30, Birch has failed, Elm is at risk, and route 2 has broken down."""
    folder = DAY.with_name("underway")
    return Result.load(folder / "result.json", load(folder / "day.json"))


@pytest.fixture(scope="session")
def wholesale(result_of):
    """Routes of 15 and 25 stops, in two trips each, with addresses, phones, notes and products."""
    order = {"Milk": 20, "Yoghurt": 10, "Salad": 5}
    info = {"Postcode": "52064", "City": "Aachen", "Phone": "0241 5510000"}
    info |= {"Notes": "Ramp at rear, ring twice"}
    stores = [
        Store(f"Bäckerei {k}", order, 6, latest=12, x=2, y=k / 9, info={"Street": street, **info})
        for k in range(40)
        for street in [f"Lütticher Straße {k}"]
    ]
    fleet = [
        VehicleType(f"AC-{k}", 900, 40, count=1, max_trips=2, info={"Driver": "Jürgen"})
        for k in (1, 2)
    ]
    products = [Product(1, name=name) for name in order]
    instance = Instance(stores, fleet, Depot(opens=6, x=0, y=0), products=products, load_unit="kg")
    ids = [store.id for store in stores]
    first, second = (*ids[:8], "depot", *ids[8:15]), (*ids[15:30], "depot", *ids[30:])
    return result_of(instance, Plan((Route("AC-1", first), Route("AC-2", second))))


@pytest.fixture(scope="session")
def handout():
    return Handout(date(2027, 1, 4), "version 3", {1: "http://localhost:8000/drive/secret"})
