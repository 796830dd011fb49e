"""The time grid beside a list of every valid day. No labelling or pool is there to hide a fault."""

import math
import random
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.effort_limits import DayResolution, Limits
from hvrp_exact.routes.lp.master_rows import AT_LEAST, AT_MOST, DayRow, Duals, coefficients
from hvrp_exact.routes.pricers.ladder import Rung
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.time_grid.day_classes import discretise_days
from hvrp_exact.routes.time_grid.day_rows import average_rows
from hvrp_exact.routes.time_grid.time_grid_pricer import TimeGridWorkspace
from instances import Depot, Instance, Plan, Product, Route, Store, VehicleType, Zone, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_tours
from tests.day_oracle import all_days
from tests.marks import beyond_ci, thorough
from tests.oracle import with_cold_chain
from tests.proving import COLD, unhurried_day

COARSE, FINE = DayResolution(16, 20, 1, 1), DayResolution(64, 400, 2, 40)
MIDDLE = DayResolution(32, 90, 2, 3)
NOISE = 1e-6
COLD_SEEDS = COLD, COLD + 60
MUST_SERVE = 5000.0  # a store's price that outweighs all costs


@dataclass
class Case:
    instance: Instance
    space: RichRouteSpace
    days: RouteSet  # the cheapest timetable of each order of stores, with a break and without

    def pricer(self, resolution, allowed=None, grids=None):
        space = self.space
        grids = grids or self.grids(resolution)
        allowed = space.open_legs if allowed is None else allowed
        workspace = TimeGridWorkspace(space.skips)
        # An entry that is read before it is filled then bars a day.
        workspace.filler._buffer = np.full(
            2 * max(grid.cells for grid in grids) + 20_000, NEVER, np.int32
        )
        return workspace.pricer(Rung(grids), allowed, space.memory)

    def grids(self, resolution):
        return [discretise_days(w, resolution) for w in self.space.vehicle_networks]

    def alone_on_its_legs(self, day, grids):
        """The grid's cost of one day, with overtime, under prices that leave it no other path."""
        days, nodes = self.days[np.array([day])], len(self.instance.stores) + 1
        kind = days.kinds[0]
        allowed = np.zeros_like(self.space.open_legs)
        allowed[kind][days.legs()] = True
        only, nothing = np.eye(len(allowed))[kind], np.zeros(nodes)
        other_phase = DayRow(
            only, nothing, nothing, AT_MOST, 0, per_day=1, rests=not days.rests()[0]
        )
        unused = 1 - np.eye(nodes, nodes + 1)
        for trip in days.trips()[0].nodes:
            path = np.append(0, trip[trip > 0])
            is_last = days.nodes[days.nodes > 0][-1] == path[-1]
            unused[path, np.append(path[1:], 0 if is_last else nodes)] = 0
        other_legs = DayRow(only, nothing, nothing, AT_MOST, 0, lengths=unused)
        rows = (other_legs,) if self.space.by_trips else (other_legs, other_phase)
        prices = np.array([-1e3 * MUST_SERVE, 0.0])[: len(rows)]
        duals = Duals(np.full(nodes - 1, MUST_SERVE), rows, prices)
        soft = [row for row in self.space.grid_rows() if row.excess_cost < math.inf]
        soft = [row for row in soft if coefficients([row], days)[0, 0] > 0]
        too_high = [-2 * row.excess_cost for row in soft]
        asked = Duals(duals.stores, (*duals.rows, *soft), np.append(prices, too_high))
        found = self.pricer(None, allowed, grids).price(asked, True, Deadline())
        return found.least[kind, days.nodes[0, 0]] + earned(days, duals)[0]


def earned(days, duals):
    visits = np.append(0.0, duals.stores)[days.nodes].sum(axis=1)
    return visits + coefficients(duals.rows, days) @ duals.prices


