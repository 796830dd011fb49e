"""What was understood of a day, said back in a planner's words before it is planned.

The size of the day and its hours have sentences of their own. Every other field that is in use is
found by its declaration, so that a new one cannot be in force unseen.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from instances import fields
from instances.checking.notation import clock_text
from instances.fields import Field
from instances.judging.diagnosis import find_obstacles
from instances.problem.legs import has_own_profiles
from instances.problem.model import Instance
from instances.variants.reducing import reduced
from instances.variants.relaxing import relaxation_of

_MOST_NAMED = 5
_OF_MONEY = ("cost", "penalty", "price", "value")
_IN_SENTENCES = {
    *("demand", "ready", "latest", "service", "opens", "closes", "capacity", "count", "max_trips"),
    *("speed", "departure_step", "detour_factor", "name", "info"),
}
_LEAD_INS = {
    "needs": "vehicles must be or have:",
    "features": "vehicles that are or have:",
    "hire_cost": "using a vehicle",
    "cost_per_km": "each km",
    "cost_per_hour": "each hour driven",
    "duty_cost": "wage per hour",
    "overtime_cost": "extra for an hour of overtime",
    "unit_value": "value of a unit",
    "break_hours": "a break of",
    "max_driving": "driving without a break at most",
    "shift_start": "shifts from",
    "shift_end": "shifts until",
    "decay_rate": "quality lost per hour",
    "min_quality": "quality at least",
    "profile": "legs by",
}
"""Words that lead up to a field's values in a sentence, where its name would not."""


class Line(NamedTuple):
    label: str
    text: str


def say_back(instance: Instance, label: Callable[[str], str] = str) -> list[Line]:
    """The day in a few lines, with every setting and rule in force. `label` words a field."""
    words = _Wording(instance, label)
    in_force = list(words.in_force())

    def among(*parts: str, of_money: bool = False) -> list[str]:
        return [
            text
            for part, name, text in in_force
            if (not parts or part in parts) and any(w in name for w in _OF_MONEY) == of_money
        ]

    lines = {
        "Orders": [", ".join(words.orders())],
        "Depots" if instance.depots else "Depot": list(words.depots()),
        "Fleet": list(words.fleet()),
        "Travel": list(words.travel()),
        "Goods": [*words.goods(), *among("product", "products")],
        "Costs": among(of_money=True),
        "Rules in force": among("stores", "vehicle_types", "depot", "depots"),
        "Settings": among("settings"),
    }
    return [Line(name, "; ".join(texts)) for name, texts in lines.items() if texts]


def what_stops(instance: Instance) -> list[str]:
    """The proofs, found without a search, that the day has no plan that serves every order."""
    own = relaxation_of(instance)
    return [each.reason for each in find_obstacles(own) or find_obstacles(reduced(own))]


