"""What the user says about the tables."""

from collections.abc import Sequence
from dataclasses import dataclass

from instances.checking.notation import UNITS_PER_HOUR
from instances.errors import InputError, shown
from instances.formats.files import PathLike
from instances.formats.tables.vocabulary.column_choices import Columns, parse_choices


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
        return parse_choices(self.columns)
