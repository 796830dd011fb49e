"""A setup that is being edited, tried on a made-up order, to show its faults before saving."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypedDict

from hybrid.server.page_words import PageWords, page_words
from hybrid.server.setups.setup_store import NEW
from instances import InputError
from instances.checking.draft import Draft
from instances.checking.faults import find_faults
from instances.formats.table_options import TableOptions
from instances.formats.tables.headings.column_report import ColumnReport, recording
from instances.formats.tables.reader import read_tables
from instances.formats.tables.table_defaults import SetupGrid, headings_of
from instances.messages import Fault, as_fault
from instances.setup.applying import TABLES, DayDefaults
from instances.setup.setup_faults import PARTS, PLACE_KEYS, check_document, find_setup_faults
from instances.setup.setup_file import Setup
from instances.variants.completing import complete

_STAND_INS = {
    "stores": [{"id": "an order on trial", "demand": 1, "lat": 0, "lon": 0}],
    "vehicles": [{"name": "a vehicle on trial", "capacity": 1, "speed": 1, "cost_per_km": 1}],
    "depots": [{"id": "depot", "lat": 0, "lon": 0}],
}


class Trial(TypedDict):
    faults: list[dict[str, Any]]
    """Each has its `text`, and is `at` a part and perhaps a key, or a row from 0 and a heading."""
    read_as: dict[str, dict[str, str | None]]
    """The field of each heading in the setup's own tables; None for one that is a question."""
    loads: list[str]
    """The names of the further loads that its columns use, such as `crates`."""
    products: list[str]


def try_setup(document: Any) -> Trial:
    """The parts that have no fault of their own are also read, as they would be on a day."""
    check_document(document, NEW.source)
    parts = {name: document[name] for name in PARTS if document.get(name) is not None}
    own = [_in_part(fault, parts) for fault in find_setup_faults(parts, NEW.source)]
    sound = {k: part for k, part in parts.items() if all(k != fault["at"][0] for fault in own)}
    setup = Setup(**sound)
    with recording() as report:
        faults = _read(setup)
    read_as = {
        table["role"]: _fields(table["columns"], headings_of(rows))
        for table in report.as_dict()["tables"]
        if table["role"] in TABLES and (rows := getattr(setup, table["role"]))
    }
    own += _in_tables(faults, setup, report)
    used = (
        name or ""
        for each in (*read_as.values(), *setup.columns.values())
        for name in each.values()
    )
    loads = {name.partition(".")[2] for name in used if name.startswith(("sizes.", "limits."))}
    goods = report.draft.entries("products") if report.draft else []
    products = [name for each in goods if isinstance(name := each.values.get("name"), str)]
    return Trial(faults=own, read_as=read_as, loads=sorted(loads), products=products)


def _fields(columns: list[dict[str, Any]], headings: list[str]) -> dict[str, str | None]:
    return {
        headings[column["index"]]: None if column["question"] else column["field"]
        for column in columns
        if column["index"] < len(headings)
    }


def _read(setup: Setup) -> list[Fault]:
    usual = DayDefaults(
        replace(setup, columns={**setup.columns, "stores": {}}, shops=()), may_open=False
    )
    defaults, draft = usual.tables, Draft.empty("the trial")
    stand_ins = {role: SetupGrid.of(role, rows, (None, None)) for role, rows in _STAND_INS.items()}
    grids = {**stand_ins, **defaults.grids}
    options = TableOptions(columns=defaults.choices(TableOptions(), grids) or None)
    try:
        read_tables(draft, grids, options, meant=grids, has_depot_file=True)
        draft.matrices["distances"] = None  # a day may place a depot by its address or its legs
        complete(draft, (), has_roads=True, usual=usual.values)
        return [as_fault(fault) for fault in find_faults(draft)]
    except InputError as error:
        return list(error.faults)


def _in_part(fault: Fault, parts: Mapping[str, Any]) -> dict[str, Any]:
    if not fault.cell or not fault.cell.sheet:
        return {"at": [""], "text": fault}
    name, number, column = fault.cell.sheet, fault.cell.row - 1, fault.cell.column
    part = parts[name]
    within: list[Any] = []
    if name == "columns" and all(isinstance(chosen, Mapping) for chosen in part.values()):
        within = [[role, heading] for role, chosen in part.items() for heading in chosen]
        within = within[number] if number < len(within) else []
    elif isinstance(part, Mapping):
        within = list(part)[number : number + 1]
    elif isinstance(part, list):
        within = [number, *([] if column is None else [PLACE_KEYS[column]])]
    return {"at": [name, *within], "text": page_words(fault.without_place())}


def _in_tables(faults: list[Fault], setup: Setup, report: ColumnReport) -> Iterator[dict[str, Any]]:
    """The faults of the setup's own tables."""
    for role in TABLES:
        name, headings = f"{setup.source}, {role}", headings_of(getattr(setup, role))
        table = report.tables[role][0] if role in report.tables else None
        own = {field: table.heading(field) for field in table.positions} if table else {}
        words = PageWords({(name, None): own})
        for fault in faults:
            if not fault.where.startswith(name):
                continue
            at: list[Any] = [role]
            if (cell := fault.cell) and cell.row:
                at += [cell.row - 1, *(h for k, h in enumerate(headings) if k == cell.column)]
            yield {"at": at, "text": words(fault.without_place())}
