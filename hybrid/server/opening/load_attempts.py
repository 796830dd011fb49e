"""Loading the dropped files on a setup. An attempt that fails still shows how they were read."""

from dataclasses import dataclass, field, replace
from typing import Any

from hybrid.server.bodies import suits_roads
from hybrid.server.config import Config
from hybrid.server.opening import details_form
from hybrid.server.opening.choices import Answer, Choices
from hybrid.server.opening.kept_map import telling_progress
from hybrid.server.opening.uploads import Uploads, file_keywords, has_json_orders
from instances import InputError, Instance, load
from instances.formats.tables.depots.find_depots import DEPOT_BY_ID
from instances.formats.tables.headings.column_report import ColumnReport, recording
from instances.messages import Fault, options_in
from instances.setup.setup_file import Setup


@dataclass(frozen=True)
class LoadAttempt:
    choices: Choices
    kept: Setup
    today: Setup = field(default_factory=Setup)
    """The planner's choices and answers, which lie over the `kept` setup."""
    report: ColumnReport = field(default_factory=ColumnReport)
    instance: Instance | None = None
    faults: tuple[Fault, ...] = ()
    asked: tuple[Answer, ...] = ()
    """What the files leave open, whether or not the planner has made up for it."""
    could_use_roads: bool = False

    @property
    def missing(self) -> list[str]:
        """What neither the files, the setup nor the answers have given."""
        return self.report.draft.missing if self.report.draft else []


def attempt_load(uploads: Uploads, choices: Choices, kept: Setup, config: Config) -> LoadAttempt:
    """Load the files, first without the answers and the roads, to see which of them are needed."""
    attempt = LoadAttempt(choices, kept)
    try:
        keywords = file_keywords(uploads, choices.roles) | _day_keywords(choices)
        if has_json_orders(uploads, choices.roles):
            keywords["setup"] = None  # which the planner has not asked for, and would change it
        attempt = _load(attempt, details_form.chosen_reading(choices), keywords)
        gaps = {"vehicles"}.intersection(attempt.missing)
        if gaps:
            typed = replace(attempt.today, vehicles=[details_form.TYPED_FLEET])
            attempt = _load(attempt, typed, keywords)
        could_use_roads = config.road_source is not None and _suits_roads(attempt)
        roads = config.road_source if could_use_roads and choices.roads else None
        gaps |= _gaps(attempt) - ({"speed"} if roads else set())
        asked = details_form.questions(gaps, attempt.report, kept)
        attempt = replace(attempt, asked=tuple(asked), could_use_roads=could_use_roads)
        today = details_form.with_answers(attempt.today, choices, asked, attempt.report)
    except InputError as error:
        return replace(attempt, instance=None, faults=error.faults)
    is_benchmark = attempt.instance and not attempt.report.tables and "setup" not in keywords
    if is_benchmark:
        keywords["setup"] = None  # it takes nothing from a setup, and would warn of that
    if "depot" in asked and (depot := choices.answers.get("depot", "").strip()):
        keywords["depot"] = depot
    if roads or config.geocoder or today != attempt.today or is_benchmark or "depot" in keywords:
        with telling_progress(config) as progress:
            keywords |= {"roads": roads, "geocoder": config.geocoder, "progress": progress}
            attempt = _load(attempt, today, keywords)
    return attempt


def _day_keywords(choices: Choices) -> dict[str, Any]:
    where = {heading: value for heading, value in choices.where.items() if value}
    return {"sheet": choices.sheet or None, "where": where, "split": bool(choices.split)}


def _load(before: LoadAttempt, today: Setup, keywords: dict[str, Any]) -> LoadAttempt:
    setup = before.kept.updated(today)
    with recording() as report:
        attempt = replace(before, today=today, report=report, instance=None, faults=())
        try:
            usual: dict[str, Any] = {"setup": setup, "encoding": setup.reading.get("encoding")}
            return replace(attempt, instance=load(**usual | keywords))
        except InputError as error:
            return replace(attempt, faults=error.faults)


def _gaps(attempt: LoadAttempt) -> set[str]:
    gaps, draft = {*attempt.missing}, attempt.report.draft
    if any(DEPOT_BY_ID in options_in(fault) for fault in attempt.faults):
        gaps.add("depot")
    if draft and draft.clock_times and not any("opens" in each.values for each in draft.depots):
        gaps.add("opens")
    return gaps


def _suits_roads(attempt: LoadAttempt) -> bool:
    """Whether roads could measure the legs. Faulty files count too, as roads place addresses."""
    if attempt.instance is not None:
        return suits_roads(attempt.instance)
    draft, orders = attempt.report.draft, attempt.report.tables.get("stores")
    if draft is None or orders is None or {"distances", "durations"} & draft.matrices.keys():
        return False
    return "lat" in orders[0].positions or "x" not in orders[0].positions
