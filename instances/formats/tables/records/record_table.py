"""The tables of stores, depots and vehicle types, which have one record a row."""

import math
from collections.abc import Container, Iterator, Mapping
from functools import cached_property, lru_cache, partial

from instances import fields
from instances.checking.answers import DASHES
from instances.checking.draft import Draft, Entry, Origin, Unreadable
from instances.checking.notation import Notation, shows_clock
from instances.errors import listed, shown
from instances.fields import Field
from instances.formats.tables.cells.cell_grid import Grid, how_to_mend, is_broken
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.cells.id_matching import Names, cell_name, distinct
from instances.formats.tables.headings import column_report
from instances.formats.tables.headings.headed_table import NUMBERED, HeadedTable
from instances.formats.tables.headings.header_row import Claim, is_comment
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.headings.questions import ask
from instances.formats.tables.records.column_sums import (
    added,
    ends_in_totals,
    offer_sum,
    sum_faults,
)
from instances.formats.tables.records.combined_fields import fold_extras, fold_words
from instances.formats.tables.records.info_columns import (
    add_info,
    bare_house_number,
    claim_address,
    keep_address,
    keep_texts,
)
from instances.formats.tables.records.vehicle_rows import find_names, read_vehicles
from instances.formats.tables.vocabulary import synonyms
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO, aimed_at, choosing
from instances.formats.tables.vocabulary.extra_columns import ALWAYS, EXTRAS, FIRST_OR_LAST
from instances.messages import FieldName, Option, advice, say

_ROLES = {"demand": "stores", "capacity": "vehicles", "opens": "depots", "factor": "traffic"}
"""The field by which each table is known."""
_FILLED_BY_SET = {"demand": 1, "capacity": 100, "speed": 40}
_THE_SAME = ", or else give every row the same with {}"
_NO_VALUE = ("n/a", "na", "null", "none")
_EMPTY = object()
_NEVER = ("no", "never")


