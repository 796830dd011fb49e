"""What the planner has said on the first screen. None of it names a path."""

import datetime
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError

from hybrid.server.json_answers import faults_of
from instances import InputError

RecordRole = Literal["stores", "vehicles", "depots", "products"]
Role = Literal[
    RecordRole,
    "places",
    "distances",
    "durations",
    "settings",
    "traffic",
    "leg_zones",
    "profiles",
    "unused",
]
Answer = Literal[
    "depot",
    "opens",
    "demand",
    "capacity",
    "count",
    "speed",
    "cost_per_km",
    "cost_per_hour",
    "hire_cost",
    "service",
    "margin",
    "max_trips",
    "reload_time",
    "departure_step",
]
ROLES: tuple[Role, ...] = get_args(Role)
NEW_SETUP = "+"
"""In place of a setup's id: begin another."""


class Choices(BaseModel):
    """The first group of fields holds for this day alone. The second changes the setup.

    There, an empty text or a field of None takes back what the setup has.
    """

    model_config = ConfigDict(extra="forbid")

    roles: dict[str, Role] = {}
    """The table that each file holds, by file name."""
    sheet: str | None = None
    where: dict[str, str] = {}
    """The day to take out of several, by the heading of its column. Empty text takes all rows."""
    roads: bool = True
    name: Annotated[str, StringConstraints(max_length=120)] = ""
    date: datetime.date | None = None
    setup: str | None = None
    """Its id. By default it is the setup that suits the files best."""

    columns: dict[RecordRole | Literal["traffic"], list[tuple[str, str | None]]] = {}
    """Pairs of a heading, or a sum of headings, and its field. A field's last pair wins."""
    answers: dict[Answer, str] = {}
    places: list[dict[str, Any]] = []
    time_unit: Literal["h", "min", "s", "24h", "12h", ""] | None = None
    distance_unit: Literal["km", "m", "mi", ""] | None = None
    encoding: str | None = None
    split: bool | None = None

    @classmethod
    def read(cls, text: str) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError as error:
            raise InputError(
                *(f"choices, {fault}" for fault in faults_of(error.errors()))
            ) from None
