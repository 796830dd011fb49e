"""The fleet's columns about the driver: the name, overtime pay, and a break on the clock."""

import re

from instances.checking.answers import bare
from instances.checking.notation import is_clock
from instances.errors import shown
from instances.fields.records import VehicleType
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.column_choices import INFO
from instances.formats.tables.vocabulary.heading_words import notions_of, time_unit_in
from instances.messages import FieldMeaning, say

_DRIVER = re.compile(r"motorista|autista|bestuurder|kierowca|conductora|водитель|司机|運転手")
_ON_CLOCK = {"break_from": "break_start", "break_by": "break_latest"}
_LONGEST_STINT = 6
"""Few laws allow more hours of work before a break, so a later one is a time of day."""
_HIGHEST_FACTOR = 3


def names_driver(heading: str) -> bool:
    """Whether a column with this heading says who drives, or how to reach them."""
    notions = notions_of(heading)
    is_driver = "driver" in notions and notions <= {"driver", "name", "contact"}
    return is_driver or bool(_DRIVER.fullmatch(bare(heading)))


def claim_driver_columns(fleet: Records) -> None:
    table = fleet.table
    for at, heading in table.unread():
        is_text = table.content(at) == "text" or "contact" in notions_of(heading)
        if is_text and names_driver(heading):
            table.take(at, INFO)
    _settle_overtime(fleet)
    _settle_break(fleet)


def driver_of(vehicle: VehicleType, route: int) -> str:
    """The type's driver, or else its vehicle. One of several like vehicles goes by its route."""
    for heading, text in vehicle.info.items():
        notions = notions_of(heading)
        if text and (notions - {"name"} == {"driver"} or _DRIVER.fullmatch(bare(heading))):
            return text
    return vehicle.name if vehicle.count in (0, 1) else f"{vehicle.name}, route {route}"


def route_number_in(driver: str) -> int | None:
    """The route by which `driver_of` has named a driver, if it has."""
    match = re.search(r", route ([1-9]\d{0,8})$", driver)
    return int(match[1]) if match else None


def _settle_overtime(fleet: Records) -> None:
    """An `Overtime rate` may be the whole wage, a multiple of the wage, or what is paid on top."""
    table = fleet.table
    at = table.positions.get("overtime_cost")
    if at is None or at in table.chosen or table.heading("overtime_cost") == "overtime_cost":
        return
    heading = table.heading("overtime_cost")
    if "overtime_after" not in table.positions:
        return fleet.set_aside(at, say("it needs a column {}", FieldMeaning("overtime_after")))
    if "%" in heading + "".join(fleet.texts(at)):
        return fleet.set_aside(at, "write it as the wage for an hour, or as a factor such as 1.5")
    wages = fleet.numbers(table.positions.get("duty_cost"))
    pairs = [(r, wage) for r, wage in zip(fleet.numbers(at), wages, strict=True) if r and wage]
    if re.search("premium|surcharge|supplement|extra|zuschlag", heading, re.I):
        return
    if pairs and all(1 <= rate <= _HIGHEST_FACTOR < wage for rate, wage in pairs):
        fleet.rename("overtime_cost", "overtime_factor")
    elif pairs and all(rate >= wage for rate, wage in pairs):
        fleet.rename("overtime_cost", "overtime_wage")
    elif not pairs or any(rate >= wage for rate, wage in pairs):
        doubt = "{} is read as paid on top of the wage; if it is the whole wage, use {}"
        table.doubts.append(say(doubt, shown(heading), table.flag("overtime_wage", at)))


def _settle_break(fleet: Records) -> None:
    """`Break by 10:00` is a time of day, and `Break by 4:30` so long into the duty."""
    table = fleet.table
    if (at := table.positions.get("break_hours")) is not None and table.content(at) == "periods":
        fleet.rename("break_hours", "break_window")
    at = table.positions.get("break_by")
    if at is None or at in table.chosen or time_unit_in(heading := table.heading("break_by")):
        return
    if any(map(is_clock, table.cells("break_by"))):
        is_late = max(fleet.numbers(at, "break_by")) > _LONGEST_STINT
        read, other = "hours into the duty", "break_latest"
        if is_late:
            read, other = "a time of day", "break_by"
            for name in _ON_CLOCK.keys() & table.positions.keys():
                fleet.rename(name, _ON_CLOCK[name])
        doubt = "{} is read as {}; if that is wrong, use {}"
        table.doubts.append(say(doubt, shown(heading), read, table.flag(other, at)))
