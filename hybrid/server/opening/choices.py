"""What the planner has said about the files: the options of `load`, less all that name a path."""

from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from instances import InputError

Role = Literal[
    "stores", "vehicles", "depots", "distances", "durations", "settings", "products", "traffic",
    "leg_zones", "unused",
]  # fmt: skip
Answer = Literal[
    "depot", "demand", "capacity", "count", "speed", "cost_per_km", "cost_per_hour", "hire_cost"
]
ROLES: tuple[Role, ...] = get_args(Role)

QUESTIONS: dict[str, tuple[Answer, ...]] = {
    "depot": ("depot",),
    "demand": ("demand",),
    "vehicles": ("capacity", "count"),
    "capacity": ("capacity",),
    "speed": ("speed",),
    "costs": ("cost_per_km", "cost_per_hour", "hire_cost"),
}
"""The answers that make up for each thing that tables can lack."""


class Choices(BaseModel):
    model_config = ConfigDict(extra="forbid")

    roles: dict[str, Role] = {}
    """By file name."""
    columns: dict[Literal["stores", "vehicles", "depots", "products"], dict[str, str]] = {}
    """For each table, the field of a heading, or of a letter such as `#C`."""
    answers: dict[Answer, str] = {}
    sheet: str | None = None
    time_unit: Literal["h", "min", "s"] | None = None
    distance_unit: Literal["km", "m", "mi"] | None = None
    encoding: str | None = None
    roads: bool = True

    @classmethod
    def read(cls, text: str) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError as error:
            faults = (
                f"choices, {'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors()
            )
            raise InputError(*faults) from None

    def keywords(self) -> dict[str, Any]:
        """Those of `load`, but for the files."""
        headings: dict[str, list[str]] = {}
        for table, fields in self.columns.items():
            for heading, field in fields.items():
                headings.setdefault(f"{table}:{field}", []).append(heading)
        answers = {name: text.strip() for name, text in self.answers.items() if text.strip()}
        options = self.model_dump(include={"sheet", "time_unit", "distance_unit", "encoding"})
        depot = answers.pop("depot", None)
        # A decimal comma is as usual in a form as in a sheet; 1,000 is left for `load` to refuse.
        values = {
            k: v if len(v.partition(",")[2]) == 3 else v.replace(",", ".")
            for k, v in answers.items()
        }
        return {**options, "columns": headings, "depot": depot, "set": values}