def case_of(instance, limits=None):
    cheapest = {}
    for vehicle in instance.vehicle_types:
        for cost, route in all_days(instance, vehicle) if vehicle.count != 0 else ():
            key = vehicle.name, route.stops, route.break_after is None
            cheapest[key] = min(
                cheapest.get(key, (math.inf,)), (cost, route), key=lambda day: day[0]
            )
    tours = [to_tours(instance, Plan((route,)))[0] for _, route in cheapest.values()]
    days = replace(RouteSet.of_days(tours), costs=np.array([c for c, _ in cheapest.values()]))
    space = RichRouteSpace(to_arrays(instance), 0.0, limits or Limits(), Deadline())
    return Case(instance, space, days)


@cache
def cases(first, last):
    seeds = range(first, last)
    found = [case_of(unhurried_day(seed, 0 if seed % 7 == 0 else None, 4)) for seed in seeds]
    found = [case for case in found if len(case.days) and all(case.grids(COARSE))]
    assert len(found) > len(seeds) / 2
    return found


def random_duals(case, rng):
    arrays = case.space.network.arrays
    nodes, kinds = len(arrays.nodes), len(arrays.kinds)
    rows = [row for row in case.space.grid_rows() if rng.random() < 0.5]
    inside = np.array([node > 0 and rng.random() < 0.5 for node in range(nodes)])
    rows.append(DayRow(np.arange(1.0, kinds + 1), ~inside, inside, AT_LEAST, 1))
    prices = [row.sense * min(rng.uniform(0, 80), row.excess_cost) for row in rows]
    stores = [rng.uniform(-50, 240) for _ in range(1, nodes)]
    return Duals(np.array(stores), tuple(rows), np.array(prices))


@pytest.mark.parametrize(
    ("resolution", "seeds"),
    [
        (COARSE, (0, 40)),
        (MIDDLE, (0, 40)),
        (MIDDLE, COLD_SEEDS),
        thorough(MIDDLE, (40, 240)),
        thorough(FINE, (40, 240)),
    ],
)
@pytest.mark.ci_every(2)
def test_no_day_is_below_what_a_full_round_proves(resolution, seeds):
    for seed, case in enumerate(cases(*seeds)):
        duals = random_duals(case, random.Random(seed))
        least = case.pricer(resolution).price(duals, True, Deadline()).least
        # The price of overtime's row stands for a cost that these days have paid already.
        is_hard = [row.excess_cost == math.inf for row in duals.rows]
        reduced = case.days.costs - earned(case.days, replace(duals, prices=duals.prices * is_hard))
        assert (least[case.days.kinds, case.days.nodes[:, 0]] <= reduced + NOISE).all(), seed


def overpriced(case, grids, count):
    """By what share the grid prices some of the days too high; below 0 if it does not."""
    days = random.Random(case.instance.name).sample(
        range(len(case.days)), min(count, len(case.days))
    )
    costs = np.array([case.alone_on_its_legs(day, grids) for day in days])
    return (costs - case.days.costs[days] - NOISE) / np.maximum(case.days.costs[days], 1.0)


@pytest.mark.parametrize(
    ("resolution", "seeds"),
    [
        (MIDDLE, (0, 40)),
        (MIDDLE, COLD_SEEDS),
        thorough(COARSE, (40, 240)),
        thorough(FINE, (40, 240)),
    ],
)
@pytest.mark.ci_every(2)
def test_each_day_costs_no_more_on_the_grid_and_most_cost_nearly_as_much(resolution, seeds):
    shares = []
    for case in cases(*seeds):
        shares += list(overpriced(case, case.grids(resolution), 6))
        assert max(shares) <= 0, case.instance.name
    assert np.median(shares) > -0.02