class Records:
    """A table whose columns are fields. The column `sizes.m3` holds one of the `sizes`."""

    def __init__(
        self,
        grid: Grid,
        specs: Mapping[str, Field],
        chosen: Mapping[str, str],
        vocabulary: synonyms.Vocabulary | None = None,
        claim: Claim | None = None,
    ) -> None:
        vocabulary = vocabulary or synonyms.vocabulary_of(specs)
        self.role = next((role for name, role in _ROLES.items() if name in specs), "products")
        specs = {**specs, **EXTRAS.get(self.role, {})}
        ours = choices_among(specs, aimed_at(self.role, chosen))
        table = HeadedTable.find(grid, vocabulary, ours, claim)
        if (at := bare_house_number(table)) is not None and "house_number" in specs:
            number = {"house_number": f"#{synonyms.column_letter(at)}"}
            table = HeadedTable.find(grid, vocabulary, ours | number, claim)
            table.chosen.discard(at)
        claim_address(table)
        column_report.record(self.role, table, specs)
        if self.role == "vehicles":
            find_names(table)
        elif self.role == "stores":
            if {"first", "last"} & set(map(synonyms.plain, table.cells("position"))):
                table.positions[FIRST_OR_LAST] = table.positions.pop("position")
            if table.positions and "id" not in ours:
                table.positions.setdefault("id", NUMBERED)
        self.table, self.specs = table, specs
        self._skipped = [row for row in table.body if is_comment(row)]
        table.body = [row for row in table.body if not is_comment(row)]
        if ends_in_totals(table, {name: self._spec(name) for name in table.positions}, self.role):
            self._skipped.append(table.body.pop())
        required = [k for k, spec in specs.items() if spec.required and k not in _FILLED_BY_SET]
        if self.role == "depots" and not table.body[1:]:
            required.remove("id")
        table.check(required, lambda name: say("rename one, or say which with {}", choosing(name)))
        self.columns = {name: self._column(name) for name in table.positions}
        self.addends = [(n, k, self._column(n, k)) for n in table.addends for k in table.addends[n]]
        table.faults += (f for n in table.addends for f in sum_faults(table, n, self._spec(n)))

    @cached_property
    def ids(self) -> list[str]:
        return self.table.names("id")

    @cached_property
    def ids_without_demand(self) -> list[str]:
        table = self.table
        demands = [name for name in table.positions if name.partition(".")[0] == "demand"]
        columns = [k for n in demands for k in (table.positions[n], *table.addends.get(n, ()))]
        return [
            cell_name(table.cell(row, "id"))
            for row in table.body
            if not any(cell_name(row.cell(k)).strip("0.,-") for k in columns)
        ]

    def add(self, name: str, position: int) -> None:
        """Read one more column."""
        table = self.table
        if table.positions.setdefault(name, position) != position:
            table.refuse_tie(name, [table.positions[name], position])
        self.columns[name] = self._column(name)

    def rename(self, name: str, new: str) -> None:
        """Read a column as another field."""
        self.add(new, self.drop(name))

    def drop(self, name: str) -> int:
        """Stop reading a field's column, and return its position."""
        del self.columns[name]
        return self.table.positions.pop(name)

    def headed(self, name: str) -> int | None:
        """The first unread column headed like a field that has none, in any case and unit."""
        alike = self.table.unread_like(name, lambda heading: synonyms.parse_heading(heading).word)
        return None if name in self.table.positions or not alike else alike[0]

    def texts(self, position: int) -> set[str]:
        """The distinct cells of a column, in lower case."""
        return {cell_name(cell).lower() for cell in self.table.column(position)}

    def numbers(self, position: int | None, name: str = "capacity") -> list[float]:
        """A first look at each row's number, as this field would read it; 0 where there is none."""
        values = (Notation().read(self.specs[name], cell) for cell in self.table.column(position))
        return [value if fields.is_number(value) else 0.0 for value in values]

    def spell_ids_alike(self) -> None:
        """Give ids one spelling where rows may share them, so that `MILL` is a line for `mill`."""
        table, at = self.table, self.table.positions["id"]
        ids = Names(distinct(table.names("id")))
        names = [ids.find(row.cell(at)) for row in table.body]
        table.body = [
            r.with_cell(at, n) if n else r for r, n in zip(table.body, names, strict=True)
        ]
        vars(self).pop("ids", None)  # they are cached
        self.columns["id"] = self._column("id")

    def set_aside(self, position: int, reason: str) -> None:
        """Do not read this column, which makes it a question."""
        table = self.table
        table.reasons[position] = reason
        for name in [name for name, at in table.positions.items() if at == position]:
            self.drop(name)

    def entries(self, reading: ColumnReader) -> list[Entry]:
        """Read the rows, and tell the draft how the columns were taken."""
        table, draft = self.table, reading.draft
        draft.tables[self.role] = table.grid.name
        draft.gaps |= self._gaps()
        if self.role in ("stores", "depots") and draft.format != 1:
            draft.address_columns |= keep_address(table)
            keep_texts(table)
        draft.notes.append(table.note())
        if self._skipped:
            rows = listed([row.number for row in self._skipped])
            draft.notes.append(f"{table.grid.name}: skipped totals and comments in row {rows}")
        draft.faults += table.faults + table.grid.width_faults(table.header, table.body)
        draft.warnings += [*table.warnings(), *ask(table, self.role)]
        # The depot may be a row among the stores.
        at = {fields.DEPOT_HOURS.get(k, k): v for k, v in table.positions.items()} | table.positions
        entries = [
            Entry(table.grid.where(row), origin=Origin(table.grid.name, row.number, at))
            for row in table.body
        ]
        self._read_cells(reading, entries)
        self._gather_named(draft, entries)
        if self.role not in EXTRAS:
            return entries
        for entry in entries:
            draft.faults += fold_extras(entry, self.role)
        add_info(table, entries)
        return read_vehicles(draft, table, entries) if self.role == "vehicles" else entries

    def _read_cells(self, reading: ColumnReader, entries: list[Entry]) -> None:
        table, draft = self.table, reading.draft
        firsts = [(name, table.positions.get(name, 0), each) for name, each in self.columns.items()]
        for name, position, column in firsts + self.addends:
            notation = reading.notation(column)
            read = lru_cache(None, typed=True)(partial(_value, column.spec, notation))
            letter = synonyms.column_letter(position)
            for row, entry, cell in zip(table.body, entries, column.cells, strict=True):
                if isinstance(held := entry.values.get(name), Unreadable):
                    continue
                if column.heading != name:
                    entry.places[name] = f"{entry.where}, column {shown(column.heading)}"
                if not is_broken(cell):
                    if (value := read(cell)) is not _EMPTY:
                        entry.values[name] = added(column.spec, held, value)
                elif not name.startswith(INFO):
                    remedy = how_to_mend(cell, f"cell {letter}{row.number}")
                    entry.values[name] = Unreadable(str(cell), remedy)
            draft.clock_times |= any(shows_clock(column.spec, cell) for cell in set(column.cells))

    def _gather_named(self, draft: Draft, entries: list[Entry]) -> None:
        """Turn columns such as `sizes.m3` and `needs.chilled` into their fields."""
        by_name: dict[str, dict[str, Field]] = {}
        for name in [name for name in self.columns if "." in name]:
            by_name.setdefault(name.partition(".")[0], {})[name] = self.columns[name].spec
        for field, specs in by_name.items():
            if field in ("needs", "features"):
                draft.faults += fold_words(entries, {n: self.columns[n].heading for n in specs})
                continue
            for entry in entries:
                draft.faults += _gather(entry, field, specs)

    def _gaps(self) -> dict[str, str]:
        """For each required field without a column, the fault if `--set` does not fill it."""
        table = self.table
        held = {name.partition(".")[0] for name in table.positions}
        # Pickups need no demand, unless another column may well be that.
        numbers = map(table.title, table.unread_numbers())
        may_be_demand = any("pickup" not in synonyms.plain(text) for text in numbers)
        if held & {"pickup", "pickup_sizes", "pickup_to"} and not may_be_demand:
            held.add("demand")
        gaps: dict[str, str] = {}
        for name in [name for name in _FILLED_BY_SET if name in self.specs and name not in held]:
            sums = offer_sum(table) if name == "demand" else ""
            same = advice(_THE_SAME, Option(f"--set {name}={_FILLED_BY_SET[name]}", name))
            remedy = say("rename one or use {}{}{}", choosing(name), sums, same)
            gaps[name] = table.no_column(name, remedy)
        return gaps

    def _column(self, name: str, addend: int | None = None) -> ColumnCells:
        table = self.table
        heading, cells = table.heading(name), table.cells(name)
        if addend is not None:
            heading, cells = table.title(addend), table.column(addend)
        return ColumnCells(table.grid, self._spec(name), heading, cells, name.partition(".")[2])

    def _spec(self, name: str) -> Field:
        return self.specs.get(name) or self.specs[name.partition(".")[0]].named_item


