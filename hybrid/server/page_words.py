"""The page's words for the terms in faults, warnings and notes, and its labels for fields.

A field goes by the user's own heading or else by its label, and an option by the control that
stands for it. Terms are lost in JSON, so a day saves its messages in these words.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import partial

from instances import Instance
from instances.messages import (
    Fault,
    FieldMeaning,
    FieldName,
    Option,
    Term,
    Value,
    reworded,
)
from instances.problem.model import remarked

QUESTION_LABELS = {
    "depot": "Depot",
    "opens": "Depot opens at",
    "demand": "Amount of each order",
    "capacity": "Capacity of a vehicle",
    "count": "Number of vehicles",
    "speed": "Average speed, km/h",
    "cost_per_km": "Cost per km",
    "cost_per_hour": "Cost per hour driven",
    "hire_cost": "Cost of using a vehicle",
    "service": "Minutes to unload at a stop",
    "max_trips": "Trips that a vehicle may make",
    "reload_time": "Minutes to reload",
    "margin": "Margin, in minutes",
    "departure_step": "Vehicles leave when it suits",
}
"""The labels of the first screen's form, which asks for what the files lack."""
_FIELD_LABELS = {
    "id": "Name or id",
    "lat": "Latitude",
    "lon": "Longitude",
    "demand": "Amount ordered",
    "ready": "Window opens",
    "latest": "Window closes",
    "due": "Late after",
    "window": "Window, from and to",
    "ready2": "Second window opens",
    "latest2": "Second window closes",
    "window2": "Second window, from and to",
    "ready3": "Third window opens",
    "latest3": "Third window closes",
    "window3": "Third window, from and to",
    "hours": "Opening hours",
    "position": "Latitude and longitude",
    "first_or_last": "First or last stop",
    "co2_per_km": "Kg of CO2 per km",
    "co2_per_load_km": "Kg of CO2 per unit and km",
    "co2_per_hour": "Kg of CO2 per hour",
    "order": "Order number",
    "place": "Place in the distances",
    "released": "Ready at the depot",
    "allowed_types": "Allowed vehicles",
    "skip_cost": "Cost of leaving it out",
    "sizes": "Other loads, by name",
    "limits": "Other limits, by name",
    "shift_window": "Shift, from and to",
    "service": "Time to unload",
    "closed": "Closed between",
    "count": "Number of vehicles",
    "demand_sd": "Spread of demand",
    "durations": "Driving times",
    "leg_zones": "Zones of legs",
    "needs": "Needs of its vehicle",
    "features": "Features",
    "hire_cost": "Cost of using it",
    "duty_cost": "Wage per hour",
    "break_hours": "Length of the break",
    "available": "Available today, yes or no",
    "unavailable": "Out of service, yes or no",
    "first_stop": "First stop, yes or no",
    "last_stop": "Last stop, yes or no",
    "weight": "Gross weight",
    "overtime_cost": "Overtime, on top of the wage",
    "overtime_wage": "Overtime, whole wage",
    "overtime_factor": "Overtime, times the wage",
    "max_driving": "Break after so much driving",
    "break_from": "Break from, hours into the duty",
    "break_by": "Break by, hours into the duty",
    "break_start": "Break begins at",
    "break_latest": "Break begins by",
    "break_end": "Break ends at",
    "break_window": "Break, from and to",
    "min_life_left": "Shelf life left on delivery",
    "info": "For the driver",
    "ignore": "Not used",
}
_AMOUNT_LABELS = {
    "sizes": "Load",
    "limits": "Limit",
    "demand": "Ordered",
    "needs": "Needs",
    "features": "Features",
    "pickup_sizes": "Pickup's load",
}
_FORM = "“Details”"
_CONTROLS = {
    "depot": f"“Depot” under {_FORM}",
    "sheet": "“Sheet with the orders”",
    "encoding": "“Encoding of the text”",
    "roads": "“Measure along the roads”",
    "vehicles": "a file of vehicles",
    "distances": "a file of distances",
    "durations": "a file of driving times",
    "places": "a file of places",
    "where": "“Which day?”",
    "split": "“Split orders that fit no vehicle”",
    "allow-unserved": "“Plan what fits”",
    "time-limit": "“Plan for at most”",
}
_KEPT_TABLES = {"vehicles": "fleet"} | {k: f"table of {k}" for k in ("depots", "products", "shops")}
_OF_SETUP = re.compile(rf"\bthe setup, ({'|'.join(_KEPT_TABLES)})")
_UNIT_MENUS = {"time-unit": "“Times in”", "distance-unit": "“Distances in”"}
_UNITS = {"min": "Minutes", "s": "Seconds", "m": "Metres", "mi": "Miles"}
_UNITS |= {"h": "Hours", "24h": "24-hour clock", "12h": "12-hour clock"}

