"""What tables leave out: a column that an option fills, a speed, all costs, or the day's start."""

from collections.abc import Iterator

from instances.checking.draft import Draft, Entry
from instances.errors import listed
from instances.fields.fleet import COSTS
from instances.messages import FieldName, Option, advice, joined, say
from instances.variants.filling import fill_empty, overwritten
from instances.variants.nights import end_next_morning, has_nights
from instances.variants.settings import Overrides, fields_set

_NOMINAL_SPEED = 50.0
"""Stands where a type has no speed and needs none, as durations replace it."""
_STAND_INS = {"demand": 0.0, "capacity": 1.0, "speed": _NOMINAL_SPEED}
_STAND_INS |= dict.fromkeys(("break_by", "max_driving", "overtime_after"), 24.0)
"""They pass the checks, and `--set` then replaces them."""


class _Settings:
    """Which values `--set` is going to give."""

    def __init__(self, changes: Overrides) -> None:
        self._keys = fields_set(changes)

    def give(self, field: str, part: str, entry: Entry) -> bool:
        owners = ("", part, entry.values.get("id") or entry.values.get("name"))
        return any((owner, field) in self._keys for owner in owners if isinstance(owner, str))

    def mention(self, *names: str) -> bool:
        return any(field in names for _, field in self._keys)


def complete(
    draft: Draft,
    changes: Overrides,
    has_roads: bool = False,
    fill: Overrides = (),
    usual: tuple[Overrides, str] = ((), ""),
) -> None:
    """Make up for what the tables lack, or else turn it into faults.

    `usual` holds a setup's values and its name. They fill what is empty after `fill`.
    """
    settings, fleet = _Settings(changes), draft.entries("vehicle_types")
    draft.warnings += overwritten(draft, changes) if draft.tables else ()
    fill_empty(draft, fill)
    fill_empty(draft, *usual)
    if has_nights(draft):
        end_next_morning(draft)
    _spare_speeds(draft, has_roads)
    for field in _STAND_INS if draft.tables else ():
        _stand_in(draft, field, settings)
    if "vehicles" in draft.tables and fleet:
        _price_driving(draft, settings)
        _note_start(draft, settings)
        unlimited = [
            vehicle.values.get("name")
            for vehicle in fleet
            if vehicle.values.get("count") is None
            and not settings.give("count", "vehicle_types", vehicle)
        ]
        if unlimited:
            note = "vehicles of type {} are unlimited in number; a count column{} limits them"
            counting = advice(" or {}", Option("--set count=1", "count"))
            draft.notes.append(say(note, listed(unlimited), counting))


def _spare_speeds(draft: Draft, has_roads: bool) -> None:
    """A type needs no speed if its legs, which may be a profile's, have durations."""
    is_table, fleet = "vehicles" in draft.tables, draft.entries("vehicle_types")
    is_timed: dict[object, bool] = {None: has_roads or (is_table and "durations" in draft.matrices)}
    for profile in draft.entries("profiles"):
        is_timed[str(profile.values.get("name"))] = is_table and "durations" in profile.values
    names = ((vehicle, vehicle.values.get("profile")) for vehicle in fleet)
    timed = [
        vehicle
        for vehicle, name in names
        if is_timed.get(str(name) if name else None, is_timed[None])
    ]
    for vehicle in timed:
        vehicle.values.setdefault("speed", _NOMINAL_SPEED)
    if len(timed) == len(fleet) and (timed or is_timed[None]):
        draft.gaps.pop("speed", None)


def _stand_in(draft: Draft, field: str, settings: _Settings) -> None:
    """A whole column that is missing is one fault, not one for each row."""
    part = "stores" if field == "demand" else "vehicle_types"
    gap = draft.gaps.pop(field, None)
    lacking = [entry for entry in draft.entries(part) if field not in entry.values]
    filled = [entry for entry in lacking if settings.give(field, part, entry)]
    if gap and not filled and (lacking or not settings.mention(field)):
        draft.faults.append(gap)
        draft.missing.append(field)
        filled = lacking
    for entry in filled:
        entry.values[field] = _STAND_INS[field]


def _note_start(draft: Draft, settings: _Settings) -> None:
    """A list of orders seldom says when the day begins, and few drivers leave at midnight."""
    starts = ("opens", "shift_start", "released", "departure_step")
    is_given = any(name in entry.values for entry in _entries(draft) for name in starts)
    if draft.clock_times and not is_given and not settings.mention(*starts):
        draft.missing.append("opens")
        remedy = advice("; use {}", Option("--set opens=6:00", "opens"))
        draft.notes.append(say("the depot has no hours, so vehicles leave at 0:00{}", remedy))


def _price_driving(draft: Draft, settings: _Settings) -> None:
    """Where nothing costs anything, every plan would be optimal."""
    fleet = draft.entries("vehicle_types")
    if settings.mention(*COSTS):
        return
    if given := [each.values[name] for each in fleet for name in COSTS if name in each.values]:
        if not any(given) and not any(_other_costs(draft, settings)):
            draft.warnings.append(
                say("every cost is 0, so any valid plan is optimal; give {cost_per_km}")
            )
        return
    draft.missing.append("costs")
    field, unit = ("cost_per_km", "km") if draft.has_km else ("cost_per_hour", "hour of driving")
    setting = advice(", or use {}", Option(f"--set {field}=VALUE", field))
    remedy = say("add a column {} or {hire_cost}{}", FieldName(field), setting)
    table = draft.tables["vehicles"]
    if others := list(_other_costs(draft, settings)):
        warning = "{} has no costs, so driving is free and plans are judged by {} alone; {}"
        draft.warnings.append(say(warning, table, joined(" and ", map(FieldName, others)), remedy))
        return
    for vehicle in fleet:
        vehicle.values[field] = 1.0
    draft.warnings.append(say("{} has no costs, so each {} costs 1; {}", table, unit, remedy))


def _other_costs(draft: Draft, settings: _Settings) -> Iterator[str]:
    """Those that a plan can incur."""
    entries = _entries(draft)

    def has(*names: str) -> bool:
        given = (entry.values.get(name) for entry in entries for name in names)
        return settings.mention(*names) or any(given)

    needs = {
        "driver_cost": True,
        "unit_value": has("decay_rate", "shelf_life", "quality_curve"),
        **dict.fromkeys(("late_penalty", "late_cost"), has("due")),
        **dict.fromkeys(("cost_per_load_km", "overtime_cost"), True),
        **dict.fromkeys(("cost_per_service_hour", "door_cost"), has("service")),
        "carbon_price": has("co2_per_km", "co2_per_load_km", "co2_per_hour"),
        "skip_cost": True,
        "shortage_cost": has("demand_sd"),
    }
    return (name for name, can_act in needs.items() if can_act and has(name))


def _entries(draft: Draft) -> list[Entry]:
    return [draft.settings, *(each for part in draft.parts for each in draft.entries(part))]
