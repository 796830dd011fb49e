"""Problems and plans: the data model, exact pricing, file formats and the paper's cases."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from instances.errors import InputError
from instances.fields.records import Depot, Product, Profile, Store, VehicleType, Zone
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route

if TYPE_CHECKING:
    from instances.cases.generator import generate
    from instances.formats.plans import load_plan
    from instances.formats.saving import save
    from instances.judging.pricing import Pricing, price
    from instances.loading import load

_HOMES = {
    "generate": "instances.cases.generator",
    "load": "instances.loading",
    "load_plan": "instances.formats.plans",
    "price": "instances.judging.pricing",
    "Pricing": "instances.judging.pricing",
    "save": "instances.formats.saving",
}

__all__ = [
    "Depot",
    "InputError",
    "Instance",
    "Plan",
    "Pricing",
    "Product",
    "Profile",
    "Route",
    "Store",
    "VehicleType",
    "Zone",
    "generate",
    "load",
    "load_plan",
    "price",
    "save",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that a program loads only the readers and writers that it calls."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
