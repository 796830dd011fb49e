"""Run sheets, one row for each stop, which `check` and `--start` read back."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

from hybrid.findings import Findings
from hybrid.reports import wording
from instances import Instance
from instances.formats.cells import guard_csv, xlsx_cell

COLUMNS = (
    *("route", "vehicle_type", "stop", "id", "demand"),
    *("arrival", "start", "ready", "due", "latest", "late", "quality"),
)
_TIMES = {"arrival", "start", "ready", "due", "latest", "late", "back"}
_NUMBER_FORMATS = {"quality": "0.0%", "km": "0.0", "cost": "0.00"}

Row = dict[str, Any]


def stop_rows(result: Findings) -> Iterator[Row]:
    """The values of `COLUMNS`, with times in hours."""
    instance = result.instance
    for number, route in enumerate(result.routes, start=1):
        for position, stop in enumerate(route.stops, start=1):
            store = instance.stores[instance.node_of[stop.id] - 1]
            place = {"route": number, "vehicle_type": route.vehicle_type, "stop": position}
            values = {**place, **vars(store), **vars(stop)}
            yield {name: values[name] for name in COLUMNS}


def write_csv(result: Findings, path: Path) -> None:
    # The byte-order mark is what makes Excel read the file as UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for row in stop_rows(result):
            writer.writerow(_csv_value(result.instance, *item) for item in row.items())


def _csv_value(instance: Instance, name: str, value: Any) -> Any:
    if not isinstance(value, float):
        return guard_csv(value)
    if math.isinf(value):
        return ""
    return wording.clock(value) if name in _TIMES and instance.clock_times else f"{value:.10g}"


def write_xlsx(result: Findings, path: Path) -> None:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    stops = _add_table(book, "stops", result.instance, COLUMNS, stop_rows(result))
    _separate_routes(stops, result)
    columns = ("route", "vehicle_type", "stops", "load", "km", "back", "cost")
    _add_table(book, "routes", result.instance, columns, _route_rows(result))
    _add_table(book, "summary", result.instance, ("item", "value"), _summary_rows(result))
    book.save(path)


def _route_rows(result: Findings) -> Iterator[Row]:
    for number, route in enumerate(result.routes, start=1):
        yield {**vars(route), "route": number, "stops": len(route.stops), "cost": route.costs.total}


def _summary_rows(result: Findings) -> Iterator[Row]:
    items = [
        ("instance", result.instance.name),
        ("status", result.status),
        ("cost", result.cost),
        *(wording.cost_terms(result.pricing).items() if result.pricing else ()),
        ("lower bound", result.lower_bound),
        ("gap", result.gap),
        *(("reason", reason) for reason in result.reasons),
        *(("not served", line) for line in wording.left_out(result)),
    ]
    return ({"item": item, "value": value} for item, value in items)


def _add_table(
    book: Any, title: str, instance: Instance, columns: Sequence[str], rows: Iterable[Row]
) -> Any:
    from openpyxl.styles import Alignment, Font

    sheet = book.create_sheet(title)
    sheet.append(columns)
    for row in rows:
        sheet.append([_xlsx_value(sheet, instance, name, row[name]) for name in columns])
    for heading, *cells in sheet.columns:
        texts = [cell.value for cell in cells if isinstance(cell.value, str)]
        heading.font = Font(bold=True)
        heading.alignment = Alignment(horizontal="left" if texts else "right")
        longest = max(map(len, [heading.value, *texts]))
        sheet.column_dimensions[heading.column_letter].width = min(max(longest + 2, 9), 60)
    sheet.freeze_panes = "A2"
    return sheet


def _xlsx_value(sheet: Any, instance: Instance, name: str, value: Any) -> Any:
    if value == math.inf:
        return None
    if name in _TIMES and instance.clock_times:
        cell = xlsx_cell(sheet, timedelta(minutes=round(60 * value)))
        cell.number_format = "[hh]:mm"
    else:
        cell = xlsx_cell(sheet, value)
        plain = "@" if isinstance(value, str) else "0.00" if name in _TIMES else "General"
        cell.number_format = _NUMBER_FORMATS.get(name, plain)
    return cell


def _separate_routes(sheet: Any, result: Findings) -> None:
    """Rule off each route, and print it on a page of its own under the column names."""
    from openpyxl.styles import Border, Side
    from openpyxl.worksheet.pagebreak import Break

    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    last_row = 1
    for route in result.routes[:-1]:
        last_row += len(route.stops)
        sheet.row_breaks.append(Break(id=last_row))
        for column in range(1, len(COLUMNS) + 1):
            sheet.cell(last_row, column).border = Border(bottom=Side("thin"))
