"""What the first screen shows of the files, and the day that they make. Runs in a helper."""

from contextlib import suppress
from typing import Any

from hybrid.server.config import Config
from hybrid.server.desk import create_day
from hybrid.server.opening.choices import Choices, questions
from hybrid.server.opening.load_attempts import FORM, LoadAttempt, read
from hybrid.server.opening.memory import Memory
from hybrid.server.opening.previews import previews
from hybrid.server.opening.uploads import Uploads, replacements, with_roles
from hybrid.server.page_words import QUESTION_LABELS, PageWords, field_label
from instances import InputError, Instance
from instances.fields import DEPOT_HOURS
from instances.formats.source import Files
from instances.formats.tables.table_files import sheet_names
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO
from instances.messages import Fault, file_and_sheet, options_in

_MOST_SHOWN = 50
_GUESSED = {"roles", "sheet"}
_USUAL_LOADS = ("volume", "pallets", "crates", "weight")
_LOAD_FIELDS = {"stores": "sizes", "vehicles": "limits"}


def review(uploads: Uploads, given: Choices, config: Config) -> dict[str, Any]:
    replaced = replacements(uploads, given)
    uploads = {name: data for name, data in uploads.items() if name not in replaced.values()}
    roles = given.roles | {new: given.roles[old] for new, old in replaced.items()}
    given = given.model_copy(update={"roles": roles})
    choices = with_roles(uploads, Memory(config.folder).recall(uploads, given))
    reading = read(uploads, choices, config.road_source)
    asked, words = questions(reading.asked), _words_for(reading, uploads)
    notes = reading.instance.notes if reading.instance else ()
    faults = [fault for fault in reading.faults if not _is_asked(fault, reading)]
    cells = [fault.cell for fault in faults[:_MOST_SHOWN] if fault.cell]
    return {
        "choices": choices.model_dump(),
        "is_recalled": choices.model_dump(exclude=_GUESSED) != given.model_dump(exclude=_GUESSED),
        "replaced": replaced,
        "sheets": _sheets(uploads, choices),
        "could_use_roads": reading.could_use_roads,
        "tables": _tables(reading, words),
        "questions": asked,
        "question_labels": {name: QUESTION_LABELS[name] for name in asked},
        "faults": [_fault(fault, words) for fault in faults[:_MOST_SHOWN]],
        "fault_count": len(faults),
        "previews": list(previews(cells, reading, uploads)),
        "warnings": list(map(words, _warnings(reading))),
        "notes": [words(text) for text in notes if not text.startswith(FORM)],
        "summary": reading.instance and _summary(reading.instance),
    }


def open_day(uploads: Uploads, choices: Choices, config: Config) -> str:
    reading = read(uploads, with_roles(uploads, choices), config.road_source)
    words = _words_for(reading, uploads)
    if reading.instance is None:
        raise InputError(*map(words, reading.faults))
    Memory(config.folder).keep(reading)
    return create_day(config.folder, words.of_instance(reading.instance))


def _words_for(reading: LoadAttempt, uploads: Uploads) -> PageWords:
    headings = {}
    for table, _ in reading.account.tables.values():
        own = {
            name: table.heading(name) for name, k in table.positions.items() if table.header.cell(k)
        }
        # The depot may be a row among the stores.
        of_depot = {DEPOT_HOURS[name]: own[name] for name in own.keys() & DEPOT_HOURS.keys()}
        headings[file_and_sheet(table.grid.name)] = of_depot | own
    asked = questions(reading.asked)
    labels: dict[str, str] = {name: QUESTION_LABELS[name] for name in asked}
    return PageWords(headings, asked, labels, _has_json_orders(reading, uploads))


def _has_json_orders(reading: LoadAttempt, uploads: Uploads) -> bool:
    names = [name for name, role in reading.choices.roles.items() if role == "stores"]
    with suppress(InputError):
        return any(Files(given=uploads).open(name).is_json for name in names)
    return False


def _tables(reading: LoadAttempt, words: PageWords) -> list[dict[str, Any]]:
    """How each table was read, with the `menu` of fields that its columns can be given."""
    tables: list[dict[str, Any]] = reading.account.as_dict()["tables"]
    columns = [column for table in tables for column in table["columns"]]
    for column in columns:
        column["doubt"] = column["doubt"] and words(column["doubt"])
        column["suggestion_label"] = column["suggestion"] and field_label(column["suggestion"])
    # A load must have the same name among the orders and the vehicles, so both offer all in use.
    parts = (column["field"].partition(".") for column in columns)
    loads = [load for whole, _, load in parts if load and whole in _LOAD_FIELDS.values()]
    for table in tables:
        names = [IGNORE, INFO, *(each["name"] for each in table["fields"])]
        if whole := _LOAD_FIELDS.get(table["role"]):
            names += [f"{whole}.{load}" for load in (*loads, *_USUAL_LOADS)]
        names += [column["field"] for column in table["columns"]]
        table["menu"] = [[name, field_label(name)] for name in dict.fromkeys(names)]
    return tables


def _is_asked(fault: Fault, reading: LoadAttempt) -> bool:
    """Whether the fault says only that a question of the form has no answer yet."""
    unanswered = {gap for gap in reading.missing if not reading.choices.answers_to([gap])}
    return any(
        (option.name == "depot" and "depot" in unanswered)
        or (option.name == "set" and not unanswered.isdisjoint(option.fields))
        for option in options_in(fault)
    )


def _fault(fault: Fault, words: PageWords) -> dict[str, Any]:
    """The whole `text`, and its parts for a fault that is shown beside its cell."""
    return {
        "text": words(fault),
        "cell": fault.cell and fault.cell._asdict(),
        "id": fault.record_id,
        "problem": words(fault.without_place()),
    }


def _warnings(reading: LoadAttempt) -> list[str]:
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
