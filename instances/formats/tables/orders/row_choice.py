"""`--where`: taking only some rows, such as one day's out of a week's."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from instances import fields
from instances.checking.days import days_in, is_day_first, is_on
from instances.checking.draft import Draft
from instances.errors import InputError, listed, shown
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import Names, cell_text
from instances.formats.tables.depots.infer_depot import DepotRows
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.headings.header_row import is_comment
from instances.formats.tables.headings.heading_search import has_heading
from instances.formats.tables.orders.order_lines import line_vocabulary
from instances.formats.tables.orders.shop_columns import has_lines
from instances.formats.tables.records.record_table import Records, choices_among
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO, aimed_at
from instances.formats.tables.vocabulary.extra_columns import EXTRAS
from instances.formats.tables.vocabulary.synonyms import plain, vocabulary_of
from instances.messages import Fault, Option, say

Conditions = dict[str, list[str]]
"""The values that are allowed under each heading."""
OTHER_DATES = re.compile(
    "(?!.*deliv).*(order|creat|placed|invoic|updat|expir|before|useby|last|closed|bestel|mhd|ruhe)"
)


def orders_table(grid: Grid, chosen: Mapping[str, str]) -> HeadedTable:
    """A first look at a table of orders or of places, before its layout is known."""
    ours = choices_among([*fields.STORE, *EXTRAS["stores"]], aimed_at("stores", chosen))
    ours = {k: heading for k, heading in ours.items() if has_heading(grid, heading.split("+")[0])}
    return HeadedTable.find(grid, line_vocabulary(), ours)


def choose_rows(
    draft: Draft, grids: dict[str, Grid], orders: HeadedTable, where: Conditions, depot: DepotRows
) -> dict[str, list[str]]:
    """Apply each condition to the orders, or to a fleet that alone has its heading."""
    draft.days, tables = _find_days(orders), {"stores": orders}
    if where and "vehicles" in grids:
        tables["vehicles"] = HeadedTable.find(grids["vehicles"], vocabulary_of(fields.VEHICLE_TYPE))
    by_table: dict[str, Conditions] = {}
    for key, values in where.items():
        role, _, heading = key.partition(":")
        if role not in tables:
            having = (role for role in tables if tables[role].position_of(key) is not None)
            role, heading = next(having, "stores"), key
        by_table.setdefault(role, {})[heading] = values
    grids |= {role: _rows_where(draft, tables[role], own, depot) for role, own in by_table.items()}
    return {role: list(own) for role, own in by_table.items()}


def _rows_where(draft: Draft, table: HeadedTable, where: Conditions, is_depot: DepotRows) -> Grid:
    """The table with only the rows that have one of the values under each heading, and depots."""
    name, rows = table.grid.name, [row for row in table.body if not is_comment(row)]
    depots = [row for row in rows if "demand" in table.vocabulary and is_depot(table, row)]
    rows = kept = [row for row in rows if row not in depots]
    for heading, values in where.items():
        option, at = Option(f"--where {heading}={','.join(values)}"), table.position_of(heading)
        if at is None:
            raise InputError(table.unknown_heading(option))
        cells = list(dict.fromkeys(row.cell(at) for row in kept))
        fits = partial(_is_among, values, is_day_first(cells))
        wanted = set(filter(fits, cells))
        if not wanted:
            there = say("the column has {}", listed(list(map(cell_text, cells))))
            raise InputError(Fault(name, say("no row is left by {}", option), there))
        if None not in wanted and (empty := [r.number for r in kept if r.cell(at) is None]):
            what = say("{} leaves out row {}, where that cell is empty", option, listed(empty))
            draft.warnings.append(Fault(name, what))
        kept = [row for row in kept if row.cell(at) in wanted]
        # A depot may have a row for each day.
        own = [row for row in depots if fits(row.cell(at))]
        ids = [table.cell(row, "id") for row in own]
        depots = [row for row in depots if row in own or table.cell(row, "id") not in ids]
        draft.notes.append(say("{}: {} keeps {} of {} rows", name, option, len(kept), len(rows)))
    dropped = {id(row) for row in table.body} - {id(row) for row in kept + depots}
    return replace(table.grid, rows=[row for row in table.grid.rows if id(row) not in dropped])


def _find_days(table: HeadedTable) -> dict[str, object] | None:
    """The `heading` of the column that spreads the orders over several days, and its `values`."""
    texts = [(k, table.title(k)) for k, label in table.labels.items() if label == INFO]
    for at, _ in table.unread() + texts:
        if days := several_days(table, at):
            return {"heading": table.called(at), "values": days}
    return None


def several_days(table: HeadedTable, position: int) -> list[str]:
    """The days of delivery that a column names, if they are more than one."""
    days = days_in(dict.fromkeys(table.filled(position)))
    return days if days[1:] and not OTHER_DATES.match(plain(table.title(position))) else []


def settle_choice(draft: Draft, records: Records, used: list[str]) -> None:
    """Count the columns that chose or joined rows as dealt with, and warn of several days."""
    table = records.table
    columns = [table.position_of(heading) for heading in used]
    days = draft.days if records.role == "stores" else None
    if days and (at := table.position_of(days["heading"])) not in columns:
        columns.append(at)
        if at is not None and (left := several_days(table, at)):
            option = Option("--where " + shlex.quote(f"{days['heading']}={left[0]}"))
            what = "column {} holds {} days, {}, and all rows are planned for one"
            what = say(what, shown(days["heading"]), len(left), listed(left))
            fault = Fault(table.grid.name, what, say("take one day with {}", option))
            if len(records.ids) < len(table.body) and not has_lines(records):
                raise InputError(fault)  # in place of a fault for each repeated id
            draft.warnings.append(fault)
    for at, _ in [column for column in table.unread() if column[0] in columns]:
        table.take(at, INFO if records.role == "stores" and draft.format != 1 else IGNORE)


def _is_among(values: list[str], day_first: bool, cell: object) -> bool:
    """Whether the cell holds one of the values, or of those between their commas."""
    known = Names([*values, *(part.strip() for value in values for part in value.split(","))])
    return known.find(cell_text(cell)) is not None or any(is_on(cell, v, day_first) for v in values)
