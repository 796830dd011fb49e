"""What the first screen shows of the files, and the day that they make. Runs in a helper."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, Literal

from hybrid.server.config import Config
from hybrid.server.desk import create_day
from hybrid.server.desk.driver_memory import link_setup
from hybrid.server.opening import details_form
from hybrid.server.opening.choices import NEW_SETUP, Choices
from hybrid.server.opening.column_menus import table_views
from hybrid.server.opening.delivery_date import delivery_date
from hybrid.server.opening.load_attempts import LoadAttempt, attempt_load
from hybrid.server.opening.previews import previews
from hybrid.server.opening.setup_choice import setup_for
from hybrid.server.opening.uploads import (
    Uploads,
    has_json_orders,
    is_setup,
    replacements,
    with_roles,
)
from hybrid.server.page_words import QUESTION_LABELS, PageWords, field_label
from hybrid.server.pins.review_places import is_about_a_pin, places_to_pin
from hybrid.server.setups import KeptSetup, SetupStore, learn
from hybrid.server.setups.setup_store import NEW, TO_THE_MAP
from instances import InputError, Instance
from instances.addresses.locating import AddressRemark
from instances.errors import listed, refuse, shown
from instances.fields import DEPOT_HOURS
from instances.formats.tables.headings.questions import UnreadColumns
from instances.formats.tables.table_files import sheet_names
from instances.messages import Fault, Option, file_and_sheet, options_in
from instances.problem.model import remarked
from instances.setup.setup_file import Setup
from instances.setup.summary import say_back, what_stops

_MOST_SHOWN = 50
_SPLIT = Option("--split")
_CLOCKS = {Option("--time-unit 24h"), Option("--time-unit 12h")}
_FILLED_GAPS = ("depot", "demand", "capacity", "speed")


def review(uploads: Uploads, given: Choices, config: Config) -> dict[str, Any]:
    replaced = replacements(uploads, given)
    uploads = {name: data for name, data in uploads.items() if name not in replaced.values()}
    kept, attempt = _read(uploads, _handed_on(given, replaced), config)
    choices, instance, report = attempt.choices, attempt.instance, attempt.report.as_dict()
    words = _words_for(attempt, uploads)
    answers = details_form.in_force(attempt.asked, choices, kept.setup)
    gaps = [name for name in attempt.missing if name in _FILLED_GAPS and not answers.get(name)]
    faults = [fault for fault in attempt.faults if not _is_asked(fault, gaps, report, choices)]
    places = places_to_pin(attempt.report.draft)
    faults = [fault for fault in faults if not is_about_a_pin(fault, places)]
    cells = [fault.cell for fault in faults[:_MOST_SHOWN] if fault.cell]
    warnings = _warnings(attempt, uploads)
    doubts, setup = _clock_doubts(warnings), kept.setup.updated(attempt.today)
    stops = what_stops(instance) if instance else []
    return {
        "choices": choices.model_dump(mode="json"),
        "replaced": replaced,
        "setup": _setup_view(kept, setup, config),
        "sheets": _sheets(uploads, choices),
        "days": report.get("days"),
        "could_use_roads": attempt.could_use_roads,
        "could_split": choices.split is not None
        or "split" in setup.reading
        or any(_SPLIT in options_in(each) for each in stops),
        "tables": table_views(attempt, words),
        "places": places,
        "has_extract": config.extract is not None,
        "has_geocoder": config.geocoder is not None,
        "questions": list(answers),
        "question_labels": {name: QUESTION_LABELS[name] for name in answers},
        "answers": answers,
        "has_typed_fleet": bool(attempt.today.vehicles),
        "unanswered": [*gaps, *details_form.unanswered(answers)],
        "faults": [_fault(fault, words) for fault in faults[:_MOST_SHOWN]],
        "fault_count": len(faults),
        "previews": list(previews(cells, attempt, uploads)),
        "clock_doubts": [words(_without_remedy(each)) for each in doubts],
        "warnings": [words(each) for each in warnings if each not in doubts],
        "notes": list(map(words, instance.notes if instance else ())),
        "obstacles": list(map(words, stops[:_MOST_SHOWN])),
        "summary": instance and _summary(instance, attempt),
    }


def open_day(uploads: Uploads, choices: Choices, config: Config) -> str:
    """Save the day, and let its setup learn from it."""
    kept, attempt = _read(uploads, choices, config)
    words, instance = _words_for(attempt, uploads), attempt.instance
    if instance is None:
        raise InputError(*map(words, attempt.faults))
    refuse(_open_questions(attempt, uploads, words))
    if name := choices.name.strip():
        instance = replace(instance, name=name)
    setup = None
    try:
        setup = _teach(kept, attempt, config)
    except InputError as error:
        warning = f"the setup has not kept today's choices: {error}"
        instance = remarked(instance, warnings=(*instance.warnings, warning))
    on = delivery_date(attempt, date.today())
    id = create_day(config.folder, words.of_instance(instance), on)
    if setup:
        link_setup(config.folder / id, setup)
    return id


def _open_questions(attempt: LoadAttempt, uploads: Uploads, words: PageWords) -> Iterator[str]:
    """What must not be guessed, although the files make a day without it."""
    report, choices = attempt.report.as_dict(), attempt.choices
    if asked := [c["called"] for t in report["tables"] for c in t["columns"] if c["question"]]:
        yield f"say what each of these columns is, or set it aside: {listed(asked)}"
    if (days := report.get("days")) and days["heading"] not in choices.where:
        yield f"choose one of the days under {shown(days['heading'])}, or all of them"
    for doubt in _clock_doubts(_warnings(attempt, uploads)):
        yield words(doubt)
    for name in details_form.unanswered(
        details_form.in_force(attempt.asked, choices, attempt.kept)
    ):
        yield f"answer “{QUESTION_LABELS[name]}”"


def _clock_doubts(warnings: list[str]) -> list[str]:
    return [each for each in warnings if not _CLOCKS.isdisjoint(options_in(each))]


def _read(uploads: Uploads, choices: Choices, config: Config) -> tuple[KeptSetup, LoadAttempt]:
    ids = SetupStore(config.folder).ids()
    if choices.setup == NEW_SETUP:
        kept = KeptSetup(NEW_SETUP, replace(NEW, name=f"Setup {len(ids) + 1}"))
    else:  # the chosen one may have been deleted since
        kept = setup_for(config.folder, uploads, choices.setup if choices.setup in ids else None)
    choices = with_roles(uploads, choices, kept.setup)
    return kept, attempt_load(uploads, choices, kept.setup, config)


def _teach(kept: KeptSetup, attempt: LoadAttempt, config: Config) -> str | None:
    """Return the id of the setup, unless the day was no table."""
    if not attempt.report.tables:
        return None
    id = SetupStore(config.folder).create(kept.setup).id if kept.id == NEW_SETUP else kept.id
    is_on_roads = attempt.could_use_roads and attempt.choices.roads
    today = replace(attempt.today, roads=_roads_for(kept.setup, config) if is_on_roads else None)
    return learn(config.folder, id, today, attempt.report).id


def _roads_for(setup: Setup, config: Config) -> str | Literal[True]:
    """What `--setup` needs to give the same day. It tells no folder, and no server's URL."""
    own = setup.roads if isinstance(setup.roads, str) else ""
    if config.extract is None:
        return own if "://" in own else True
    name = Path(config.extract).name
    if config.roads is None:
        return TO_THE_MAP + name
    return own if Path(own).name == name and not own.startswith(TO_THE_MAP) else name