def choices_among(names: Container[str], chosen: Mapping[str, str]) -> dict[str, str]:
    """The choices of these fields, and of columns to be left unread."""
    return {
        key: heading
        for key, heading in chosen.items()
        if key.partition(".")[0] in names or key.startswith((f"{IGNORE}#", f"{INFO}#"))
    }


def _value(spec: Field, notation: Notation, cell: object) -> object:
    if is_blank(cell, spec):
        return _EMPTY
    if spec.choices and (word := cell_name(cell).lower()) in spec.choices:
        return word
    return cell_name(cell) if spec.kind == "text" else notation.read(spec, cell)


def _gather(entry: Entry, field: str, columns: Mapping[str, Field]) -> Iterator[str]:
    """Move the values of `sizes.m3` and its like into `sizes`."""
    cells = {column: entry.values.pop(column, None) for column in columns}
    cells = {k: v for k, v in cells.items() if v is not None and (field, v) != ("limits", math.inf)}
    if not cells:
        return
    whole = entry.values.get(field)
    parts = dict(whole) if isinstance(whole, dict) else {}
    for column, value in cells.items():
        name = column.partition(".")[2]
        if fault := entry.misfit(column, value, columns[column]):
            yield fault
        elif parts.setdefault(name, value) != value:
            what = say("{} differs from the {} in {}", FieldName(column), name, FieldName(field))
            yield entry.fault(column, what, "keep one")
    if fields.is_number(whole) and whole:
        total = math.fsum(parts.values())
        if field == "pickup" and not total:
            return
        if field == "pickup":
            what = say("{pickup} is {:g} of goods that keep, beside a pickup of products", whole)
            yield entry.fault(field, what, "make those goods a product too")
        elif len(parts) == len(cells) and not math.isclose(whole, total):
            what = say("{demand} is {:g}, but its products add up to {:g}", whole, total)
            yield entry.fault(field, what, "correct one, or remove the column of totals")
    if not isinstance(whole, Unreadable):
        entry.values[field] = parts


def is_blank(cell: object, spec: Field) -> bool:
    """Whether a cell is empty, or says so. A cost that is "n/a" is unknown, which is not zero."""
    if not isinstance(cell, str) or (spec.kind == "text" and not spec.choices):
        return cell is None
    if spec.kind == "periods" and cell.lower() in (ALWAYS if spec.wraps else _NEVER):
        return True
    return cell in DASHES or (
        cell.lower() in _NO_VALUE and (spec.kind, spec.blank) != ("number", 0)
    )
