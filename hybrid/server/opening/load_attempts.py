"""Loading the dropped files. An attempt that fails still shows how their columns were read."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from hybrid.server.bodies import suits_roads
from hybrid.server.opening.choices import Choices
from hybrid.server.opening.uploads import Uploads, file_keywords
from instances import InputError, Instance, load
from instances.formats.tables.depots.find_depots import DEPOT_BY_ID
from instances.formats.tables.headings.column_report import ColumnReport, recording
from instances.messages import Fault, options_in

FORM = "the form"
"""The name of the fleet's table where no file has one, and the planner's answers fill it."""


@dataclass(frozen=True)
class LoadAttempt:
    choices: Choices
    account: ColumnReport = field(default_factory=ColumnReport)
    instance: Instance | None = None
    faults: tuple[Fault, ...] = ()
    asked: tuple[str, ...] = ()
    """What the files lack, whether or not the planner has made up for it."""
    could_use_roads: bool = False

    @property
    def missing(self) -> list[str]:
        """What neither the files nor the answers have given."""
        return self.account.draft.missing if self.account.draft else []


def read(uploads: Uploads, choices: Choices, roads: str | None) -> LoadAttempt:
    """Load the files, first without the answers: those fill gaps, and replace no file's value."""
    try:
        keywords = choices.keywords() | file_keywords(uploads, choices.roles)
    except InputError as error:
        return LoadAttempt(choices, faults=error.faults)
    reading, asked = _load(choices, keywords), []
    if "vehicles" in reading.missing:
        keywords["files"][FORM] = b"name,count\nvehicle,\n"
        keywords["vehicles"] = PurePath(FORM)
        reading, asked = _load(choices, keywords), ["vehicles"]
    could_use_roads = roads is not None and _suits_roads(reading)
    more = {"roads": roads} if could_use_roads and choices.roads else {}
    asked += [name for name in reading.missing if not (more and name == "speed")]
    asked += ["depot"] if any(DEPOT_BY_ID in options_in(fault) for fault in reading.faults) else []
    if {"depot", "opens"} <= {*asked} and _depot_has_hours(choices, keywords):
        asked.remove("opens")
    if more := more | choices.answers_to(asked):
        reading = _load(choices, keywords | more)
    if "vehicles" in asked:
        reading.account.tables.pop("vehicles", None)
    return replace(reading, asked=tuple(asked), could_use_roads=could_use_roads)


def _load(choices: Choices, keywords: dict[str, Any]) -> LoadAttempt:
    with recording() as account:
        try:
            return LoadAttempt(choices, account, load(**keywords))
        except InputError as error:
            return LoadAttempt(choices, account, faults=error.faults)


def _depot_has_hours(choices: Choices, keywords: dict[str, Any]) -> bool:
    """Whether the row that the planner named as the depot states its opening hours."""
    depot = choices.answers_to(["depot"])
    draft = _load(choices, keywords | depot).account.draft if depot else None
    return draft is not None and any("opens" in entry.values for entry in draft.depots)


def _suits_roads(reading: LoadAttempt) -> bool:
    """Whether roads could measure the legs. Faulty files count too, as roads replace a speed."""
    if reading.instance is not None:
        return suits_roads(reading.instance)
    draft = reading.account.draft
    if draft is None or {"distances", "durations"} & draft.matrices.keys():
        return False
    return any("lat" in store.values for store in draft.entries("stores"))
