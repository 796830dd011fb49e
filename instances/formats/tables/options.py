"""What the user says about the tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from instances import fields
from instances.checking.notation import UNITS_PER_HOUR
from instances.errors import InputError, nearest, refuse, shown
from instances.formats.files import PathLike
from instances.formats.tables.products import QUALITIES

Columns = Mapping[str, str] | Iterable[str]
"""Headings by field, or texts of the form FIELD=HEADER,FIELD=HEADER."""


@dataclass(frozen=True)
class TableOptions:
    """The keywords of `load` that bear on how tables are read."""

    depot: PathLike | int | Sequence[str | float] | None = None
    columns: Columns | None = None
    time_unit: str | None = None
    distance_unit: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.time_unit not in (None, *UNITS_PER_HOUR):
            raise InputError(f"--time-unit is {shown(self.time_unit)}; use h, min or s")
        if self.distance_unit not in (None, "km", "m", "mi"):
            raise InputError(f"--distance-unit is {shown(self.distance_unit)}; use km, m or mi")

    def headings(self) -> dict[str, str]:
        """The heading that was chosen for each field."""
        given = self.columns or {}
        if not isinstance(given, Mapping):
            texts = [given] if isinstance(given, str) else given
            pairs = [pair for text in texts for pair in text.split(",")]
            refuse(f"--columns {pair}: write FIELD=HEADER" for pair in pairs if "=" not in pair)
            given = dict(pair.split("=", 1) for pair in pairs)
        chosen = {_field_name(name): str(heading).strip() for name, heading in given.items()}
        specs = fields.STORE | fields.VEHICLE_TYPE | fields.DEPOT | QUALITIES
        known = [*specs, "product"]
        amounts = tuple(f"{name}." for name, spec in specs.items() if spec.by_name)
        refuse(
            f"--columns {name}={heading}: there is no such field; {nearest(name, known)}"
            for name, heading in chosen.items()
            if name not in known and (name in amounts or not name.startswith(amounts))
        )
        return chosen


def _field_name(text: str) -> str:
    """The name in `sizes.M3` is the user's own, and keeps its case."""
    field, dot, amount = text.strip().partition(".")
    return field.lower() + dot + amount
