"""What a solve returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from instances import Instance, Plan, Pricing
from instances.formats.files import PathLike
from instances.judging.pricing import PricedRoute

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

OPTIMAL_GAP = 1e-6

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    """`(cost - bound) / cost`, where both are known."""
    if cost is None or bound is None:
        return None
    return (cost - bound) / cost if cost > 0 else 0.0


@dataclass(frozen=True)
class Progress:
    """The best cost and bound at one moment, and what the solver is doing."""

    seconds: float
    activity: str
    cost: float | None
    lower_bound: float | None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)


@dataclass(frozen=True)
class Step:
    """What one part of the method did: `search`, `bound`, `screen`, `close` and so on."""

    name: str
    seconds: float
    detail: str


@dataclass(frozen=True)
class Unserved:
    """A store that `allow_unserved` left out."""

    id: str
    reason: str


@dataclass(frozen=True)
class Result:
    """A checked plan, if one was found, and how good it is known to be.

    With `unserved` stores, the plan, its cost and the bound are those of the other stores.
    """

    instance: Instance = field(repr=False)
    method: str
    status: Status
    plan: Plan | None = field(repr=False)
    pricing: Pricing | None = field(repr=False)
    lower_bound: float | None
    seconds: float
    reasons: tuple[str, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    steps: tuple[Step, ...] = field(default=(), repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    interrupted: bool = False

    @property
    def cost(self) -> float | None:
        return None if self.pricing is None else self.pricing.cost

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)

    @property
    def routes(self) -> tuple[PricedRoute, ...]:
        """Each route with its timetable and costs; none without a plan."""
        return () if self.pricing is None else self.pricing.routes

    def to_dict(self) -> dict[str, Any]:
        """What `run --json` prints."""
        from hybrid.reports.record import result_record

        return result_record(self)

    @staticmethod
    def from_dict(record: dict[str, Any], instance: Instance) -> "Result":
        """Undo `to_dict`. Raises `InputError` unless the plan is valid and still costs the same."""
        from hybrid.reports.record import read_record

        return read_record(record, instance)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each stop, with times in hours."""
        import pandas as pd

        from hybrid.reports.sheets import COLUMNS, stop_rows

        return pd.DataFrame(list(stop_rows(self)), columns=list(COLUMNS))

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the routes on these axes, or in a new pyplot figure."""
        from hybrid.reports.picture import plot

        return plot(self, axes)

    def save(self, path: PathLike) -> None:
        """Write the report that the extension names, as `run --out` does."""
        from hybrid.reports.saving import save

        save(self, path)

    @staticmethod
    def load(path: PathLike, instance: Instance) -> "Result":
        """Read a result of this instance that was saved as `.json`."""
        from hybrid.reports.record import read_json

        return read_json(path, instance)

    def _repr_html_(self) -> str:
        from hybrid.reports.notebook import to_html

        return to_html(self)
