"""What the user says about the tables."""

from collections.abc import Sequence
from dataclasses import dataclass

from instances.checking.notation import UNITS_PER_HOUR
from instances.errors import InputError, shown
from instances.formats.files import PathLike
from instances.formats.tables.vocabulary.column_choices import Columns, parse_choices
from instances.messages import Fault, Option, say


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
            what = say("{} is {}", Option("--time-unit"), shown(self.time_unit))
            raise InputError(Fault("", what, "use h, min or s"))
        if self.distance_unit not in (None, "km", "m", "mi"):
            what = say("{} is {}", Option("--distance-unit"), shown(self.distance_unit))
            raise InputError(Fault("", what, "use km, m or mi"))

    def headings(self) -> dict[str, str]:
        """The heading that was chosen for each field."""
        return parse_choices(self.columns)
