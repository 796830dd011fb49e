"""Loading the dropped files on a setup. An attempt that fails still shows how they were read."""

from dataclasses import dataclass, field, replace
from typing import Any

from hybrid.server.bodies import suits_roads
from hybrid.server.config import Config
from hybrid.server.opening import questions
from hybrid.server.opening.choices import Answer, Choices
from hybrid.server.opening.kept_map import telling_progress
from hybrid.server.opening.uploads import Uploads, file_keywords, has_json_orders
from instances import InputError, Instance, load
from instances.formats.tables.depots.find_depots import DEPOT_BY_ID
from instances.formats.tables.headings.column_report import ColumnReport, recording
from instances.messages import Fault, options_in
from instances.setup import Setup


@dataclass(frozen=True)
class LoadAttempt:
    choices: Choices
    kept: Setup
    today: Setup = field(default_factory=Setup)
    """The planner's choices and answers, which lie over the `kept` setup."""
    account: ColumnReport = field(default_factory=ColumnReport)
    instance: Instance | None = None
    faults: tuple[Fault, ...] = ()
    asked: tuple[Answer, ...] = ()
    """What the files leave open, whether or not the planner has made up for it."""
    could_use_roads: bool = False

    @property
    def missing(self) -> list[str]:
        """What neither the files, the setup nor the answers have given."""
        return self.account.draft.missing if self.account.draft else []


def read(uploads: Uploads, choices: Choices, kept: Setup, config: Config) -> LoadAttempt:
    """Load the files, first without the answers and the roads, to see which of them are needed."""
    reading = LoadAttempt(choices, kept)
    try:
        keywords = file_keywords(uploads, choices.roles) | _day_keywords(choices)
        if has_json_orders(uploads, choices.roles):
            keywords["setup"] = None  # which the planner has not asked for, and would change it
        reading = _load(reading, questions.chosen_reading(choices), keywords)
        if gaps := {"vehicles"} & {*reading.missing}:
            typed = replace(reading.today, vehicles=[questions.TYPED_FLEET])
            reading = _load(reading, typed, keywords)
        could_use_roads = config.road_source is not None and _suits_roads(reading)
        roads = config.road_source if could_use_roads and choices.roads else None
        gaps |= _gaps(reading) - ({"speed"} if roads else set())
        asked = questions.questions(gaps, reading.account, kept)
        reading = replace(reading, asked=tuple(asked), could_use_roads=could_use_roads)
        today = questions.with_answers(reading.today, choices, asked, reading.account)
    except InputError as error:
        return replace(reading, instance=None, faults=error.faults)
    is_warned = reading.instance and not reading.account.tables and "setup" not in keywords
    if is_warned:
        keywords["setup"] = None  # a benchmark takes nothing from it
    if "depot" in asked and (depot := choices.answers.get("depot", "").strip()):
        keywords["depot"] = depot
    if roads or config.geocoder or today != reading.today or is_warned or "depot" in keywords:
        with telling_progress(config) as progress:
            keywords |= {"roads": roads, "geocoder": config.geocoder, "progress": progress}
            reading = _load(reading, today, keywords)
    return reading


def _day_keywords(choices: Choices) -> dict[str, Any]:
    where = {heading: value for heading, value in choices.where.items() if value}
    return {"sheet": choices.sheet or None, "where": where, "split": bool(choices.split)}


def _load(before: LoadAttempt, today: Setup, keywords: dict[str, Any]) -> LoadAttempt:
    setup = before.kept.updated(today)
    with recording() as account:
        attempt = replace(before, today=today, account=account, instance=None, faults=())
        try:
            usual: dict[str, Any] = {"setup": setup, "encoding": setup.reading.get("encoding")}
            return replace(attempt, instance=load(**usual | keywords))
        except InputError as error:
            return replace(attempt, faults=error.faults)


def _gaps(reading: LoadAttempt) -> set[str]:
    gaps, draft = {*reading.missing}, reading.account.draft
    if any(DEPOT_BY_ID in options_in(fault) for fault in reading.faults):
        gaps.add("depot")
    if draft and draft.clock_times and not any("opens" in each.values for each in draft.depots):
        gaps.add("opens")
    return gaps


def _suits_roads(reading: LoadAttempt) -> bool:
    """Whether roads could measure the legs. Faulty files count too, as roads place addresses."""
    if reading.instance is not None:
        return suits_roads(reading.instance)
    draft, orders = reading.account.draft, reading.account.tables.get("stores")
    if draft is None or orders is None or {"distances", "durations"} & draft.matrices.keys():
        return False
    return "lat" in orders[0].positions or "x" not in orders[0].positions
