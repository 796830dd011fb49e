"""The planner's own tours, which a day keeps outside its history, set beside its present plan."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hybrid.findings import Findings
from hybrid.reports.content.saving import Saving, baseline_of
from hybrid.reports.content.wording import printable
from hybrid.server.desk.saved_day import cached_day
from hybrid.server.json_answers import encoded
from hybrid.server.kept_files import explaining_refusal, write_file
from hybrid.server.page_words import page_words
from instances import InputError, Plan, Route
from instances.formats.plans import plan_in
from instances.formats.source import Source

_FILE = "tours.json"


def take(folder: Path, name: str, data: bytes) -> bytes:
    """Keep the tours in this file, in place of any others, and compare them."""
    source = Source(Path(Path(printable(name)[-200:]).name or "the file"), data)
    try:
        plan = plan_in(source, cached_day(folder).state.orders)
    except InputError as error:
        raise InputError(*map(page_words, error.faults)) from None
    kept = {"routes": list(map(vars, plan.routes)), "notes": [*map(page_words, plan.notes)]}
    write_file(folder / _FILE, json.dumps(kept))
    return compare(folder)


def forget(folder: Path) -> None:
    with explaining_refusal(folder):
        (folder / _FILE).unlink(missing_ok=True)


def with_tours(folder: Path, found: Findings) -> Findings:
    """With the day's tours as its baseline, if it has any that can be read."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        kept = json.loads((folder / _FILE).read_text(encoding="utf-8"))
        plan = Plan(tuple(Route(**route) for route in kept["routes"]), notes=tuple(kept["notes"]))
        return replace(found, baseline=baseline_of(found.instance, plan))
    return found


def compare(folder: Path) -> bytes:
    """What the dialog shows; null without tours or without a plan."""
    if (saving := Saving.of(with_tours(folder, cached_day(folder).state.findings))) is None:
        return b"null"
    tables = [
        [[title, *saving.headings], *([each.name, *each.texts] for each in figures)]
        for title, figures in saving.tables.items()
    ]
    baseline = saving.baseline
    return encoded(
        {
            "name": baseline.name,
            "headline": saving.headline,
            "caveats": saving.caveats,
            "tables": tables,
            "broken": [*map(page_words, baseline.pricing.violations)],
            "notes": baseline.notes,
        }
    )