def town_day(rng):
    """Short legs, long stops and a high wage, often at round times. Also an order of its stores."""

    def some(low, high):
        return round(rng.uniform(low, high) * 8) / 8 if is_round else rng.uniform(low, high)

    is_round, stores, stops = rng.random() < 0.4, [], []
    for k in range(rng.randint(2, 5)):
        shuts = some(5, 6 + k)
        waits = [{"ready": shuts}, {"closed": [(shuts - 1, shuts + some(0.2, 1))]}, {}, {}]
        place = {"x": some(-4, 4), "y": 0 if is_round else some(-4, 4), "service": some(0.3, 0.6)}
        reloads = k > 0 and rng.random() < 0.3
        released = shuts if rng.random() < (0.7 if reloads else 0.1) else None
        amount = rng.choice([2, some(1, 5)])
        stores.append(Store(f"s{k}", amount, released=released, **place, **rng.choice(waits)))
        stops += ["dc"] * reloads + [f"s{k}"]
    rests = rng.random() < 0.4
    pause = {"break_hours": some(0.07, 0.7), "break_from": some(0, 2), "break_by": 20}
    van = VehicleType(
        *("van", 99, 16),
        duty_cost=rng.choice([0, 300, 300]),
        cost_per_hour=rng.choice([0, 300]),
        max_trips=1 + stops.count("dc"),
        reload_time=some(0, 0.4),
        end=rng.choice([None, None, "anywhere"]),
        **(pause if rests else {}),
    )
    speeds = [(5 + k / 2 + some(0, 0.3), rng.choice([0.3, 0.6, 1])) for k in range(8)]
    ages_from = rng.choice(["departure", "departure", "release"])
    instance = Instance(
        *(stores, [van], Depot("dc", 5, x=0, y=0)),
        product=Product(unit_value=rng.choice([0, 4e4]), decay_rate=0.001, ages_from=ages_from),
        departure_step=rng.choice([None, None, 0, 0.25]),
        traffic=[Zone("town", speeds)] if rng.random() < 0.25 else (),
    )
    # A break after the end of the day would be no part of it.
    break_after = rng.randrange(len(stops) - (van.end == "anywhere")) if rests else None
    return instance, Route("van", tuple(stops), (), break_after)


def tight_case(seed, draw=town_day):
    """One day in town, with limits that it only just keeps. None if it breaks a rule."""
    rng = random.Random(f"town-{seed}")
    instance, route = draw(rng)
    if seed >= COLD:
        product = replace(instance.product, unit_value=300, decay_rate=0.1, decay_order=1)
        fields = ("fuel", "door", "share", "overtime") if seed % 4 else ("share", "curve")
        instance = with_cold_chain(replace(instance, product=product), seed, fields)
    driven = price(instance, Plan((route,))).routes[0]
    departs, van = tuple(trip.departs for trip in driven.trips), instance.vehicle_types[0]
    limits = {"max_hours": driven.back - departs[0], "shift_end": driven.back}
    if driven.pause:
        limits["break_by"] = max(driven.pause.start - departs[0], van.break_from)
    limits = {name: limit for name, limit in limits.items() if rng.random() < 0.5}
    van = replace(van, capacity=max(trip.load for trip in driven.trips), **limits)
    served = (stop for stop in route.stops if stop != "dc")
    starts = dict(zip(served, (stop.start for stop in driven.stops), strict=True))
    stores = [
        replace(store, latest=starts[store.id]) if rng.random() < 0.6 else store
        for store in instance.stores
    ]
    instance = replace(instance, stores=stores, vehicle_types=[van])
    plan = Plan((replace(route, departs=departs),))
    if not (priced := price(instance, plan)).feasible:
        return None
    days = replace(RouteSet.of_days(to_tours(instance, plan)), costs=np.array([priced.cost]))
    return Case(instance, RichRouteSpace(to_arrays(instance), 0.0, Limits(), Deadline()), days)


@pytest.mark.parametrize(
    "seeds",
    [range(110), range(COLD, COLD + 80), thorough(range(110, 250)), beyond_ci(range(250, 700))],
)
def test_a_day_that_only_just_keeps_its_limits_costs_no_more_on_the_grid(seeds):
    shares = []
    for seed, case in zip(seeds, map(tight_case, seeds), strict=True):
        for resolution in (COARSE, MIDDLE) if case else ():
            if all(grids := case.grids(resolution)):
                shares += list(overpriced(case, grids, 1))
                assert shares[-1] <= 0, seed
    assert len(shares) > len(seeds)
    assert np.median(shares) > (-0.1 if COLD in seeds else -0.05)  # those goods spoil far faster


