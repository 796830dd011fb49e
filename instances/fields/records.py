"""What an instance holds. A field is declared in its record, here or beside, and nowhere else.

Time is in hours and distance in km. `math.inf` stands for "no limit" and for a closed leg.
Programs pass fields by position too, so a new one goes last in its class.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from instances import limits
from instances.fields.approximation import Approximation
from instances.fields.field import TINY, TOLERANCE, ColdField, Field, Matrix, Part, Rule
from instances.fields.fleet import ANYWHERE, VehicleType
from instances.fields.goods import Product
from instances.fields.places import Depot, Store
from instances.fields.profiles import Profile
from instances.fields.roads import Roads
from instances.fields.traffic import Zone

__all__ = [
    "ANYWHERE",
    "TOLERANCE",
    "Contents",
    "Depot",
    "Product",
    "Profile",
    "Store",
    "VehicleType",
    "Zone",
]

_NO_DEPOT, _NO_PRODUCT = Depot(), Product()


@dataclass(frozen=True, eq=False)
class Contents:
    """The values of an `Instance`. Those that are not compared leave the problem the same."""

    stores: Annotated[tuple[Store, ...], Part(Store, "store", limits.STORES, place=True)]
    vehicle_types: Annotated[
        tuple[VehicleType, ...], Part(VehicleType, "vehicle type", limits.VEHICLE_TYPES, fewest=1)
    ]
    depot: Annotated[Depot, Part(Depot, "depot", place=True, required=True)] = _NO_DEPOT
    product: Annotated[Product, Part(Product, "product")] = _NO_PRODUCT
    late_penalty: Annotated[
        float, Field("Cost of one unit of demand for each hour after `due`")
    ] = 0.0
    driver_cost: Annotated[float, Field("Cost of each route, beside its vehicle")] = 0.0
    name: Annotated[
        str, Field("What reports call the instance", "text", left_out="the file's name")
    ] = field(default="instance", compare=False)
    distances: Annotated[
        np.ndarray | None,
        Matrix(
            "Km from row to column",
            unit="km",
            synonyms="distance km dist kilometres kilometers",
            sheets="distance distance_matrix km matrix",
            left_out="from the positions",
        ),
    ] = field(default=None, repr=False)
    durations: Annotated[
        np.ndarray | None,
        Matrix(
            "Hours from row to column",
            "duration",
            synonyms="duration travel_time driving_time; time hours minutes seconds",
            sheets="duration travel_times",
            left_out="distance / `speed`",
        ),
    ] = field(default=None, repr=False)
    detour_factor: Annotated[float, Field("Road km for each km of great circle", least=TINY)] = 1.3
    clock_times: bool = field(default=False, compare=False)
    """Whether the input gave times as on a clock (8:30), so that reports should too."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """How the input was read: columns, rounding rule, detour factor. Shown to the user."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """What looks wrong in the input but is allowed. Shown to the user."""
    usual_drivers: Mapping[str, str] = field(
        default_factory=dict, compare=False, repr=False, kw_only=True
    )
    """Who usually serves a store, by its id. They come from a setup, and are not saved."""
    depots: Annotated[
        tuple[Depot, ...], Part(Depot, "depot", limits.DEPOTS, place=True, since=2)
    ] = ()
    """Several depots, in place of `depot`, which is then the first of them."""
    departure_step: Annotated[
        float | None,
        Rule(
            "Trips leave at any multiple of this on the clock; 0 is any moment",
            "duration",
            left_out="as early as they can",
        ),
    ] = None
    products: Annotated[
        tuple[Product, ...], Part(Product, "product", limits.PRODUCTS, since=2)
    ] = ()
    """Named products, in place of `product`, which then stays at its default."""
    traffic: Annotated[tuple[Zone, ...], Part(Zone, "zone", limits.ZONES, since=2)] = ()
    leg_zones: Annotated[
        np.ndarray | None,
        Matrix(
            "The position in `traffic`, from 0, of the zone from row to column",
            "whole",
            left_out="by the places' zones",
            since=2,
        ),
    ] = field(default=None, repr=False)
    service_level: Annotated[
        float,
        Rule(
            "The chance that a trip's demand fits, from 0.5 to below 1",
            least=0.5,
            most=math.nextafter(1, 0),
            advice=", and below 1; write 0.95 for 95%",
            share=True,
        ),
    ] = 0.5
    shortage_cost: Annotated[float, Rule("Cost of each unit that is expected not to fit")] = 0.0
    roads: Roads | None = field(default=None, compare=False, repr=False)
    """Where the matrices came from, with `--roads`; maps draw legs along them. It is not saved."""
    approximations: tuple[Approximation, ...] = field(default=(), compare=False, repr=False)
    """The rules of a VROOM file that it keeps too strictly. No proof may rest on them."""
    profiles: Annotated[
        tuple[Profile, ...], Part(Profile, "profile", limits.PROFILES, since=3)
    ] = ()
    """Other legs, for the vehicle types that name them."""
    carbon_price: Annotated[float, ColdField("Cost of each kg of CO2")] = 0.0
    margin: Annotated[
        float,
        ColdField(
            "Kept in hand before each `latest`, `closes`, `shift_end`, `max_hours` and `break_by`",
            "duration",
        ),
    ] = 0.0
    load_unit: str = field(default="", compare=False, repr=False)
    """The unit of loads, such as `kg`, if a table's headings or cells named one."""
