"""The day that `hvrp template` writes: a dairy in Aachen, with made-up shops on real streets."""

from dataclasses import replace
from typing import Any

from instances.fields.records import Depot, Product, Store, VehicleType
from instances.problem.model import Instance

# id, kg, ready, due, latest, minutes of service, latitude, longitude, address
_ORDERS = [
    ("Market café", 90, 6.5, 7.5, 9, 10, 50.7762, 6.0838, "Markt"),
    ("Student bakery", 140, 6, 7, 8, 10, 50.7790, 6.0805, "Pontstraße"),
    ("Cheese counter", 110, 7, 8.5, 10, 10, 50.7735, 6.0765, "Jakobstraße"),
    ("Corner shop", 160, 7, 9, 11, 10, 50.7740, 6.1080, "Adalbertsteinweg"),
    ("Spa hotel", 220, 6, 7, 8.5, 15, 50.7620, 6.0905, "Kapellenstraße"),
    ("School canteen", 180, 7.5, 9, 10, 15, 50.7620, 6.0680, "Lütticher Straße"),
    ("Hospital kitchen", 340, 6, 7.5, 9, 20, 50.7705, 6.0600, "Vaalser Straße"),
    ("Farm shop", 70, 8, 9.5, 11, 5, 50.7870, 6.0730, "Roermonder Straße"),
    ("Works canteen", 200, 6.5, 8, 10, 15, 50.7850, 6.1080, "Jülicher Straße"),
    ("Ice cream parlour", 130, 8, 10, 11, 10, 50.7690, 6.1050, "Oppenhoffallee"),
    ("Theatre bistro", 50, 8, 9.5, 11, 5, 50.7710, 6.0910, "Theaterstraße"),
    ("Supermarket", 310, 6, 8, 10, 20, 50.7650, 6.1300, "Trierer Straße"),
]
_KG_A_CRATE = 10
_STORE_RULES: dict[str, dict[str, Any]] = {
    "Market café": {"allowed_types": ("van",)},
    "Cheese counter": {"allowed_types": ("van",)},
    "Corner shop": {"closed": ((8, 8.5),)},
    "Hospital kitchen": {"pickup": 40},
    "Farm shop": {"skip_cost": 60},
    "Ice cream parlour": {"released": 7.5},
    "Supermarket": {"pickup": 60},
}
_DUTY: dict[str, Any] = {"shift_start": 5.5, "shift_end": 12, "max_hours": 6, "duty_cost": 18}
_DUTY |= {"break_hours": 0.5, "break_from": 2, "break_by": 4}
_FLEET_RULES: dict[str, dict[str, Any]] = {
    "van": {"limits": {"crates": 55}, "max_trips": 2, "reload_time": 0.25, "max_stops": 8},
    "truck": {"limits": {"crates": 130}, "max_km": 80, "decay_factor": 0.25},
}


def example(rules: bool = False) -> Instance:
    """With every usual column, and if asked with the optional `rules` of a real day."""
    day = Instance(
        name="dairy",
        stores=tuple(
            Store(name, kg, ready, due, latest, minutes / 60, lat=lat, lon=lon, info=_at(street))
            for name, kg, ready, due, latest, minutes, lat, lon, street in _ORDERS
        ),
        vehicle_types=(
            VehicleType("van", 600, 25, hire_cost=40, cost_per_hour=10, cost_per_km=0.25, count=3),
            VehicleType(
                "truck", 1200, 20, hire_cost=90, cost_per_hour=16, cost_per_km=0.5, count=1
            ),
        ),
        depot=Depot(opens=5.5, closes=13, lat=50.7920, lon=6.0970, info=_at("Krefelder Straße")),
        product=Product(unit_value=1.8, decay_rate=0.02, min_quality=0.85),
        late_penalty=0.15,
        driver_cost=80,
        clock_times=True,
    )
    return _with_rules(day) if rules else day


def _at(street: str) -> dict[str, str]:
    return {"address": f"{street}, Aachen"}


def _with_rules(day: Instance) -> Instance:
    stores = (
        replace(s, sizes={"crates": s.total_demand / _KG_A_CRATE}, **_STORE_RULES.get(s.id, {}))
        for s in day.stores
    )
    fleet = (replace(v, **_DUTY, **_FLEET_RULES[v.name]) for v in day.vehicle_types)
    return replace(
        day,
        name="dairy with rules",
        stores=tuple(stores),
        vehicle_types=tuple(fleet),
        driver_cost=20,
        departure_step=0.25,
    )
