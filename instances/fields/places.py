"""The fields of depots and stores."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

from instances import limits
from instances.fields.amounts import NO_AMOUNTS, freeze
from instances.fields.field import ColdField, ColdRule, Field, Rule
from instances.fields.fleet import VehicleType


def _km(meaning: str, partner: str, synonyms: str) -> Field:
    least = -limits.MAGNITUDE
    return Field(meaning, least=least, unit="km", beside=partner, synonyms=synonyms, settable=False)


def _degrees(meaning: str, most: float, partner: str, synonyms: str) -> Field:
    return Field(
        f"{meaning} in degrees",
        least=-most,
        most=most,
        advice=" degrees; use x and y for coordinates in km",
        beside=partner,
        synonyms=synonyms,
        settable=False,
    )


# What the depot and a store both have.
_Id = Annotated[
    str,
    Field(
        "A name that no other place has",
        "text",
        required=True,
        unique=True,
        settable=False,
        synonyms="store_id customer_id stop_id location_id node_id cust_no; order_id code;"
        " store customer client shop location node stop site; name store_name customer_name;"
        " no nr number index",
    ),
]
_X = Annotated[float | None, _km("Position in km", "y", "x_coord x_coordinate")]
_Y = Annotated[float | None, _km("Position in km", "x", "y_coord y_coordinate")]
_Lat = Annotated[float | None, _degrees("Latitude", 90, "lon", "latitude")]
_Lon = Annotated[float | None, _degrees("Longitude", 180, "lat", "longitude lng long")]
_Zone = Annotated[
    str | None,
    Rule(
        "The name of its zone in `traffic`",
        "text",
        synonyms="traffic_zone",
        left_out="the first zone",
    ),
]
_Info = Annotated[
    Mapping[str, str],
    Rule("Any text by name, such as an address; never priced", "texts", is_remark=True),
]


@dataclass(frozen=True)
class Depot:
    """Where routes start, from `opens` on, and where they end or reload, by `closes`."""

    id: _Id = "depot"
    opens: Annotated[
        float,
        Field(
            "From when vehicles leave and goods age",
            "time",
            synonyms="open opening",
            column="ready",
        ),
    ] = 0.0
    closes: Annotated[
        float,
        Field(
            "When vehicles must be back",
            "time",
            synonyms="close closing",
            after="opens",
            column="latest",
        ),
    ] = math.inf
    x: _X = None
    y: _Y = None
    lat: _Lat = None
    lon: _Lon = None
    zone: _Zone = None
    info: _Info = field(default=NO_AMOUNTS, compare=False)

    def __post_init__(self) -> None:
        freeze(self, "info")


@dataclass(frozen=True)
class Store:
    """One order. Service starts between `ready` and `latest`, and is late after `due`."""

    id: _Id
    demand: Annotated[
        float | Mapping[str, float] | None,
        Field(
            "Size of the order; 0 is still visited. With `products`, an amount of each",
            required=True,
            by_product=True,
            left_out="required, but for a pickup or the end of a transfer",
            synonyms="quantity qty weight order_weight order_quantity order_size load;"
            " volume amount order",
        ),
    ] = None
    ready: Annotated[
        float,
        Field(
            "Earliest start of service; a vehicle that comes earlier waits",
            "time",
            synonyms="ready_time earliest earliest_time window_start time_window_start tw_start;"
            " open opens",
        ),
    ] = 0.0
    due: Annotated[
        float,
        Field(
            "Service that starts after this is late",
            "time",
            after="ready",
            synonyms="due_time due_by due_date",
        ),
    ] = math.inf
    latest: Annotated[
        float,
        Field(
            "Latest start of service",
            "time",
            after="due",
            synonyms="latest_time window_end time_window_end tw_end deadline; close closes",
        ),
    ] = math.inf
    service: Annotated[
        float,
        Field(
            "Time spent at the store",
            "duration",
            synonyms="service_time service_duration delivery_duration unloading unloading_time;"
            " duration",
        ),
    ] = 0.0
    x: _X = None
    y: _Y = None
    lat: _Lat = None
    lon: _Lon = None
    sizes: Annotated[
        Mapping[str, float],
        Rule("What the order takes of the vehicles' `limits`", "amounts", left_out="none"),
    ] = NO_AMOUNTS
    released: Annotated[
        float | None,
        Rule(
            "When the order is ready at the depot",
            "time",
            synonyms="release release_time",
            left_out="when the depot opens",
        ),
    ] = None
    closed: Annotated[
        tuple[tuple[float, float], ...],
        Rule(
            "Periods in which service cannot start",
            "periods",
            synonyms="closed_periods closed_between lunch_break",
            left_out="none",
        ),
    ] = ()
    allowed_types: Annotated[
        tuple[str, ...] | None,
        Rule(
            "The types that may serve it",
            "names",
            synonyms="allowed_vehicles allowed_vehicle_types",
            left_out="all",
        ),
    ] = None
    skip_cost: Annotated[
        float,
        Rule(
            "It may be left out, at this cost",
            synonyms="skip_penalty drop_penalty prize",
            left_out="it must be served",
        ),
    ] = math.inf
    late_penalty: Annotated[
        float | None,
        Rule("Its own `late_penalty`", synonyms="lateness_penalty", left_out="the instance's"),
    ] = None
    pickup: Annotated[
        float | Mapping[str, float] | None,
        Rule(
            "Taken aboard: a number of goods that keep, or amounts of products",
            by_product=True,
            synonyms="pickups pickup_quantity pickup_qty pickup_amount",
        ),
    ] = None
    pickup_sizes: Annotated[
        Mapping[str, float],
        Rule("What the pickup takes of the vehicles' `limits`", "amounts", left_out="none"),
    ] = NO_AMOUNTS
    pickup_to: Annotated[
        str | None,
        Rule(
            "The store that the pickup is for",
            "text",
            synonyms="transfer_to",
            left_out="the depot that ends the trip",
        ),
    ] = None
    demand_sd: Annotated[
        float,
        Rule(
            "Standard deviation of its total demand",
            synonyms="demand_std demand_stdev demand_std_dev",
        ),
    ] = 0.0
    zone: _Zone = None
    info: _Info = field(default=NO_AMOUNTS, compare=False)
    needs: Annotated[
        tuple[str, ...],
        ColdRule("The `features` that a type must have to serve it", "names", left_out="none"),
    ] = ()
    late_cost: Annotated[float, ColdField("Cost of each hour after `due`, whatever the amount")] = (
        0.0
    )
    position: Annotated[
        str | None,
        ColdField(
            "`first` or `last` on its trip", "text", choices=("first", "last"), left_out="anywhere"
        ),
    ] = None

    def __post_init__(self) -> None:
        freeze(self, "demand", "sizes", "closed", "allowed_types", "pickup", "pickup_sizes")
        freeze(self, "info", "needs")

    @property
    def total_demand(self) -> float:
        return _total(self.demand)

    @property
    def total_pickup(self) -> float:
        return _total(self.pickup)

    @property
    def sends_back(self) -> bool:
        """Whether it has a pickup for the depot."""
        return self.pickup_to is None and any([self.total_pickup, *self.pickup_sizes.values()])

    @property
    def is_optional(self) -> bool:
        return self.skip_cost < math.inf

    def closed_periods(self) -> list[tuple[float, float]]:
        """The closed periods in order, with those that overlap or touch merged."""
        merged: list[tuple[float, float]] = []
        for start, end in sorted(self.closed):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        return merged

    def allows(self, vehicle: VehicleType) -> bool:
        return self.allowed_types is None or vehicle.name in self.allowed_types


def _total(goods: float | Mapping[str, float] | None) -> float:
    if isinstance(goods, float | int):  # quicker to test than `Mapping`
        return goods
    return math.fsum(goods.values()) if isinstance(goods, Mapping) else goods or 0.0
