"""The paper's case with one of its four extensions at a time.

The paper gives no data for them, so every number here is an assumption of ours.
"""

from dataclasses import dataclass, replace

from instances import Instance, Product, Store, Zone, load

_TOWN_KM = 55  # seven stores lie within 53 km of the depot, and the other eight from 80 km on


@dataclass(frozen=True)
class ExtendedCase:
    name: str
    assumptions: str
    instance: Instance


def extended_cases() -> list[ExtendedCase]:
    """Congestion, products, pickups and uncertain demand, each added to `original`."""
    original, cases = load("original"), []
    for name, extend in _EXTENSIONS.items():
        assumptions, instance = extend(original)
        cases.append(ExtendedCase(name, assumptions, replace(instance, name=f"original + {name}")))
    return cases


def _congestion(original: Instance) -> tuple[str, Instance]:
    assumptions = (
        f"The depot and the stores within {_TOWN_KM} km of it are in town. From 1 h to 3 h after"
        " the depot opens, vehicles drive at 50% of their speed in town and at 80% outside."
    )
    traffic = Zone("town", ((1, 0.5), (3, 1))), Zone("country", ((1, 0.8), (3, 1)))
    stores = tuple(
        replace(store, zone="town" if _is_in_town(original, store) else "country")
        for store in original.stores
    )
    return assumptions, replace(original, traffic=traffic, stores=stores)


def _products(original: Instance) -> tuple[str, Instance]:
    assumptions = (
        "Salad loses 3.5% of its quality an hour and roots 0.5%, where the paper's product loses"
        " 2%; both have its value and its floor. Salad is 75% of the order of a store with an even"
        " number, and 25% of the others. It travels in a compartment of 60% of the capacity."
    )
    salad = replace(original.product, name="salad", decay_rate=0.035)
    roots = replace(original.product, name="roots", decay_rate=0.005)
    stores = []
    for store in original.stores:
        share = 0.25 if int(store.id) % 2 else 0.75
        demand = {"salad": _part(store, share), "roots": _part(store, 1 - share)}
        stores.append(replace(store, demand=demand))
    fleet = tuple(
        replace(vehicle, limits={"salad": round(0.6 * vehicle.capacity, 6)})
        for vehicle in original.vehicle_types
    )
    return assumptions, replace(
        original,
        product=Product(),
        products=(salad, roots),
        stores=tuple(stores),
        vehicle_types=fleet,
    )


def _pickups(original: Instance) -> tuple[str, Instance]:
    assumptions = (
        f"Each store hands in goods that keep: 125% of its order within {_TOWN_KM} km of the"
        " depot, and 50% further out. Those of store 7 are for store 10, and all others for the"
        " warehouse."
    )
    stores = tuple(
        replace(
            store,
            pickup=_part(store, 1.25 if _is_in_town(original, store) else 0.5),
            pickup_to="10" if store.id == "7" else None,
        )
        for store in original.stores
    )
    return assumptions, replace(original, stores=stores)


def _uncertain_demand(original: Instance) -> tuple[str, Instance]:
    assumptions = (
        "Each demand has a standard deviation of 15% of the order. A route's demand must fit on"
        " 90% of days, and a unit that does not fit costs 1000, twice its value."
    )
    stores = tuple(replace(store, demand_sd=_part(store, 0.15)) for store in original.stores)
    return assumptions, replace(original, stores=stores, service_level=0.9, shortage_cost=1000)


def _is_in_town(original: Instance, store: Store) -> bool:
    return original.km[0, original.node_of[store.id]] <= _TOWN_KM


def _part(store: Store, share: float) -> float:
    return round(share * store.total_demand, 6)


_EXTENSIONS = {
    "congestion": _congestion,
    "products": _products,
    "pickups": _pickups,
    "uncertain demand": _uncertain_demand,
}
