"""The fields of a vehicle type."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from instances.fields.amounts import NO_AMOUNTS, freeze
from instances.fields.field import TINY, Field, Rule

ANYWHERE = "anywhere"
"""The `end` of a route that ends with its last stop."""
COSTS = ("hire_cost", "cost_per_hour", "cost_per_km", "duty_cost")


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
        Rule(
            "The depot where it starts and reloads",
            "text",
            synonyms="home_depot start_depot depot_id",
            left_out="the first",
        ),
    ] = None
    end: Annotated[
        str | None,
        Rule(
            "The depot where it ends, or `anywhere`",
            "text",
            synonyms="end_depot ends_at",
            left_out="its `depot`",
        ),
    ] = None
    shift_start: Annotated[
        float,
        Rule("It leaves no earlier", "time", synonyms="shift_from shift_begin available_from"),
    ] = 0.0
    shift_end: Annotated[
        float,
        Rule(
            "It ends no later",
            "time",
            synonyms="shift_to shift_until available_until",
            after="shift_start",
        ),
    ] = math.inf
    max_hours: Annotated[
        float,
        Rule(
            "Longest duty",
            "duration",
            synonyms="max_duration max_duty max_duty_hours max_minutes shift_length",
        ),
    ] = math.inf
    max_km: Annotated[
        float, Rule("Longest route in km", synonyms="max_distance max_miles", unit="km")
    ] = math.inf
    max_stops: Annotated[
        int | None, Rule("Most stores on a route", "whole", synonyms="max_stores max_drops")
    ] = None
    duty_cost: Annotated[
        float,
        Rule(
            "Cost of each hour of duty, waiting and the break included",
            synonyms="hourly_wage wage_per_hour",
        ),
    ] = 0.0
    max_trips: Annotated[int, Rule("Trips a day", "whole", synonyms="trips_per_day", least=1)] = 1
    reload_time: Annotated[
        float,
        Rule(
            "Time at the depot between two trips",
            "duration",
            synonyms="reload reloading_time turnaround",
        ),
    ] = 0.0
    break_hours: Annotated[
        float,
        Rule(
            "Length of the driver's one break",
            "duration",
            synonyms="break break_duration break_length",
        ),
    ] = 0.0
    break_from: Annotated[
        float, Rule("The break begins at least so long into the duty", "duration")
    ] = 0.0
    break_by: Annotated[
        float,
        Rule("And at most so long; a longer duty must have it", "duration", after="break_from"),
    ] = math.inf
    limits: Annotated[
        Mapping[str, float], Rule("Further capacities, by name", "amounts", left_out="none")
    ] = NO_AMOUNTS
    decay_factor: Annotated[
        float, Rule("How fast goods age aboard; below 1 is refrigerated", most=1, share=True)
    ] = 1.0

    def __post_init__(self) -> None:
        freeze(self, "limits")
