"""The run sheets as a workbook, with the routes, what changed, a summary and the printouts."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

from openpyxl.styles import Alignment, Border, PatternFill, Side
from openpyxl.worksheet.pagebreak import Break

from hybrid.findings import Findings
from hybrid.reports.content import cargo, changes, navigation, underway, verdicts, wording
from hybrid.reports.content.cost_to_serve import customer_rows
from hybrid.reports.content.saving import Saving
from hybrid.reports.maps.colouring import route_colours
from hybrid.reports.maps.palette import is_dark
from hybrid.reports.paper.handout import PLAIN, Handout
from hybrid.reports.paper.printouts import Printouts
from hybrid.reports.run_sheets import plan_rows
from hybrid.reports.run_sheets.csv_sheets import TIMES, run_sheet
from hybrid.reports.run_sheets.plan_rows import Row
from hybrid.reports.run_sheets.printed_sheets import (
    add_printout,
    fold_to_page,
    font,
    new_workbook,
    set_up_table,
)
from instances import Instance
from instances.formats.cell_escaping import xlsx_cell

_NUMBER_FORMATS = {
    "km": "0.0",
    "co2": "0.0",
    "cost_per_unit": "0.000",
    **dict.fromkeys(("cost", "loss", "demand_sd", "shortage"), "0.00"),
}
_SHARES = re.compile(r"quality(_.*)?|(mean|lowest|min)_quality|fit_chance", re.DOTALL)
_COUNTS = ("route", "trip", "stop")
_WIDEST = 60
_FIRST_ON_PAPER = (
    *("route", "vehicle_type", "trip", "stop", "action", "id", "departs", "start", "demand"),
    *("pickup", "ready", "due", "latest", "state", "invalid"),
)
_FOR_THE_READER = ("planned", "past")


def write_xlsx(result: Findings, path: Path, handout: Handout = PLAIN) -> None:
    book, instance = new_workbook(), result.instance
    _add_stops(book, result)
    add = partial(_add_table, book, instance)
    add("routes", plan_rows.route_columns(instance), plan_rows.route_rows(result))
    if instance.format > 1:
        add("trips", plan_rows.trip_columns(instance), plan_rows.trip_rows(result))
    if products := cargo.by_product(instance, result.routes):
        add("quality", list(products[0]), products)
    if changed := _change_rows(result):
        add("changes", list(changed[0]), changed)
    for item, value in add("summary", ("item", "value"), _summary_rows(result)).rows:
        if isinstance(value.value, float):
            value.number_format = "0.00%" if item.value == "gap" else "0.00"
    if result.pricing and (customers := customer_rows(instance, result.pricing)):
        add("cost to serve", list(customers[0]), customers)
    if saving := Saving.of(result):
        _add_saving(book, saving)
    _colour_routes(book, route_colours(result))
    printouts = Printouts(result, handout)
    for sheet in book:
        headings = [cell.value for cell in sheet[1]]
        set_up_table(sheet, printouts.day, headings.index("id") + 1 if "id" in headings else 1)
    for printout in printouts.all():
        add_printout(book, printout)
    book.save(path)


def _add_stops(book: Any, result: Findings) -> None:
    instance = result.instance
    columns, stops = run_sheet(result)
    for row in stops if "navigate" in columns else ():
        row["navigate"] = navigation.position(instance, row["id"])  # which is of use on paper too
    sheet = _add_table(book, instance, "stops", columns, stops)
    by_name = dict(zip(columns, sheet.columns, strict=True))
    for cell, row in zip(by_name.get("navigate", by_name["id"])[1:], stops, strict=True):
        if link := navigation.link(instance, row["id"]):
            cell.hyperlink, cell.font = link, font(color="0563C1", underline="single")
    if instance.format > 1:
        sheet.freeze_panes = sheet.cell(2, columns.index("id") + 2).coordinate
    for name in by_name.keys() & _FOR_THE_READER:
        sheet.column_dimensions[by_name[name][0].column_letter].hidden = True
    late = ["late"] if any(row["late"] for row in stops) else []
    fold_to_page(sheet, [*_FIRST_ON_PAPER, *late, *columns])
    _separate_routes(sheet, stops)


def _add_saving(book: Any, saving: Saving) -> None:
    columns = ("item", *saving.headings[:2])
    rows: list[tuple[Any, ...]] = [
        (each.name, round(each.ours, each.decimals), round(each.theirs, each.decimals))
        for each in chain(*saving.tables.values())
    ]
    remarks = saving.headline, *saving.caveats, *saving.baseline.pricing.violations
    rows += [(str(remark), None, None) for remark in remarks]
    body = (dict(zip(columns, row, strict=True)) for row in rows)
    _add_table(book, saving.instance, "saving", columns, body)


def _change_rows(result: Findings) -> list[Row]:
    return [
        {"route": each.number, "vehicle_type": each.vehicle_type, "change": changes.describe(each)}
        for each in result.changes or ()
    ]


def _summary_rows(result: Findings) -> Iterator[Row]:
    remarks = {"changes": changes.summary(result), "proved": changes.coverage(result)}
    pricing = result.pricing
    items = [
        ("instance", result.instance.name),
        ("status", verdicts.status(result)),
        ("cost", result.cost),
        *(wording.cost_terms(result.instance, pricing).items() if pricing else ()),
        *([("co2", pricing.co2)] if pricing and result.instance.cold_chain else ()),
        ("lower bound", result.lower_bound),
        ("gap", result.gap),
        *(("reason", reason) for reason in result.reasons),
        *(("not served", line) for line in wording.left_out(result.unserved)),
        *((item, remark) for item, remark in remarks.items() if remark),
        *(("violation", violation) for violation in verdicts.violations(result)),
        *(("failed", id) for id in verdicts.failed(result)),
        *(("at risk", line) for _, line in underway.risks(result.routes)),
        *(("warning", warning) for warning in verdicts.warnings(result)),
    ]
    return ({"item": item, "value": value} for item, value in items)


def _add_table(
    book: Any, instance: Instance, title: str, columns: Sequence[str], body: Iterable[Row]
) -> Any:
    sheet = book.create_sheet(title)
    sheet.append([xlsx_cell(sheet, name) for name in columns])
    for row in body:
        sheet.append([_cell(sheet, instance, name, row[name]) for name in columns])
    for heading, *cells in sheet.columns:
        texts = [cell.value for cell in cells if isinstance(cell.value, str)]
        heading.font = font(bold=True)
        heading.alignment = Alignment(horizontal="left" if texts else "right")
        narrowest = 6 if heading.value in _COUNTS else 9
        longest = max(map(len, [heading.value, *texts]))
        width = min(max(longest + 2, narrowest), _WIDEST)
        sheet.column_dimensions[heading.column_letter].width = width
    sheet.freeze_panes = "A2"
    return sheet


def _cell(sheet: Any, instance: Instance, name: str, value: Any) -> Any:
    if value is None or value == math.inf:
        return None
    if name in TIMES and instance.clock_times:
        cell = xlsx_cell(sheet, timedelta(minutes=round(60 * value)))
        cell.number_format = "[hh]:mm"
        return cell
    cell = xlsx_cell(sheet, value)
    plain = "@" if isinstance(value, str) else "0.00" if name in TIMES else "General"
    cell.number_format = "0.0%" if _SHARES.fullmatch(name) else _NUMBER_FORMATS.get(name, plain)
    return cell


def _colour_routes(book: Any, colours: dict[int, str]) -> None:
    """Each number stands on the colour that the map gives its route."""
    for heading, *cells in (sheet["A"] for sheet in book):
        for cell in cells if heading.value == "route" else ():
            if colour := colours.get(cell.value):
                cell.fill = PatternFill("solid", fgColor=f"FF{colour[1:].upper()}")
                cell.font = font(bold=True, color="FFFFFFFF" if is_dark(colour) else "FF000000")


def _separate_routes(sheet: Any, stops: list[Row]) -> None:
    """Rule off each route, and print it on a page of its own."""
    for number, (row, following) in enumerate(pairwise(stops), start=2):
        if row["route"] != following["route"]:
            sheet.row_breaks.append(Break(id=number))
            for column in range(1, len(row) + 1):
                sheet.cell(number, column).border = Border(bottom=Side("thin"))
