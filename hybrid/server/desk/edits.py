"""What a planner can do to a day. Each edit is a request's body, and gives the next state."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.stop_placement import moved, without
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
            if is_touched and route.number in step.locked:
                raise InputError(f"route {route.number} is locked; unlock it first")
        if target := self._target(state):
            plan = moved(state, self.stop, target, self.position, self.new_trip)
            label = f"Moved {self.stop} to route {target.number}"
        else:
            plan = Plan(tuple(without(state, step.routes, ids)))
            label = f"Took {self.stop} off its route"
        return state if plan.routes == step.routes else state.after(step.changed(label, plan=plan))

    def _target(self, state: DayState) -> Route | None:
        if self.route is not None:
            return state.route(self.route)
        if self.vehicle is None:
            return None
        used = [*(route.number or 0 for route in state.step.routes), *state.step.dropped.values()]
        return Route(_vehicle(state, self.vehicle).name, (), number=max(used, default=0) + 1)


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
    """

    kind: Literal["take_out"]
    route: int

    def apply(self, state: DayState) -> DayState:
        step, route = state.step, state.route(self.route)
        others = tuple(each for each in step.routes if each is not route)
        name, count = route.vehicle_type, _vehicle(state, route.vehicle_type).count
        left = sum(r.vehicle_type == name for r in others) if count is None else max(count - 1, 0)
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
        if all(_vehicle(state, name).count == count for name, count in self.counts.items()):
            return state
        counts = state.step.counts | self.counts
        return state.after(state.step.changed("Changed the fleet", counts=counts))


def _vehicle(state: DayState, name: str) -> VehicleType:
    if name not in state.instance.kind_of:
        raise InputError(f"there is no vehicle type {shown(name)}")
    return state.instance.vehicle_types[state.instance.kind_of[name]]


Edit = Annotated[
    MoveStop | LockRoute | CancelOrder | RestoreOrder | TakeOutVehicle | ChangeFleet,
    Field(discriminator="kind"),
]
