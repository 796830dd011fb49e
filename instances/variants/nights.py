"""Times after midnight, which a table writes as 01:00 and an instance holds as 25:00."""

import math
from dataclasses import replace
from itertools import pairwise

from instances.checking.draft import Draft
from instances.errors import listed
from instances.fields import is_number
from instances.fields.records import Store
from instances.messages import say
from instances.problem.model import Instance, remarked
from instances.variants.deriving import with_records
from instances.variants.plausibility import with_warnings

_DAY, _EVENING, _NOON = 24, 16, 12
_SEQUENCES = {
    "stores": ("ready", "due", "latest"),
    "depot": ("opens", "closes"),
    "depots": ("opens", "closes"),
    "vehicle_types": ("shift_start", "shift_end"),
}


def has_nights(draft: Draft) -> bool:
    """Whether the times are on a clock that starts again at midnight, as no dates tell the day."""
    return bool(draft.tables) and draft.clock_times and not draft.has_dates


def end_next_morning(draft: Draft) -> None:
    """Let what begins in the evening end on the next morning. 9:00 to 5:00 stays a slip."""
    names = []
    for part, sequence in _SEQUENCES.items():
        for values in (entry.values for entry in draft.entries(part)):
            start = 0.0
            for name in [name for name in sequence if is_number(values.get(name))]:
                if _EVENING <= start < 2 * _DAY and values[name] <= _NOON:
                    values[name] += _DAY
                    names.append(values.get("id") or values.get("name"))
                start = values[name]
    if names:
        note = "the hours of {} end after midnight, and 1:00 there is read as 25:00"
        draft.notes.append(say(note, listed(list(dict.fromkeys(names)))))


def into_the_night(instance: Instance) -> Instance:
    """Move to the next morning what ends before the work begins, if that goes past midnight."""
    fleet, periods = [], []
    for vehicle in instance.vehicle_types:
        home = instance.depot_at(instance.home_of(vehicle))
        start, end = vehicle.shift_start or 0.0, vehicle.shift_end
        if _is_next_day(start, end, (home.opens, home.closes)):
            start, end = start + _DAY, end + _DAY
            vehicle = replace(vehicle, shift_start=start, shift_end=end)
        fleet.append(vehicle)
        periods += [(max(start, home.opens), min(end, home.closes))] * (vehicle.count != 0)
    work = min((p[0] for p in periods), default=0.0), max((p[1] for p in periods), default=0.0)
    stores = [_moved(store, work) for store in instance.stores]
    names = [new.id for new, old in zip(stores, instance.stores, strict=True) if new != old]
    names += [vehicle.name for vehicle in fleet if vehicle not in instance.vehicle_types]
    if not names:
        return instance
    note = say("the times of {} lie after midnight, and 1:00 there is read as 25:00", listed(names))
    moved = with_warnings(with_records(instance, stores, fleet), replacing=instance)
    return remarked(moved, notes=(*instance.notes, note))


def _is_next_day(start: float, end: float, work: tuple[float, float]) -> bool:
    """Whether a period is over when the work begins, and lies within it a day later."""
    first, last = work
    if math.isinf(last):
        last = _DAY + _NOON if first >= _EVENING else 0
    if math.isinf(end):  # `from 1:00` says nothing on the first day
        end = start or end
    return end < first and start + _DAY < last <= 2 * _DAY


def _moved(store: Store, work: tuple[float, float]) -> Store:
    def moved(start: float, end: float) -> tuple[float, float]:
        return (start + _DAY, end + _DAY) if _is_next_day(start, end, work) else (start, end)

    inner = [gap for gap in store.closed_periods() if store.ready < gap[0] <= gap[1] < store.latest]
    ends = [store.ready, *(end for gap in inner for end in gap), store.latest]
    given = list(zip(ends[::2], ends[1::2], strict=True))
    windows = sorted(moved(*window) for window in given)
    if windows == given or windows[-1][1] < max(end for _, end in windows):
        windows, closed = given, [moved(*gap) for gap in store.closed]
    else:
        closed = [(early[1], late[0]) for early, late in pairwise(windows)]
        closed = [gap for gap in closed if gap[0] < gap[1]]
        closed += [moved(*gap) for gap in store.closed_periods() if gap not in inner]
    ready, latest = windows[0][0], windows[-1][1]
    due = moved(0, store.due)[1] if store.due >= ready else store.due + _DAY
    due = min(due, latest) if due < math.inf else due
    # A release after the window must be that of the morning before.
    late = store.released and moved(store.released, store.released)[0]
    released = late if late and late <= latest and late < work[1] else store.released
    return replace(
        store, ready=ready, due=due, latest=latest, closed=tuple(closed), released=released
    )
