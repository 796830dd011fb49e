"""What a solve returns: its findings, and the reports of them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from hybrid.findings import Findings, Progress, Step, Unserved
from hybrid.reports import report_files
from hybrid.reports.content.cost_to_serve import cost_to_serve
from hybrid.reports.exports.json_record import read_json, read_record, result_record
from instances import InputError, Instance, Plan, load_plan
from instances.formats.files import PathLike
from instances.judging.terms import Term

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

__all__ = ["Progress", "Result", "Step", "Unserved"]


@dataclass(frozen=True)
class Result(Findings):
    """A checked plan, if one was found, how good it is known to be, and ways to hand it on."""

    @property
    def cost_to_serve(self) -> dict[str, float] | None:
        """Each store's part of the cost, by id; None without a plan."""
        return None if self.pricing is None else cost_to_serve(self.instance, self.pricing)

    def to_dict(self) -> dict[str, Any]:
        """What `run --json` prints."""
        return result_record(self)

    @staticmethod
    def from_dict(
        record: dict[str, Any], instance: Instance, *, terms: Mapping[str, Term] | None = None
    ) -> "Result":
        """Undo `to_dict`. Raises `InputError` unless the plan is valid and still costs the same."""
        return Result(**vars(read_record(record, instance, terms=terms)))

    def to_frame(self) -> "pd.DataFrame":
        """The rows of a run sheet, with times in hours."""
        import pandas as pd

        from hybrid.reports.run_sheets import plan_rows

        columns = list(plan_rows.stop_columns(self.instance))
        frame = pd.DataFrame(list(plan_rows.stop_rows(self)), columns=columns)
        if self.instance.format == 1:
            return frame
        # A store that is left out has none of these, which must not turn the others into floats.
        return frame.astype(dict.fromkeys(("route", "trip", "stop"), "Int64"))

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the routes on these axes, or in a new pyplot figure."""
        from hybrid.reports.maps.picture import plot  # Matplotlib is slow to load

        return plot(self, axes)

    def save(self, path: PathLike) -> None:
        """Write the report that the extension names, as `run --out` does."""
        report_files.save(self, path)

    @staticmethod
    def load(
        path: PathLike, instance: Instance, *, terms: Mapping[str, Term] | None = None
    ) -> "Result":
        """Read a result of this instance that was saved as `.json`, with the terms that it had."""
        return Result(**vars(read_json(path, instance, terms)))

    def _repr_html_(self) -> str:
        from hybrid.reports.text.notebook import to_html

        return to_html(self)


def plan_of(given: object, instance: Instance, argument: str) -> Plan:
    """The plan that a user gives as this argument. A result without one has no routes."""
    if isinstance(given, Result):
        return given.plan or Plan()
    if isinstance(given, Plan):
        return given
    if isinstance(given, str | os.PathLike):
        return load_plan(given, instance)
    kind = type(given).__name__
    raise InputError(f"{argument} is a {kind}; give a Result, a Plan or a file's path")
