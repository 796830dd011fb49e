"""The fields of a vehicle type."""

import math
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from instances.fields.amounts import NO_AMOUNTS, freeze
from instances.fields.field import TINY, ColdField, ColdRule, Field, Rule

ANYWHERE = "anywhere"
"""The `end` of a route that ends with its last stop."""
COSTS = ("hire_cost", "cost_per_hour", "cost_per_km", "duty_cost")
COLD_COSTS = ("cost_per_load_km", "cost_per_service_hour", "door_cost", "overtime_cost")
EMISSIONS = ("co2_per_km", "co2_per_load_km", "co2_per_hour")


def _dimension(noun: str, unit: str) -> Field:
    meaning = f"{noun} in {unit}, fully laden; never priced"
    return Field(meaning, least=TINY, unit=unit, since=3, is_remark=True)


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
            synonyms="hourly_wage wage_per_hour stundenlohn",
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
    features: Annotated[
        tuple[str, ...], ColdField("The `needs` that it meets", "names", left_out="none")
    ] = ()
    profile: Annotated[
        str | None,
        ColdRule("The name of its legs in `profiles`", "text", left_out="the instance's own legs"),
    ] = None
    cost_per_load_km: Annotated[float, ColdField("Cost of each unit aboard for each km")] = 0.0
    cost_per_service_hour: Annotated[float, ColdField("Cost of each hour of `service`")] = 0.0
    door_cost: Annotated[
        float, ColdField("Cost of each unit that stays aboard, for each hour of `service`")
    ] = 0.0
    co2_per_km: Annotated[float, ColdField("Kg of CO2 for each km")] = 0.0
    co2_per_load_km: Annotated[float, ColdField("Kg of CO2 for each unit aboard and km")] = 0.0
    co2_per_hour: Annotated[float, ColdField("Kg of CO2 for each hour of driving or `service`")] = (
        0.0
    )
    overtime_after: Annotated[
        float,
        ColdRule(
            "Duty beyond this is overtime",
            "duration",
            left_out="no overtime",
            synonyms="overtime_from overtime_threshold überstunden_ab",
        ),
    ] = math.inf
    overtime_cost: Annotated[
        float,
        ColdRule(
            "Cost of each hour of overtime, on top of `duty_cost`",
            synonyms="overtime_rate overtime_wage overtime_pay overtime_premium overtime_surcharge"
            " overtime_factor overtime_multiplier überstundensatz überstundenzuschlag",
        ),
    ] = 0.0
    max_driving: Annotated[
        float,
        ColdRule(
            "Longest driving before the break, and again after it",
            "duration",
            synonyms="break_after_driving driving_before_break max_continuous_driving"
            " max_driving_time_before_break max_driving_before_break pause_nach_lenkzeit",
        ),
    ] = math.inf
    height: Annotated[float | None, _dimension("Height", "m")] = field(default=None, compare=False)
    width: Annotated[float | None, _dimension("Width", "m")] = field(default=None, compare=False)
    length: Annotated[float | None, _dimension("Length", "m")] = field(default=None, compare=False)
    weight: Annotated[float | None, _dimension("Weight", "t")] = field(default=None, compare=False)
    info: Annotated[
        Mapping[str, str],
        Field(
            "Any text by name, such as the driver; never priced", "texts", since=3, is_remark=True
        ),
    ] = field(default=NO_AMOUNTS, compare=False)
    road_server: Annotated[
        str | None,
        Field(
            "The URL of an OSRM server that is built for it",
            "text",
            synonyms="osrm osrm_url osrm_server",
            left_out="the server of the day's roads",
            since=3,
            is_remark=True,
        ),
    ] = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        freeze(self, "limits", "features", "info")

    @property
    def dimensions(self) -> dict[str, float]:
        """Those of `height`, `width`, `length` and `weight` that are given."""
        sizes = {name: getattr(self, name) for name in ("height", "width", "length", "weight")}
        return {name: size for name, size in sizes.items() if size is not None}

    def lacks(self, needs: Iterable[str]) -> list[str]:
        """Those of the needs that are not among its `features`."""
        met = set(map(bare_word, self.features))
        return [need for need in needs if bare_word(need) not in met]


def bare_word(word: str) -> str:
    """A need or a feature without its case and its blanks, which do not count."""
    return "".join(unicodedata.normalize("NFKC", word).casefold().split())
