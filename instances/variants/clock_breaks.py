"""Breaks that a fleet list gives on the clock, as the hours into the duty that the rules count.

The duty's start is known only once every setting is in force, so this step comes after `--set`.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from instances.checking.notation import clock_text
from instances.errors import listed
from instances.messages import say
from instances.problem.model import Instance, remarked
from instances.variants.plausibility import with_warnings

UNTIMED = 24.0
"""The `break_by` of a type until its break on the clock is converted."""
_LATER = (
    "the break of {} is timed for a duty that begins at {}. A vehicle that leaves later, as"
    " {departure_step} or {released} let it, breaks as much later than the fleet says"
)
_NO_CLOCK = "the break of {} would lie before the duty, so its times count as hours into the duty"


def with_clock_breaks(instance: Instance, breaks: Mapping[str, tuple[float, float]]) -> Instance:
    """`breaks` has, by the name of a type, the first and last time at which its break may begin."""
    fleet = list(instance.vehicle_types)
    by_start: dict[float | None, list[str]] = {}
    for kind, vehicle in enumerate(fleet):
        if vehicle.name not in breaks or vehicle.break_by != UNTIMED:
            continue
        first, last = breaks[vehicle.name]
        begins = max(instance.depot_at(instance.home_of(vehicle)).opens, vehicle.shift_start)
        if last < begins and first + 24 <= vehicle.shift_end < math.inf:
            first, last = first + 24, last + 24
        is_on_clock = last >= begins
        by_start.setdefault(begins if is_on_clock else None, []).append(vehicle.name)
        first, last = (max(0.0, time - begins * is_on_clock) for time in (first, last))
        fleet[kind] = replace(vehicle, break_from=first, break_by=last)
    if not by_start:
        return instance
    timed = with_warnings(replace(instance, vehicle_types=tuple(fleet)), replacing=instance)
    notes, warnings = list(timed.notes), list(timed.warnings)
    releases = [store.released or 0.0 for store in instance.stores]
    for start, names in by_start.items():
        if start is None:
            warnings.append(_NO_CLOCK.format(listed(names)))
        elif instance.departure_step is not None or max(releases, default=0.0) > start:
            warnings.append(say(_LATER, listed(names), clock_text(start)))
        else:
            note = "the break of {} is on the clock, for a duty that begins at {}"
            notes.append(note.format(listed(names), clock_text(start)))
    return remarked(timed, notes=tuple(notes), warnings=tuple(warnings))