def _handed_on(choices: Choices, replaced: dict[str, str]) -> Choices:
    """A file takes the role of the one that it replaces."""
    roles = {new: choices.roles[old] for new, old in replaced.items()}
    return choices.model_copy(update={"roles": choices.roles | roles})


def _setup_view(kept: KeptSetup, setup: Setup, config: Config) -> dict[str, Any]:
    """`setup` is the kept one with today's choices."""
    saved = SetupStore(config.folder).listing()
    return {
        "id": kept.id,
        "name": kept.setup.name,
        "all": [[each.id, each.setup.name or each.id] for each in saved],
        "reading": {name: setup.reading.get(name) for name in details_form.READING},
    }


def _words_for(attempt: LoadAttempt, uploads: Uploads) -> PageWords:
    headings = {}
    for table, _ in attempt.report.tables.values():
        own = {
            name: table.heading(name) for name, k in table.positions.items() if table.header.cell(k)
        }
        # The depot may be a row among the stores.
        of_depot = {DEPOT_HOURS[name]: own[name] for name in own.keys() & DEPOT_HOURS.keys()}
        # Headings that are the names of fields are those of the form's answers.
        typed = table.grid.name.startswith(attempt.kept.source)
        headings[file_and_sheet(table.grid.name)] = {
            name: heading
            for name, heading in (of_depot | own).items()
            if not typed or name != heading
        }
    answered = (name for name in attempt.asked if attempt.choices.answers.get(name))
    labels: dict[str, str] = {name: QUESTION_LABELS[name] for name in answered}
    return PageWords(
        headings,
        attempt.asked,
        labels,
        has_json_orders(uploads, attempt.choices.roles),
        attempt.could_use_roads,
    )