class _Wording:
    def __init__(self, instance: Instance, label: Callable[[str], str]) -> None:
        self._instance, self._label = instance, label
        self._fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.count != 0]

    def orders(self) -> Iterator[str]:
        instance, stores = self._instance, self._instance.stores
        yield _count(len(stores), "stop")
        load = self._load(math.fsum(store.total_demand for store in stores))
        yield load if instance.load_unit else f"{load} to deliver"
        timed = [store for store in stores if store.ready or store.latest < math.inf]
        if timed:
            hours = self._hours(min(s.ready for s in timed), max(s.latest for s in timed))
            hours = hours or "that are open at one end"
            yield f"windows {hours}{_share(len(timed), len(stores), 'stop')}"
        else:
            yield "no windows"
        if services := [store.service for store in stores if store.service]:
            taken = _span(services, _duration)
            yield f"{taken} to unload{_share(len(services), len(stores), 'stop')}"
        else:
            yield "no time to unload"

    def depots(self) -> Iterator[str]:
        depots = self._instance.all_depots
        for depot in depots[:_MOST_NAMED]:
            hours = self._hours(depot.opens, depot.closes)
            facts = [depot.id] if depots[1:] or depot.id != "depot" else []
            facts += [f"at {depot.lat:.4f}, {depot.lon:.4f}"] if depot.lat is not None else []
            if hours or depots[1:] or depot.lat is not None:
                yield ", ".join([*facts, f"open {hours}" if hours else "always open"])
        if depots[_MOST_NAMED:]:
            yield f"and {len(depots) - _MOST_NAMED} more"

    def fleet(self) -> Iterator[str]:
        fleet, step = self._fleet, self._instance.departure_step
        if not fleet:
            yield "no vehicle is available"
            return
        trips = [vehicle.max_trips for vehicle in fleet]
        rounds = "one trip" if max(trips) == 1 else f"up to {max(trips)} trips"
        if min(trips) < max(trips):
            rounds += f" (some only {min(trips)})"
        counts = [vehicle.count for vehicle in fleet if vehicle.count is not None]
        if len(counts) < len(fleet):
            sizes = _span([vehicle.capacity for vehicle in fleet], self._load)
            yield f"any number of vehicles that hold {sizes} and make {rounds} each"
        else:
            room = self._load(math.fsum(n * v.capacity for n, v in zip(counts, fleet, strict=True)))
            if sum(counts) == 1:
                yield f"1 vehicle that holds {room} and makes {rounds}"
            else:
                yield f"{sum(counts):,} vehicles that hold {room} and make {rounds} each"
        if step is None:
            yield "each leaves as early as it can"
        else:
            yield "each leaves when it suits" + (f", in steps of {_duration(step)}" if step else "")

    def travel(self) -> Iterator[str]:
        instance = self._instance
        if instance.roads:
            way = "along the roads"
        elif instance.matrices.keys() & {"distances", "durations"}:
            way = f"by the given {' and '.join(sorted(instance.matrices.keys() - {'leg_zones'}))}"
        elif instance.depot.x is None:
            way = f"as the crow flies, times {instance.detour_factor:g} for detours"
        else:
            way = "in straight lines"
        speeds = [vehicle.speed for vehicle in self._fleet if instance.durations is None]
        yield f"{way}, at {_span(speeds, _number)} km/h" if speeds else way
        if not has_own_profiles(instance) and (names := [v.name for v in self._fleet if v.profile]):
            yield f"other roads for {_names(names)}"
        if instance.traffic:
            yield f"traffic in {_names(zone.name for zone in instance.traffic)}"

    def goods(self) -> Iterator[str]:
        products = self._instance.all_products
        if names := _names(product.name for product in products if product.name):
            yield names
        if lives := [each.shelf_life for each in products if each.shelf_life < math.inf]:
            share = _share(len(lives), len(products), "product")
            yield f"to be delivered within {_span(lives, _duration)}{share}"

    def in_force(self) -> Iterator[tuple[str, str, str]]:
        """The part, the name and the words of each field in use that has no sentence."""
        instance = self._instance
        records: dict[str, Sequence[Any]] = {
            "vehicle_types": self._fleet,
            "stores": instance.stores,
            "products": instance.all_products,
            "depots": instance.all_depots,
        }
        tables = [(k, fields.PARTS[k].fields, fields.PARTS[k].noun) for k in records]
        for part, specs, noun in [*tables, ("settings", fields.SETTINGS, "")]:
            owners = records.get(part, [instance])
            if part == "vehicle_types" and all(vehicle.count == 1 for vehicle in owners):
                noun = "vehicle"
            for name, spec in specs.items():
                if name in _IN_SENTENCES or not spec.settable:
                    continue
                if name == "profile" and not has_own_profiles(instance):  # `travel` says it
                    continue
                if values := [v for each in owners if (v := getattr(each, name)) != spec.blank]:
                    words = " ".join((_LEAD_INS.get(name) or self._label(name)).split("_"))
                    said = self._values(spec, values) + _share(len(values), len(owners), noun)
                    if name in ("needs", "features"):
                        counts = Counter(word for each in values for word in each)
                        said = _names(k + _share(n, len(owners), noun) for k, n in counts.items())
                    yield part, name, f"{words[0].lower()}{words[1:]} {said}".strip()

    def _values(self, spec: Field, values: list[Any]) -> str:
        if spec.kind == "text":  # a URL may hold a password
            return _names("as given" if "://" in text else text for text in values)
        if spec.kind in ("names", "amounts"):
            return _names(name for names in values for name in names)
        if spec.kind == "periods":
            pairs = (pair for periods in values for pair in periods)
            return _names("-".join(map(self._time, pair)) for pair in pairs)
        if spec.is_list:
            return "as given"
        numbers = [math.fsum(v.values()) if isinstance(v, Mapping) else v for v in values]
        if spec.in_hours:
            return _span(numbers, self._time if spec.kind == "time" else _duration)
        if spec.share:
            return _span(numbers, lambda share: f"{_number(100 * share)}%")
        return _span(numbers, self._load if spec.by_product else lambda n: _number(n, spec.unit))

    def _hours(self, start: float, end: float) -> str:
        if end == math.inf:
            return f"from {self._time(start)}" if start else ""
        return f"from {self._time(start)} to {self._time(end)}"

    def _time(self, hours: float) -> str:
        return clock_text(hours).zfill(5) if self._instance.clock_times else _number(hours, "h")

    def _load(self, amount: float) -> str:
        unit = self._instance.load_unit
        if unit == "kg" and amount >= 1000:
            return _number(round(amount / 1000, 2 if amount < 10_000 else 1), "t")
        return _number(amount, unit)


def _number(value: float, unit: str = "") -> str:
    text = f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"
    return f"{text} {unit}".strip()


def _duration(hours: float) -> str:
    if hours >= 48:
        return _number(round(hours / 24, 1), "days")
    return _number(hours, "h") if hours >= 1 else _number(round(hours * 60, 1), "min")


def _span(values: Sequence[float], show: Callable[[float], str]) -> str:
    """The least and the greatest, with their unit once, as in `5 to 25 min`."""
    least, most = show(min(values)), show(max(values))
    if least == most:
        return most
    number, _, unit = least.partition(" ")
    return f"{number if unit == most.partition(' ')[2] else least} to {most}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _share(some: int, every: int, noun: str) -> str:
    return "" if some == every else f" ({some:,} of {_count(every, noun.replace('store', 'stop'))})"


def _names(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _MOST_NAMED:,} more" if distinct[_MOST_NAMED:] else ""
    return ", ".join(distinct[:_MOST_NAMED]) + more
