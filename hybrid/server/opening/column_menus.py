"""How each table was read, with the menus by which the planner corrects that."""

from collections.abc import Iterator
from typing import Any

from hybrid.server.opening.load_attempts import LoadAttempt
from hybrid.server.page_words import PageWords, field_label
from instances.checking.address_parts import part_of
from instances.formats.tables.table_defaults import SetupGrid
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO

_USUAL_LOADS = ("volume", "pallets", "crates", "weight")
_LOAD_FIELDS = {"stores": "sizes", "vehicles": "limits"}
_NOT_ADDED = ("lat", "lon", "x", "y")


def table_views(attempt: LoadAttempt, words: PageWords) -> list[dict[str, Any]]:
    """Each has the `menu` of its fields, and the `sums`: fields that a column can be added to."""
    tables: list[dict[str, Any]] = attempt.report.as_dict()["tables"]
    tables.sort(key=lambda table: table["role"] != "stores")
    if attempt.today.vehicles:  # the form shows these
        tables = [table for table in tables if table["role"] != "vehicles"]
    columns = [column for table in tables for column in table["columns"]]
    for column in columns:
        column["doubt"] = column["doubt"] and words(column["doubt"])
        column["is_address"] = column["field"] == INFO and bool(part_of(column["heading"]))
        column["suggestion_label"] = column["suggestion"] and field_label(column["suggestion"])
    # A load must have the same name among the orders and the vehicles, so both offer all in use.
    parts = (column["field"].partition(".") for column in columns)
    loads = [load for whole, _, load in parts if load and whole in _LOAD_FIELDS.values()]
    for table in tables:
        names = [each["name"] for each in table["fields"]]
        if whole := _LOAD_FIELDS.get(table["role"]):
            names += [f"{whole}.{load}" for load in (*loads, *_USUAL_LOADS)]
        names += [column["field"] for column in table["columns"]]
        labels = {name: field_label(name) for name in names if name not in (IGNORE, INFO)}
        table["menu"] = [
            *([name, field_label(name)] for name in (IGNORE, INFO)),
            *map(list, sorted(labels.items(), key=lambda pair: pair[1])),
        ]
        table["sums"] = list(dict.fromkeys(_sums(attempt, table)))
        table["is_kept"] = isinstance(attempt.report.tables[table["role"]][0].grid, SetupGrid)
    return tables


def _sums(attempt: LoadAttempt, view: dict[str, Any]) -> Iterator[str]:
    table, specs = attempt.report.tables[view["role"]]
    for column in view["columns"]:
        column["is_number"] = table.content(column["index"]) == "number"
        spec = specs.get(column["field"].partition(".")[0])
        kind = spec and spec.name not in _NOT_ADDED and spec.kind
        if kind in ("number", "whole", "duration", "amounts") and column["is_number"]:
            yield column["field"]
