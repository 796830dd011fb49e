"""The small instance that `hvrp template` writes for users to fill in."""

from instances.fields.records import Depot, Product, Store, VehicleType
from instances.problem.model import Instance

# id, crates, ready, due, latest, minutes of service, latitude, longitude
_ORDERS = [
    ("Market hall", 38, 6, 7, 9, 15, 52.0919, 5.1196),
    ("Station kiosk", 9, 5.5, 6.5, 8, 6, 52.1535, 5.3740),
    ("Hospital kitchen", 54, 6, 7.5, 9, 21, 52.2185, 5.1806),
    ("Village shop", 14, 7, 8.5, 10.5, 9, 51.9745, 5.3410),
    ("School canteen", 27, 7.5, 9, 10, 12, 52.0860, 4.8835),
    ("Cheese counter", 21, 7, 8, 11, 9, 52.0116, 4.7105),
    ("Hotel", 32, 6, 7, 9.5, 15, 52.0880, 5.2430),
    ("Farm shop", 12, 8, 9.5, 11, 6, 51.9560, 5.2250),
]


def example() -> Instance:
    """A dairy's morning round, which uses every usual column."""
    return Instance(
        name="dairy",
        stores=tuple(
            Store(name, crates, ready, due, latest, minutes / 60, lat=lat, lon=lon)
            for name, crates, ready, due, latest, minutes, lat, lon in _ORDERS
        ),
        vehicle_types=(
            VehicleType("van", 60, 55, hire_cost=60, cost_per_hour=10, cost_per_km=0.25, count=3),
            VehicleType(
                "truck", 140, 45, hire_cost=130, cost_per_hour=16, cost_per_km=0.5, count=1
            ),
        ),
        depot=Depot(opens=5, closes=13, lat=52.0280, lon=5.0850),
        product=Product(unit_value=18, decay_rate=0.02, min_quality=0.85),
        late_penalty=1.5,
        driver_cost=110,
        clock_times=True,
    )
