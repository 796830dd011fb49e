"""What the first screen shows of the files, and the day that they make. Runs in a helper."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from hybrid.server.config import Config
from hybrid.server.desk import create_day
from hybrid.server.opening.choices import Choices, questions
from hybrid.server.opening.memory import Memory
from hybrid.server.opening.previews import previews
from hybrid.server.opening.reading import FORM, Reading, read
from hybrid.server.opening.uploads import Uploads, with_roles
from hybrid.server.remedies import for_the_page
from instances import InputError, Instance
from instances.errors import cell_of
from instances.formats.tables.table_files import sheet_names

_MOST_SHOWN = 50
_GUESSED = {"roles", "sheet"}


def review(uploads: Uploads, given: Choices, config: Config) -> dict[str, Any]:
    choices = with_roles(uploads, Memory(config.folder).recall(uploads, given))
    reading = read(uploads, choices, config.roads)
    asked = questions(reading.asked)
    notes = reading.instance.notes if reading.instance else ()
    faults = [fault for fault in reading.faults if not _is_asked(fault, reading)]
    cells = [cell for fault in faults[:_MOST_SHOWN] if (cell := cell_of(fault))]
    return {
        "choices": choices.model_dump(),
        "is_recalled": choices.model_dump(exclude=_GUESSED) != given.model_dump(exclude=_GUESSED),
        "sheets": _sheets(uploads, choices),
        "could_use_roads": reading.could_use_roads,
        "tables": reading.account.as_dict()["tables"],
        "questions": asked,
        "faults": [_fault(fault, asked) for fault in faults[:_MOST_SHOWN]],
        "fault_count": len(faults),
        "previews": list(previews(cells, reading, uploads)),
        "warnings": [for_the_page(text, asked) for text in _warnings(reading)],
        "notes": [for_the_page(text, asked) for text in notes if not text.startswith(FORM)],
        "summary": reading.instance and _summary(reading.instance),
    }


def open_day(uploads: Uploads, choices: Choices, config: Config) -> str:
    reading = read(uploads, with_roles(uploads, choices), config.roads)
    if reading.instance is None:
        raise InputError(*reading.faults)
    Memory(config.folder).keep(reading)
    return create_day(config.folder, reading.instance)


def _is_asked(fault: str, reading: Reading) -> bool:
    """Whether it says only that a question of the form has no answer yet."""
    unanswered = (gap for gap in reading.missing if not reading.choices.answers_to([gap]))
    return any(("--depot" if gap == "depot" else f"--set {gap}=") in fault for gap in unanswered)


def _fault(fault: str, asked: Collection[str]) -> dict[str, Any]:
    cell = cell_of(fault)
    return {"text": for_the_page(fault, asked), "cell": cell and cell._asdict()}


def _warnings(reading: Reading) -> list[str]:
    roles, draft = reading.choices.roles, reading.account.draft
    unused = [f"{name} is not used; say what it holds" for name in roles if roles[name] == "unused"]
    found = reading.instance.warnings if reading.instance else draft.warnings if draft else ()
    return [*unused, *found]


def _sheets(uploads: Uploads, choices: Choices) -> list[str]:
    with suppress(InputError):
        for name, role in choices.roles.items():
            if role == "stores":
                return sheet_names(name, uploads[name])
    return []


def _summary(instance: Instance) -> dict[str, Any]:
    counts = [vehicle.count for vehicle in instance.vehicle_types]
    return {
        "stores": len(instance.stores),
        "vehicles": None if None in counts else sum(count or 0 for count in counts),
        "depots": len(instance.all_depots),
    }