def _is_asked(fault: Fault, gaps: list[str], report: dict[str, Any], choices: Choices) -> bool:
    """Whether the fault says only that a question on the screen has no answer yet."""
    return any(
        (option.name == "depot" and "depot" in gaps)
        or (option.name in ("set", "fill") and not {*gaps}.isdisjoint(option.fields))
        or (option.name == "where" and "days" in report and not choices.where)
        for option in options_in(fault)
    )


def _without_remedy(doubt: str) -> str:
    return Fault(doubt.where, doubt.what) if isinstance(doubt, Fault) else doubt


def _fault(fault: Fault, words: PageWords) -> dict[str, Any]:
    """The whole `text`, and its parts for a fault that is shown beside its cell."""
    return {
        "text": words(fault),
        "cell": fault.cell and fault.cell._asdict(),
        "id": fault.record_id,
        "problem": words(fault.without_place()),
    }


def _warnings(attempt: LoadAttempt, uploads: Uploads) -> list[str]:
    """All but those about unread columns and addresses, which the screen puts as questions."""
    roles, draft = attempt.choices.roles, attempt.report.draft
    unused = [
        f"{name} is a setup; upload it under “Setup”"
        if is_setup(uploads[name])
        else f"{name} is not used; say what it holds"
        for name in roles
        if roles[name] == "unused"
    ]
    if attempt.instance and not attempt.report.tables:
        others = [name for name, role in roles.items() if role not in ("stores", "unused")]
        unused += [f"{name} is not used, as the orders' file is a whole day" for name in others]
    found = attempt.instance.warnings if attempt.instance else draft.warnings if draft else ()
    return [
        *unused,
        *(each for each in found if not isinstance(each, UnreadColumns | AddressRemark)),
    ]


def _sheets(uploads: Uploads, choices: Choices) -> list[str]:
    with suppress(InputError):
        for name, role in choices.roles.items():
            if role == "stores":
                return sheet_names(name, uploads[name])
    return []


def _summary(instance: Instance, attempt: LoadAttempt) -> dict[str, Any]:
    counts = [vehicle.count for vehicle in instance.vehicle_types]
    return {
        "name": instance.name,
        "date": delivery_date(attempt, date.today()).isoformat(),
        "stores": len(instance.stores),
        "vehicles": None if None in counts else sum(count or 0 for count in counts),
        "depots": len(instance.all_depots),
        "lines": say_back(instance, field_label),
    }
