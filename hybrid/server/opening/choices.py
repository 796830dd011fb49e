"""What the planner has said about the files: the options of `load`, less all that name a path."""

import re
from collections.abc import Iterable
from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from hybrid.server.answers import faults_of
from instances import InputError
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO

RecordRole = Literal["stores", "vehicles", "depots", "products"]
Role = Literal[
    RecordRole, "distances", "durations", "settings", "traffic", "leg_zones", "profiles", "unused"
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
]
ROLES: tuple[Role, ...] = get_args(Role)

_QUESTIONS: dict[str, tuple[Answer, ...]] = {
    "depot": ("depot",),
    "opens": ("opens",),
    "demand": ("demand",),
    "capacity": ("capacity",),
    "vehicles": ("count",),
    "speed": ("speed",),
    "costs": ("cost_per_km", "cost_per_hour", "hire_cost"),
}
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d{1,2}$)|(?<=^0),")  # 1,000 could be either


def questions(gaps: Iterable[str]) -> list[Answer]:
    """The answers that make up for what the tables lack."""
    return [answer for gap, answers in _QUESTIONS.items() if gap in gaps for answer in answers]


class Choices(BaseModel):
    model_config = ConfigDict(extra="forbid")

    roles: dict[str, Role] = {}
    """The table that each file holds, by file name."""
    columns: dict[RecordRole, list[tuple[str, str]]] = {}
    """Pairs of a heading, or a letter such as `#C`, and its field. A field's last pair wins."""
    answers: dict[Answer, str] = {}
    sheet: str | None = None
    time_unit: Literal["h", "min", "s", "24h", "12h"] | None = None
    distance_unit: Literal["km", "m", "mi"] | None = None
    encoding: str | None = None
    roads: bool = True

    @classmethod
    def read(cls, text: str) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError as error:
            raise InputError(
                *(f"choices, {fault}" for fault in faults_of(error.errors()))
            ) from None

    def keywords(self) -> dict[str, Any]:
        """The keywords of `load`, less the files and the answers."""
        headings: dict[str, list[str]] = {}
        for table, pairs in self.columns.items():
            for heading, field in pairs:
                earlier = headings.get(f"{table}:{field}", []) if field in (INFO, IGNORE) else []
                headings[f"{table}:{field}"] = [*earlier, heading]
        options = self.model_dump(include={"sheet", "time_unit", "distance_unit", "encoding"})
        return {**options, "columns": headings}

    def answers_to(self, gaps: Iterable[str]) -> dict[str, Any]:
        """The answers that fill these gaps, as keywords of `load`."""
        given = {name: self.answers.get(name, "").strip() for name in questions(gaps)}
        depot = given.pop("depot", None)
        values = {name: _DECIMAL_COMMA.sub(".", text) for name, text in given.items() if text}
        return {key: value for key, value in (("depot", depot), ("set", values)) if value}
