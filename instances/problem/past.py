"""What has happened by one moment of a day that is under way, and can no longer be planned."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

Outcome = Literal["delivered", "failed"]


class Report(NamedTuple):
    """A row of progress: when a vehicle left a store, and whether the order was taken."""

    id: str
    done: float
    outcome: Outcome = "delivered"


class Visit(NamedTuple):
    """A stop whose place and times are fixed.

    Its `state` is a reported outcome, `done` if its service has begun by the plan alone, or `next`
    if the vehicle is driving to it or has not yet reported it.
    """

    id: str
    arrival: float
    start: float
    leaves: float
    state: Outcome | Literal["done", "next"]


class Rest(NamedTuple):
    """A break that is taken or being waited for. `after` is a position in `Route.stops`."""

    after: int
    start: float
    end: float


@dataclass(frozen=True)
class Past:
    """The fixed part of the route with this number, whose vehicle is out or out of service."""

    number: int
    vehicle_type: str
    departs: tuple[float, ...] = ()
    """Of each trip that has left."""
    visits: tuple[tuple[Visit, ...], ...] = ()
    """Of each trip that has left, from its first stop on."""
    aboard: tuple[str, ...] = ()
    """The other orders of the last of those trips."""
    rides_back: tuple[str, ...] = ()
    """The cancelled orders that this trip still carries."""
    rest: Rest | None = None
    free_from: float = 0.0
    """No further trip leaves sooner, as the vehicle was on its way to a cancelled order."""
    is_over: bool = False
    """Whether it can make no further trip: it is out of service, or bound for another end."""
    out_of_service: bool = False
    is_stranded: bool = False
    """Whether the route ends with its last visit, and not at a depot."""

    @cached_property
    def held(self) -> tuple[str, ...]:
        """The stores that no other trip can take."""
        return (*(visit.id for trip in self.visits for visit in trip), *self.aboard)

    @property
    def undelivered(self) -> tuple[str, ...]:
        """The cancelled and the failed orders on the last trip that has left."""
        last = self.visits[-1] if self.visits else ()
        return (*self.rides_back, *(visit.id for visit in last if visit.state == "failed"))


@dataclass(frozen=True)
class Underway:
    """The time of day, and the past of each route that has one."""

    now: float
    pasts: tuple[Past, ...] = ()

    def past_of(self, number: int | None) -> Past | None:
        return next((past for past in self.pasts if past.number == number), None)

    @property
    def visits(self) -> dict[str, Visit]:
        return {each.id: each for past in self.pasts for trip in past.visits for each in trip}

    @property
    def failed(self) -> tuple[str, ...]:
        return tuple(id for id, visit in self.visits.items() if visit.state == "failed")

    @property
    def out_of_service(self) -> tuple[int, ...]:
        return tuple(past.number for past in self.pasts if past.out_of_service)

    @cached_property
    def states(self) -> dict[str, str]:
        """The state of each `Visit`, or `aboard`, by id. All other orders are at the `depot`."""
        aboard = {id: "aboard" for past in self.pasts for id in past.aboard}
        return aboard | {id: visit.state for id, visit in self.visits.items()}