def test_fuel_for_an_order_that_fills_no_whole_levels_is_paid_in_full():
    stores = [
        Store(name, amount, x=x, y=0, latest=9, service=0.2, pickup=0.3)
        for name, amount, x in (("a", math.e, 10), ("b", math.pi, -20), ("c", 0.777, 5))
    ]
    van = VehicleType("van", 3.2, 40, cost_per_load_km=1, door_cost=5)
    case = case_of(Instance(stores, [van], Depot(x=0, y=0)))
    assert -1e-3 < min(shares := overpriced(case, case.grids(COARSE), 3)) <= max(shares) <= 0


def test_a_partial_round_bounds_nothing():
    case = cases(0, 40)[0]
    pricer, duals = case.pricer(COARSE), random_duals(case, random.Random(0))
    assert pricer.price(duals, False, Deadline()).complete
    partial = pricer.price(duals, False, Deadline())
    assert not partial.complete
    assert (partial.least == -np.inf).all()


@pytest.mark.parametrize("seeds", [(0, 40), thorough((40, 240))])
def test_the_best_day_found_has_the_reduced_cost_that_is_proved(seeds):
    negative = 0
    for seed, case in enumerate(cases(*seeds)):
        duals = random_duals(case, random.Random(seed))
        found = case.pricer(MIDDLE).price(duals, True, Deadline())
        if found.least.min() < 0:
            negative += 1
            reduced = found.routes.costs - earned(found.routes, duals)
            assert reduced.min() == pytest.approx(found.least.min()), seed
    assert negative > 13


@pytest.mark.parametrize("seeds", [(0, 40), COLD_SEEDS, thorough((40, 240))])
def test_every_valid_day_keeps_the_rows_that_hold_limits_on_average(seeds):
    for case in cases(*seeds):
        rows = [row for row in case.space.grid_rows() if row.sense == AT_MOST]
        rows = [row for row in rows if row.excess_cost == math.inf]
        assert (coefficients(rows, case.days) <= 0).all(), case.instance.name


@pytest.mark.parametrize("pause", [0, 0.5])
def test_a_day_at_all_its_limits_leaves_those_rows_no_slack(pause):
    order = {"x": 10, "y": 0, "service": 0.25, "latest": 9, "sizes": {"m3": 1.5}}
    limits = {"max_hours": 1.5 + pause, "max_km": 20, "max_stops": 2, "limits": {"m3": 3}}
    limits |= {"break_hours": pause, "break_by": 1.5} if pause else {}
    stores, van = [Store(name, 2, **order) for name in "abc"], VehicleType("van", 4, 20, **limits)
    case = case_of(Instance(stores, [van], Depot(x=0, y=0)))
    most = coefficients(case.space.grid_rows(), case.days).max(axis=0)
    assert most == pytest.approx([0] * (10 if pause else 5), abs=1e-5)


@pytest.mark.parametrize("unfit", [{"count": 0}, {"capacity": 0.5}, {"shift_start": 20}])
def test_a_type_that_can_serve_no_store_leaves_the_others_their_grid(unfit):
    stores = [Store(name, 1, x=5, y=0, latest=9, service=0.1) for name in "ab"]
    van = VehicleType("van", 9, 40, duty_cost=20)
    case = case_of(Instance(stores, [replace(van, name="idle", **unfit), van], Depot(x=0, y=0)))
    assert all(grids := case.grids(MIDDLE))
    assert -0.02 < overpriced(case, grids, 4).min() <= overpriced(case, grids, 4).max() <= 0


@pytest.mark.parametrize("by_trips", [False, True])
def test_a_day_that_drives_its_most_on_both_sides_of_the_break_leaves_no_slack(by_trips):
    van = VehicleType("van", 9, 20, max_driving=1, break_hours=0.5)
    day = Instance([Store("a", 1, x=20, y=0, latest=9, service=0.2)], [van], Depot(x=0, y=0))
    case = case_of(day)
    rows = list(average_rows(case.space.vehicle_networks[0], np.ones(1), by_trips))
    assert coefficients(rows, case.days).min() == pytest.approx(0, abs=1e-6)
    assert -1e-6 < coefficients(rows, case.days).max() <= 0