Headings = Mapping[str, str]
"""The user's heading for each field of one table."""


@dataclass(frozen=True)
class PageWords:
    """Call it with a message. By default it knows of no file and no form."""

    headings: Mapping[tuple[str, str | None], Headings] = field(default_factory=dict)
    """By the file and sheet of each table."""
    questions: Collection[str] = ()
    """What the first screen's form asks for."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """The labels of a form, where they differ from the usual ones."""
    is_json: bool = False
    """Whether the user wrote JSON, and so knows fields by their names."""
    has_map: bool = True

    def __call__(self, message: str) -> str:
        cell = message.cell if isinstance(message, Fault) else None
        tables = [self.headings.get(cell[:2], {})] if cell else self.headings.values()
        text = reworded(message, partial(self._term, tables))
        return _OF_SETUP.sub(lambda table: f"the setup's {_KEPT_TABLES[table[1]]}", text)

    def of_instance(self, instance: Instance) -> Instance:
        """The instance with its notes and warnings in these words."""
        notes, warnings = (tuple(map(self, each)) for each in (instance.notes, instance.warnings))
        return remarked(instance, notes=notes, warnings=warnings)

    def _term(self, tables: Collection[Headings], term: Term) -> str | None:
        if isinstance(term, Option):
            return self._control(term)
        if isinstance(term, FieldName) and not self.is_json:
            return f"“{self._field(tables, term)}”"
        return term.in_cell if isinstance(term, Value) and not self.is_json else term

    def _field(self, tables: Collection[Headings], term: FieldName) -> str:
        headings = {table[term.name] for table in tables if term.name in table}
        if len(headings) == 1 and not isinstance(term, FieldMeaning):
            return headings.pop()
        return self.labels.get(term.name) or field_label(term.name)

    def _control(self, option: Option) -> str | None:
        """None if the page has no control for the option."""
        if option.name == "columns":
            choices = " and ".join(f"“{field_label(name)}”" for name in option.fields)
            menus = "the columns' menus" if option.fields[1:] else "the column's menu"
            return f"{choices} in {menus}" if choices else menus
        if option.name in ("set", "fill"):
            if not option.fields:
                return _FORM
            name = option.fields[0]
            return f"“{QUESTION_LABELS[name]}” under {_FORM}" if name in self.questions else None
        if option.name == "roads" and not self.has_map:
            return "an OpenStreetMap extract that you drop in here"
        if menu := _UNIT_MENUS.get(option.name):
            units = " ".join(_UNITS.get(word, word) for word in option.argument.split())
            return f"{menu} set to {units}" if units else menu
        return _CONTROLS.get(option.name)


page_words = PageWords()


def field_label(name: str) -> str:
    """What the menu of a column calls a field. `sizes.crates` is "Load: crates"."""
    whole, _, amount = name.partition(".")
    if amount:
        return f"{_AMOUNT_LABELS.get(whole) or field_label(whole)}: {amount}"
    return _FIELD_LABELS.get(name) or name.replace("_", " ").capitalize()
