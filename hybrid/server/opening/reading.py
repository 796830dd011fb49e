"""One reading of the dropped files through `load`, which may fail and still tell much."""

from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from hybrid.server.bodies import suits_roads
from hybrid.server.opening.choices import QUESTIONS, Choices
from hybrid.server.opening.uploads import Uploads, file_keywords
from instances import InputError, Instance, load
from instances.formats.tables.account import Account, recording

FORM = "the form"
"""Stands as the fleet's table where there is none, and the planner's answers fill it."""


@dataclass
class Reading:
    choices: Choices
    account: Account = field(default_factory=Account)
    instance: Instance | None = None
    faults: tuple[str, ...] = ()
    has_fleet: bool = True
    could_use_roads: bool = False

    @property
    def missing(self) -> list[str]:
        found = self.account.draft.missing if self.account.draft else []
        return [
            name
            for name in QUESTIONS
            if name in found or (name == "vehicles" and not self.has_fleet)
        ]


def read(uploads: Uploads, choices: Choices, roads: str | None) -> Reading:
    try:
        keywords = choices.keywords() | file_keywords(uploads, choices.roles)
    except InputError as error:
        return Reading(choices, faults=error.faults)
    reading = _load(choices, keywords)
    if not (has_fleet := "vehicles" not in reading.missing):
        keywords["files"][FORM] = b"name,count\nvehicle,\n"
        keywords["vehicles"] = PurePath(FORM)
        reading = _load(choices, keywords)
    could_use_roads = roads is not None and _suits_roads(reading)
    if could_use_roads and choices.roads:
        reading = _load(choices, keywords | {"roads": roads})
    if not has_fleet:
        reading.account.tables.pop("vehicles", None)
    reading.has_fleet, reading.could_use_roads = has_fleet, could_use_roads
    return reading


def _load(choices: Choices, keywords: dict[str, Any]) -> Reading:
    with recording() as account:
        try:
            return Reading(choices, account, load(**keywords))
        except InputError as error:
            return Reading(choices, account, faults=error.faults)


def _suits_roads(reading: Reading) -> bool:
    """It must show in files that fail, too: what they lack may be a speed, which roads replace."""
    if reading.instance is not None:
        return suits_roads(reading.instance)
    draft = reading.account.draft
    if draft is None or {"distances", "durations"} & draft.matrices.keys():
        return False
    return any("lat" in store.values for store in draft.entries("stores"))
