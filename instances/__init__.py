"""Problems and plans: the data model, exact pricing, file formats and the paper's cases."""

from instances.cases.generator import generate
from instances.errors import InputError
from instances.fields.records import Depot, Product, Store, VehicleType, Zone
from instances.formats.plans import load_plan
from instances.formats.saving import save
from instances.judging.pricing import Pricing, price
from instances.loading import load
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route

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
    "Zone",
    "generate",
    "load",
    "load_plan",
    "price",
    "save",
]
