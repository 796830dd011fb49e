"""Warnings about input that is allowed but looks like a slip, most often of units."""

import math
from collections.abc import Iterator
from functools import partial
from statistics import median

from instances.errors import listed
from instances.messages import Option, hours_value, say
from instances.problem.model import Instance, remarked
from instances.variants.idle_rules import idle_rules, odd_lengths
from instances.variants.travel import odd_travel

_TWO_DAYS = 48
_IDLE_HOURS = 2
_TOP_FACTOR = 3


def with_warnings(instance: Instance, replacing: Instance | None = None) -> Instance:
    """The instance with its warnings, less those that only the one it replaces deserved."""
    outdated = set(_find_warnings(replacing)) if replacing else set()
    kept = [warning for warning in instance.warnings if warning not in outdated]
    warnings = tuple(dict.fromkeys([*kept, *_find_warnings(instance)]))
    return instance if warnings == instance.warnings else remarked(instance, warnings=warnings)


def _find_warnings(instance: Instance) -> Iterator[str]:
    yield from idle_rules(instance)
    # Benchmarks count time in units of distance, where no size is odd.
    if not instance.stores or all(vehicle.speed == 1 for vehicle in instance.vehicle_types):
        return
    for check in (_times, _early_opening, odd_travel, _loads, _decay, odd_lengths):
        yield from check(instance)
    for check in (_traffic, partial(_loads, what="pickup"), _spread) if instance.extensions else ():
        yield from check(instance)


def _times(instance: Instance) -> Iterator[str]:
    stores = instance.stores
    remedy = say("times are in hours, unless a table has {}", Option("--time-unit min or s"))
    ends = [end for store in stores for end in (store.due, store.latest) if end < math.inf]
    last = max([*ends, *(store.ready for store in stores)])
    reach = {
        "windows": last,
        "closed periods": max((end for store in stores for _, end in store.closed), default=0),
        "release times": max(store.released or 0 for store in stores),
        "times of traffic": max(_changes_of_speed(instance), default=0),
    }
    if what := next((what for what in reach if reach[what] > _TWO_DAYS), None):
        slip = "is over two days" if instance.clock_times else "looks like minutes or seconds"
        yield say("{} reach {:g} h, which {}; {}", what, reach[what], slip, remedy)
    elif ends and last < 1:
        yield say(
            "every window ends by {:.3g} h, which looks like a share of a day; {}", last, remedy
        )
    if (service := median(store.service for store in stores)) >= 3:
        yield say("a typical service takes {:g} h, which looks like minutes; {}", service, remedy)


def _early_opening(instance: Instance) -> Iterator[str]:
    first = min(store.ready for store in instance.stores)
    if not _age_from_opening(instance):
        return
    for depot in map(instance.depot_at, _homes(instance)):
        name = f"depot '{depot.id}'" if instance.depots else "the depot"
        if first - depot.opens >= _IDLE_HOURS:
            yield say(
                "{} opens at {}, {:.3g} h before any store is ready, and goods age from then; if"
                " vehicles are loaded later, set {`opens`}",
                name,
                hours_value(depot.opens),
                first - depot.opens,
            )


def _age_from_opening(instance: Instance) -> bool:
    may_leave_later = instance.departure_step is not None or "shift_start" in instance.rules
    return any(
        product.decays and (product.ages_from == "release" or not may_leave_later)
        for store in instance.stores
        if store.released is None
        for product, _ in instance.deliveries(store)
    )


def _homes(instance: Instance) -> list[int]:
    return sorted({instance.home_of(vehicle) for vehicle in instance.vehicle_types})


def _loads(instance: Instance, what: str = "demand") -> Iterator[str]:
    amounts = [amount for s in instance.stores if (amount := getattr(s, f"total_{what}")) > 0]
    capacities = [vehicle.capacity for vehicle in instance.vehicle_types]
    if amounts and not min(capacities) / 2000 <= median(amounts) <= max(capacities):
        yield (
            f"a typical {what} is {median(amounts):g} and the largest capacity is"
            f" {max(capacities):g}; check that both are in the same unit"
        )


def _decay(instance: Instance) -> Iterator[str]:
    product = max(instance.all_products, key=lambda product: product.decay_rate)
    if (rate := product.decay_rate) >= 0.5:
        of = f" of '{product.name}'" if product.name else ""
        remedy = f"write {rate / 100:g} for {rate:g}%"
        yield say("{decay_rate} {:g}{} is a share for each hour; {}", rate, of, remedy)


def _changes_of_speed(instance: Instance) -> list[float]:
    return [time for zone in instance.traffic for time, _ in zone.speeds]


def _traffic(instance: Instance) -> Iterator[str]:
    if (top := instance.top_factor) > _TOP_FACTOR:
        yield f"a factor of traffic is {top:g}; it multiplies the speed, so write 0.6 for 60% of it"
    last = max(_changes_of_speed(instance), default=0)
    if 0 < last < 1 <= min(depot.opens for depot in instance.all_depots):
        yield f"traffic last changes at {last:.3g} h, which looks like a share of a day; write 7:30"


def _spread(instance: Instance) -> Iterator[str]:
    if wide := [store for store in instance.stores if store.demand_sd > store.total_demand]:
        yield say(
            "{demand_sd} is above the demand at store {}; it is a standard deviation in the unit"
            " of demand, not a variance or a percentage",
            listed([store.id for store in wide]),
        )
