"""What an instance holds. A field is declared here, and nowhere else.

Time is in hours and distance in km. `math.inf` stands for "no limit" and for a closed leg.
Programs pass fields by position too, so a new one goes last in its class.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated

import numpy as np

from instances import limits
from instances.fields.amounts import NO_AMOUNTS, freeze
from instances.fields.field import TINY, Field, Matrix, Part

TOLERANCE = 1e-9
"""By how much a load, a time or a quality may pass its limit."""
ANYWHERE = "anywhere"
"""The `end` of a route that ends with its last stop."""

_Rule = partial(Field, since=2)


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


@dataclass(frozen=True)
class Product:
    """How the goods decay, and what that costs."""

    unit_value: Annotated[float, Field("Value of one fresh unit of demand")] = 0.0
    decay_rate: Annotated[float, Field("Share of quality lost each hour", share=True)] = 0.0
    decay_order: Annotated[int, Field("0 for linear decay, 1 for exponential", "whole", most=1)] = 0
    beta: Annotated[
        float,
        Field(
            "A unit at quality q loses `unit_value x (q^beta - 1)`; at most 0",
            least=-limits.MAGNITUDE,
            most=0,
            advice=", or spoilage would earn money; the usual value is -1",
        ),
    ] = -1.0
    min_quality: Annotated[
        float,
        Field("Least quality on delivery", most=1, share=True, advice="; write 0.8 for 80%"),
    ] = 0.0
    ages_from: Annotated[
        str,
        _Rule(
            "`release`, or `departure` for goods that keep until they are loaded",
            "text",
            choices=("release", "departure"),
        ),
    ] = "release"

    def quality(self, age: float) -> float:
        """The share of quality left at this age in hours."""
        if self.decay_rate == 0:
            return 1.0
        if self.decay_order == 0:
            return 1.0 - self.decay_rate * age
        return math.exp(-self.decay_rate * age)

    def loss(self, quality: float) -> float:
        """What one unit loses at this quality: `unit_value x (q^beta - 1)`."""
        if self.unit_value == 0 or self.beta == 0:
            return 0.0
        try:
            return self.unit_value * (quality**self.beta - 1) if quality > 0 else math.inf
        except OverflowError:
            return math.inf

    @property
    def lowest_quality(self) -> float:
        """The least quality that passes, tolerance included.

        Quality must stay above zero. Linear decay reaches zero, where rounding must not decide.
        """
        above_zero = TOLERANCE if self.decay_order == 0 else 1e-300
        return max(self.min_quality - TOLERANCE, above_zero)

    @property
    def shelf_life(self) -> float:
        """The age at which the goods reach `lowest_quality`."""
        if self.decay_rate == 0:
            return math.inf
        if self.decay_order == 0:
            return (1.0 - self.lowest_quality) / self.decay_rate
        return -math.log(self.lowest_quality) / self.decay_rate


@dataclass(frozen=True)
class VehicleType:
    """A kind of vehicle. A `count` of None means as many as needed."""

    name: Annotated[
        str,
        Field(
            "A name that no other type has",
            "text",
            unique=True,
            settable=False,
            synonyms="vehicle_name type_name; id vehicle_id plate; vehicle truck;"
            " vehicle_type type family",
        ),
    ]
    capacity: Annotated[
        float,
        Field(
            "Largest load, in the unit of demand",
            least=TINY,
            synonyms="max_capacity payload max_load max_weight",
        ),
    ]
    speed: Annotated[
        float,
        Field("Speed in km/h", least=TINY, unit="km/h", synonyms="average_speed avg_speed kmh kph"),
    ]
    hire_cost: Annotated[
        float, Field("Cost of each route", synonyms="fixed_cost rental_cost hiring_cost hire rent")
    ] = 0.0
    cost_per_hour: Annotated[
        float, Field("Cost of each hour of driving", synonyms="hourly_cost hourly_rate per_hour")
    ] = 0.0
    cost_per_km: Annotated[float, Field("Cost of each km", synonyms="km_cost per_km")] = 0.0
    count: Annotated[
        int | None,
        Field(
            "Vehicles available; 0 means none",
            "whole",
            synonyms="available number_of_vehicles vehicles; quantity qty number",
        ),
    ] = None
    speed_factor: Annotated[
        float, Field("Divides the `durations`, if there are any", least=TINY, share=True)
    ] = 1.0
    depot: Annotated[
        str | None,
        _Rule(
            "The depot where it starts and reloads",
            "text",
            synonyms="home_depot start_depot depot_id",
            left_out="the first",
        ),
    ] = None
    end: Annotated[
        str | None,
        _Rule(
            "The depot where it ends, or `anywhere`",
            "text",
            synonyms="end_depot ends_at",
            left_out="its `depot`",
        ),
    ] = None
    shift_start: Annotated[
        float,
        _Rule("It leaves no earlier", "time", synonyms="shift_from shift_begin available_from"),
    ] = 0.0
    shift_end: Annotated[
        float,
        _Rule(
            "It ends no later",
            "time",
            synonyms="shift_to shift_until available_until",
            after="shift_start",
        ),
    ] = math.inf
    max_hours: Annotated[
        float,
        _Rule(
            "Longest duty",
            "duration",
            synonyms="max_duration max_duty max_duty_hours max_minutes shift_length",
        ),
    ] = math.inf
    max_km: Annotated[
        float, _Rule("Longest route in km", synonyms="max_distance max_miles", unit="km")
    ] = math.inf
    max_stops: Annotated[
        int | None, _Rule("Most stores on a route", "whole", synonyms="max_stores max_drops")
    ] = None
    duty_cost: Annotated[
        float,
        _Rule(
            "Cost of each hour of duty, waiting and the break included",
            synonyms="hourly_wage wage_per_hour",
        ),
    ] = 0.0
    max_trips: Annotated[int, _Rule("Trips a day", "whole", synonyms="trips_per_day", least=1)] = 1
    reload_time: Annotated[
        float,
        _Rule(
            "Time at the depot between two trips",
            "duration",
            synonyms="reload reloading_time turnaround",
        ),
    ] = 0.0
    break_hours: Annotated[
        float,
        _Rule(
            "Length of the driver's one break",
            "duration",
            synonyms="break break_duration break_length",
        ),
    ] = 0.0
    break_from: Annotated[
        float, _Rule("The break begins at least so long into the duty", "duration")
    ] = 0.0
    break_by: Annotated[
        float,
        _Rule("And at most so long; a longer duty must have it", "duration", after="break_from"),
    ] = math.inf
    limits: Annotated[
        Mapping[str, float], _Rule("Further capacities, by name", "amounts", left_out="none")
    ] = NO_AMOUNTS
    decay_factor: Annotated[
        float, _Rule("How fast goods age aboard; below 1 is refrigerated", most=1, share=True)
    ] = 1.0

    def __post_init__(self) -> None:
        freeze(self, "limits")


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


@dataclass(frozen=True)
class Store:
    """One order. Service starts between `ready` and `latest`, and is late after `due`."""

    id: _Id
    demand: Annotated[
        float,
        Field(
            "Size of the order; 0 is still visited",
            synonyms="quantity qty weight order_weight order_quantity order_size load;"
            " volume amount order",
        ),
    ]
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
        _Rule("What the order takes of the vehicles' `limits`", "amounts", left_out="none"),
    ] = NO_AMOUNTS
    released: Annotated[
        float | None,
        _Rule(
            "When the order is ready at the depot",
            "time",
            synonyms="release release_time",
            left_out="when the depot opens",
        ),
    ] = None
    closed: Annotated[
        tuple[tuple[float, float], ...],
        _Rule(
            "Periods in which service cannot start",
            "periods",
            synonyms="closed_periods closed_between lunch_break",
            left_out="none",
        ),
    ] = ()
    allowed_types: Annotated[
        tuple[str, ...] | None,
        _Rule(
            "The types that may serve it",
            "names",
            synonyms="allowed_vehicles allowed_vehicle_types",
            left_out="all",
        ),
    ] = None
    skip_cost: Annotated[
        float,
        _Rule(
            "It may be left out, at this cost",
            synonyms="skip_penalty drop_penalty prize",
            left_out="it must be served",
        ),
    ] = math.inf
    late_penalty: Annotated[
        float | None,
        _Rule("Its own `late_penalty`", synonyms="lateness_penalty", left_out="the instance's"),
    ] = None

    def __post_init__(self) -> None:
        freeze(self, "sizes", "closed", "allowed_types")

    @property
    def is_optional(self) -> bool:
        return self.skip_cost < math.inf

    def closed_periods(self) -> list[tuple[float, float]]:
        """In order, with those that overlap or touch merged."""
        merged: list[tuple[float, float]] = []
        for start, end in sorted(self.closed):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        return merged

    def allows(self, vehicle: VehicleType) -> bool:
        return self.allowed_types is None or vehicle.name in self.allowed_types


@dataclass(frozen=True, eq=False)
class Contents:
    """The values of an `Instance`. Those that are not compared leave the problem the same."""

    stores: Annotated[tuple[Store, ...], Part(Store, "store", limits.STORES, place=True)]
    vehicle_types: Annotated[
        tuple[VehicleType, ...], Part(VehicleType, "vehicle type", limits.VEHICLE_TYPES, fewest=1)
    ]
    depot: Annotated[Depot, Part(Depot, "depot", place=True, required=True)] = Depot()
    product: Annotated[Product, Part(Product, "product")] = Product()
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
    depots: Annotated[
        tuple[Depot, ...], Part(Depot, "depot", limits.DEPOTS, place=True, since=2)
    ] = ()
    """Several depots, in place of `depot`, which is then the first of them."""
    departure_step: Annotated[
        float | None,
        _Rule(
            "Trips leave at any multiple of this on the clock; 0 is any moment",
            "duration",
            left_out="as early as they can",
        ),
    ] = None
