"""Run sheets, one row for each stop, which `check` and `--start` read back."""

import csv
import math
from pathlib import Path
from typing import Any

from hybrid.findings import Findings
from hybrid.reports.content import navigation, verdicts, wording
from hybrid.reports.run_sheets import plan_rows
from hybrid.reports.run_sheets.plan_rows import Row
from instances import Instance
from instances.formats.cell_escaping import guard_csv
from instances.formats.tables.run_sheets.sheet_past import past_cells

TIMES = {
    *("departs", "arrival", "start", "until", "ready", "due", "latest", "late"),
    *("break_start", "break_end", "back", "duty", "now"),
}


def run_sheet(result: Findings) -> tuple[list[str], list[Row]]:
    """The columns and the rows.

    `planned` tells the reader whether `departs` was edited, and what it was before rounding. Its
    unit makes it text, of which a spreadsheet keeps every digit.
    """
    instance, stops = result.instance, list(plan_rows.stop_rows(result))
    columns = list(plan_rows.stop_columns(instance))
    if instance.format == 1 and (left := list(plan_rows.off_route_rows(result))):
        columns += ["action", "reason"]
        stops += left
    if result.pricing and (underway := result.pricing.underway):
        columns += ["state", "now", "past"]
        for row, past in zip(stops, past_cells(underway, stops), strict=True):
            row |= {"now": underway.now, "past": past}
    stops = [{name: row.get(name) for name in columns} for row in stops]
    if "departs" in columns:
        columns.append("planned")
        for row in stops:
            row["planned"] = None if row["departs"] is None else f"{float(row['departs'])!r} h"
    is_plain = instance.format == 1 and not any(node.info for node in instance.nodes)
    # Programs rely on a plain sheet's columns.
    if not is_plain and any(navigation.position(instance, node.id) for node in instance.nodes):
        columns.append("navigate")
        for row in stops:
            row["navigate"] = navigation.link(instance, row["id"])
    if verdicts.violations(result):
        columns.append("invalid")
        cautions = {n: verdicts.caution(result, n) for n in {row["route"] for row in stops}}
        for row in stops:
            row["invalid"] = cautions[row["route"]]
    return columns, stops


def write_csv(result: Findings, path: Path) -> None:
    columns, stops = run_sheet(result)
    # The byte-order mark is what makes Excel read the file as UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(guard_csv, columns))
        for row in stops:
            writer.writerow(_csv_value(result.instance, *item) for item in row.items())


def _csv_value(instance: Instance, name: str, value: Any) -> Any:
    if not isinstance(value, float):
        return guard_csv(value)
    if math.isinf(value):
        return ""
    return wording.clock(value) if name in TIMES and instance.clock_times else f"{value:.10g}"
