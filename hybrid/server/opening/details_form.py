"""What the first screen asks beside the columns, and how the choices become part of a setup."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from hybrid.server.opening.choices import Answer, Choices
from instances import InputError
from instances.formats.source import Files
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.column_report import ColumnReport
from instances.messages import Fault
from instances.setup.setup_file import Setup
from instances.variants.settings import check_setting

READING = ("time_unit", "distance_unit", "encoding", "split")
TYPED_FLEET = {"name": "vehicle"}
"""The row that the answers fill in, where neither a file nor the setup has a fleet."""

_COSTS: tuple[Answer, ...] = ("cost_per_km", "cost_per_hour", "hire_cost")
_FOR_GAPS: dict[str, tuple[Answer, ...]] = {
    "depot": ("depot", "opens"),
    "opens": ("opens",),
    "demand": ("demand",),
    "capacity": ("capacity",),
    "vehicles": ("count",),
    "speed": ("speed",),
    "costs": _COSTS,
}
_HABITS: tuple[Answer, ...] = ("service", "max_trips", "reload_time", "margin", "departure_step")
"""Offered wherever no file states them."""
OF_VEHICLES = ("count", "capacity", "speed", *_COSTS)
_SETTINGS = ("margin", "departure_step")
_IN_MINUTES = ("service", "reload_time", "margin")
_NUMBER = re.compile(r"\d+(\.\d+)?")
_DOTTED_CLOCK = re.compile(r"(\d\d?)[.,]([0-5]\d)")
DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d{1,2}$)|(?<=^0),")  # 1,000 could be either


def questions(gaps: Collection[str], report: ColumnReport, kept: Setup) -> list[Answer]:
    """The answers that make up for the `gaps`, and those of earlier days that are still in use."""
    if "stores" not in report.tables:
        return []
    stated = {name for table, _ in report.tables.values() for name in table.positions}
    if report.draft is not None:
        stated |= report.draft.settings.values.keys() - kept.settings.keys()
    asked = [answer for gap, answers in _FOR_GAPS.items() if gap in gaps for answer in answers]
    earlier = [
        answer for answers in _FOR_GAPS.values() for answer in answers if answer in kept.fill
    ]
    return list(
        dict.fromkeys([*asked, *earlier, *(each for each in _HABITS if each not in stated)])
    )


def in_force(asked: Collection[Answer], choices: Choices, kept: Setup) -> dict[str, str]:
    """The text of each question: today's answer, or else the setup's."""
    values = {**kept.fill, **kept.settings}
    usual = {name: str(values.get(name, "")).removesuffix(" min") for name in asked}
    return {name: choices.answers.get(name, usual[name]).strip() for name in asked}


def unanswered(texts: dict[str, str]) -> list[str]:
    """The questions about times that must not be guessed. The others are gaps of the files."""
    needed = ["service"]
    if texts.get("max_trips", "") not in ("", "1"):
        needed.append("reload_time")
    return [name for name in needed if texts.get(name) == ""]


def chosen_reading(choices: Choices) -> Setup:
    """How the planner wants the files read, as a setup that lies over the kept one."""
    columns: dict[str, dict[str, Any]] = {role: {} for role in choices.columns}
    for role, pairs in choices.columns.items():
        for heading, field in pairs:
            columns[role].pop(heading, None)  # so that it stands last
            columns[role][heading] = field
    Files(choices.encoding or None)  # refuses an unknown one by its control
    given = {name: getattr(choices, name) for name in READING}
    reading = {name: value or None for name, value in given.items() if value is not None}
    return Setup(columns=columns, reading=reading, places=choices.places)


def with_answers(
    today: Setup, choices: Choices, asked: Collection[Answer], report: ColumnReport
) -> Setup:
    """The setup with the answers that were asked for. Those fill gaps, and replace no value."""
    values = {
        name: _value(name, choices.answers[name]) for name in asked if name in choices.answers
    }
    if values.get("max_trips", "") in (None, "1") and "reload_time" in asked:
        values["reload_time"] = None
    # A depot that is typed as a position or an address reaches the setup once it has been read.
    if (depot := values.pop("depot", None)) and _is_a_row(depot, report):
        today = replace(today, reading={**today.reading, "depot": depot})
    if faults := list(_faults(values)):
        raise InputError(*faults)
    if today.vehicles:
        typed = {name: value for name in OF_VEHICLES if (value := values.pop(name, None))}
        today = replace(today, vehicles=[TYPED_FLEET | typed])
    return replace(
        today,
        settings={name: value for name, value in values.items() if name in _SETTINGS},
        fill={name: value for name, value in values.items() if name not in _SETTINGS},
    )


def _value(name: Answer, typed: str) -> str | None:
    if name == "depot":
        return typed.strip()
    if name == "opens" and (clock := _DOTTED_CLOCK.fullmatch(typed.strip())):
        return ":".join(clock.groups())
    text = DECIMAL_COMMA.sub(".", typed.strip())
    return f"{text} min" if name in _IN_MINUTES and _NUMBER.fullmatch(text) else text or None


def _faults(values: dict[Answer, str | None]) -> Iterator[Fault]:
    for name, value in values.items():
        try:
            if value is not None:
                check_setting(name, value)
        except InputError as error:
            yield from error.faults


def _is_a_row(depot: str, report: ColumnReport) -> bool:
    ids = Names(filter(None, map(cell_name, report.tables["stores"][0].cells("id"))))
    return bool(ids.find(depot)) or all(ids.find(part.strip()) for part in depot.split(","))
