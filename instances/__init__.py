"""Problems and plans: the data model, exact pricing, file formats and the paper's cases."""

from instances.errors import InputError
from instances.formats.loading import load
from instances.formats.plans import load_plan
from instances.formats.saving import save
from instances.generator import generate
from instances.model import Depot, Instance, Product, Store, VehicleType
from instances.plan import Plan, Route
from instances.pricing import Pricing, price

__all__ = [
    "Depot",
    "InputError",
    "Instance",
    "Plan",
    "Pricing",
    "Product",
    "Route",
    "Store",
    "VehicleType",
    "generate",
    "load",
    "load_plan",
    "price",
    "save",
]
