"""What a planner can do to a day. Each edit is a request's body, and gives the next state."""

from collections import Counter
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.past_guards import require_movable, require_no_breach, require_not_served
from hybrid.server.desk.stop_placement import may_reload, moved, needs_new_trip, without
from instances import InputError, Plan, Route, VehicleType
from instances.errors import shown


class _Edit(BaseModel):
    model_config = ConfigDict(extra="forbid")


class MoveStop(_Edit):
    """Move a stop to a `route`, to a new route with this `vehicle`, or else off the plan."""

    kind: Literal["move"] = "move"
    stop: str
    route: int | None = None
    vehicle: str | None = None
    position: Annotated[int, Field(ge=0)] | None = None
    """It goes before the stop at this position. None puts it where it costs least."""
    new_trip: bool = False

    def apply(self, state: DayState) -> DayState:
        step, ids = state.step, state.with_partner(self.stop)
        if self.stop in step.cancelled:
            raise InputError(f"the order {shown(self.stop)} is cancelled; restore it first")
        for route in step.routes:
            is_touched = route.number == self.route or any(id in route.stops for id in ids)
            if is_touched:
                _require_unlocked(state, route)
        require_movable(state, ids, None if self.new_trip else self.route)
        if target := self._target(state):
            new_trip = self.new_trip or (
                self.position is None
                and needs_new_trip(state, target, self.stop)
                and may_reload(state, target)
            )
            plan = moved(state, self.stop, target, self.position, new_trip)
            label = f"Moved {self.stop} to route {target.number}"
        else:
            plan = Plan(tuple(without(state, step.routes, ids)))
            label = f"Took {self.stop} off its route"
        require_no_breach(state, plan)
        return state if plan.routes == step.routes else state.after(step.changed(label, plan=plan))

    def _target(self, state: DayState) -> Route | None:
        if self.route is not None:
            return state.route(self.route)
        if self.vehicle is None:
            return None
        return Route(_vehicle(state, self.vehicle).name, (), number=state.last_number + 1)


class LockRoute(_Edit):
    kind: Literal["lock"]
    route: int
    locked: bool

    def apply(self, state: DayState) -> DayState:
        state.route(self.route)
        others = set(state.step.locked) - {self.route}
        locked = tuple(sorted(others | {self.route} if self.locked else others))
        label = f"{'Locked' if self.locked else 'Unlocked'} route {self.route}"
        return state.after(replace(state.step, label=label, locked=locked))


class CancelOrder(_Edit):
    """Cancel an order, and with it the other end of its transfer."""

    kind: Literal["cancel"]
    stop: str

    def apply(self, state: DayState) -> DayState:
        step, ids = state.step, state.with_partner(self.stop)
        require_not_served(state, ids)
        dropped = {id: route.number for route in step.routes for id in ids if id in route.stops}
        changed = step.changed(
            f"Cancelled {' and '.join(ids)}",
            cancelled=tuple(dict.fromkeys((*step.cancelled, *ids))),
            plan=step.plan and Plan(tuple(without(state, step.routes, ids))),
            dropped=step.dropped | dropped,
        )
        return state.after(changed)


class RestoreOrder(_Edit):
    kind: Literal["restore"]
    stop: str

    def apply(self, state: DayState) -> DayState:
        ids = state.with_partner(self.stop)
        cancelled = tuple(id for id in state.step.cancelled if id not in ids)
        return state.after(state.step.changed(f"Restored {' and '.join(ids)}", cancelled=cancelled))


class TakeOutVehicle(_Edit):
    """A route loses its vehicle, and the fleet has one fewer.

    An unlimited type is limited to those still driving, or a new solve would just hire it again.
    On a day under way it has broken down: its route ends with the last stop that it served.
    """

    kind: Literal["take_out"]
    route: int

    def apply(self, state: DayState) -> DayState:
        step, route = state.step, state.route(self.route)
        _require_unlocked(state, route)
        if state.underway and state.driven and self.route in state.driven.plan().numbers:
            if self.route in state.underway.out_of_service:
                raise InputError(f"the vehicle of route {self.route} is already out of service")
            label = f"Took the vehicle of route {self.route} out of service"
            breakdowns = step.breakdowns | {self.route: state.underway.now}
            return state.after(step.changed(label, breakdowns=breakdowns))
        others = tuple(each for each in step.routes if each is not route)
        name, count = route.vehicle_type, _vehicle(state, route.vehicle_type).count
        used = state.vehicles_used[name]
        is_lowered = count is not None and count < used  # by the planner, for this very vehicle
        left = count if is_lowered else (used if count is None else count) - 1
        stores = [stop for stop in route.stops if stop in state.instance.node_of]
        changed = step.changed(
            f"Took out the vehicle of route {self.route}, which leaves {left} of type {name}",
            counts=step.counts | {name: left},
            plan=Plan(others),
            dropped=step.dropped | dict.fromkeys(stores, self.route),
        )
        return state.after(changed)


class ChangeFleet(_Edit):
    """Set today's number of vehicles of these types. None is as many as needed."""

    kind: Literal["fleet"]
    counts: dict[str, Annotated[int, Field(ge=0)] | None]

    def apply(self, state: DayState) -> DayState:
        changed = {name: n for name, n in self.counts.items() if n != _vehicle(state, name).count}
        if not changed:
            return state
        gone = Counter(past.vehicle_type for past in state.pasts)
        for name, count in changed.items():
            if count is not None and count < gone[name]:
                raise InputError(
                    f"type {shown(name)} has {gone[name]} on the road or out of service, which"
                    " still count; for a breakdown, use Take vehicle out"
                )
        counts = state.step.counts | changed
        return state.after(state.step.changed("Changed the fleet", counts=counts))


def _require_unlocked(state: DayState, route: Route) -> None:
    if route.number in state.step.locked:
        raise InputError(f"route {route.number} is locked; unlock it first")


def _vehicle(state: DayState, name: str) -> VehicleType:
    if name not in state.instance.kind_of:
        raise InputError(f"there is no vehicle type {shown(name)}")
    return state.instance.vehicle_types[state.instance.kind_of[name]]


Edit = Annotated[
    MoveStop | LockRoute | CancelOrder | RestoreOrder | TakeOutVehicle | ChangeFleet,
    Field(discriminator="kind"),
]
