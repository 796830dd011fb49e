"""The settings: a key and its value in each row, or keys in one row and values in the next."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.checking.notation import Notation, shows_clock
from instances.errors import nearest, shown
from instances.fields import Field
from instances.fields.goods import SHELF_LIFE
from instances.formats.json_text import check_format
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.records.record_table import is_blank
from instances.formats.tables.vocabulary.synonyms import (
    is_everyday,
    parse_heading,
    plain,
    ranked_words,
    vocabulary_of,
)
from instances.messages import Fault, FieldMeaning, say

# The sheet has one value for a key, so it holds the parts that are one record.
_OF_PARTS = {
    (owner, name): spec
    for owner, part in fields.PARTS.items()
    for name, spec in part.fields.items()
    if spec.settable and not part.is_list
} | {("product", "shelf_life"): SHELF_LIFE}
_OWNERS = {name: owner for owner, name in _OF_PARTS}
_SPECS = {
    **fields.SETTINGS,
    **{name: spec for (_, name), spec in _OF_PARTS.items()},
    "depot": Field("The id of the depot's row", "text", name="depot", synonyms="depots"),
    "product": Field("The name of the only product", "text", name="product"),
    "load_unit": Field("The unit that is shown with loads", "text", name="load_unit"),
    "format": Field("The format of the tables", "whole", name="format"),
}
_BY_WORD = {
    **{word: _SPECS[name] for word, (name, _) in ranked_words(vocabulary_of(_SPECS)).items()},
    **{name: spec for name, spec in _SPECS.items() if is_everyday(spec)},
    **{plain(f"{owner}.{name}"): spec for (owner, name), spec in _OF_PARTS.items()},
}


class _Setting(NamedTuple):
    where: str
    value: Any
    column: ColumnCells


class SettingsSheet:
    """A settings sheet."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._faults: list[str] = []
        self._given: dict[str, _Setting] = {}
        for row, key, value in self._pairs():
            self._add(grid.where(row), key, value)
        self.columns = {name: setting.column for name, setting in self._given.items()}

    @property
    def depot(self) -> Any:
        """The id of the depot's row, if the sheet names it."""
        return self._given["depot"].value if "depot" in self._given else None

    @property
    def product(self) -> str | None:
        """The name of the only product, if the sheet gives it one."""
        return cell_name(self._given["product"].value) if "product" in self._given else None

    @property
    def format(self) -> int | None:
        """The format that the sheet states. Another than those known is refused."""
        if "format" not in self._given:
            return None
        where, cell, column = self._given["format"]
        number = Notation().read(column.spec, cell)
        return check_format({"format": number if isinstance(number, int) else cell}, where)

    def fill(self, reading: ColumnReader) -> None:
        """Put the values into the draft, whose depots and products have been read."""
        draft = reading.draft
        draft.faults += self._faults
        for name, (where, cell, column) in self._given.items():
            if name in ("depot", "format"):
                continue
            text = column.spec.kind == "text" and not column.spec.choices
            value = cell_name(cell) if text else reading.notation(column).read(column.spec, cell)
            if column.spec.choices and isinstance(value, str):
                value = value.lower()
            if name == "load_unit":
                draft.name_load_unit(value, where)
                continue
            if name == "product":
                draft.parts.setdefault(name, [Entry(where)])
                draft.entries(name)[0].values["name"] = value
                continue
            if _OWNERS.get(name) == "product" and "products" in draft.parts:
                _share(draft, name, value, where)
                continue
            for entry in _owners(draft, name):
                if entry.values.setdefault(name, value) != value:
                    what = say(
                        "{} is {}, but {} differs", FieldMeaning(name), shown(cell), entry.where
                    )
                    draft.faults.append(Fault(where, what, "keep one"))
                entry.places[name] = where
            draft.clock_times |= shows_clock(column.spec, cell)

    def _pairs(self) -> Iterator[tuple[Row, Any, Any]]:
        rows = self._grid.rows
        # Titles are the rows of one cell before the first setting.
        first = next((k for k, r in enumerate(rows) if len(r.filled) > 1 or _spec(r.filled[0])), 0)
        rows = rows[first:]
        if len(rows) == 2 and sum(bool(_spec(cell)) for cell in rows[0].filled) > 1:
            for k, key in enumerate(rows[0].cells):
                if key is not None:
                    yield rows[1], key, rows[1].cell(k)
            return
        for row in rows:
            at = next(k for k, cell in enumerate(row.cells) if cell is not None)
            key, value, beyond = row.cell(at), row.cell(at + 1), row.cell(at + 2)
            if row is rows[0] and plain(value) in ("value", "values"):
                continue
            if cell_name(beyond).isdigit():
                what = say("{} stands after the value of {}", shown(beyond), shown(key))
                remedy = "put the whole value in the cell beside its key"
                self._faults.append(self._grid.fault(row, what, remedy, at + 2))
            yield row, key, value

    def _add(self, where: str, key: Any, value: Any) -> None:
        if plain(key) in ("products", "traffic", "profiles"):
            what = f"{key} is a table of its own, in a sheet of that name"
            self._faults.append(Fault(where, what))
        elif not (spec := _spec(key)):
            remedy = nearest(str(key), _SPECS, FieldMeaning)
            self._faults.append(Fault(where, say("unknown key {}", shown(key)), remedy))
        elif spec.name in self._given:
            what = say("{} is repeated", FieldMeaning(spec.name))
            self._faults.append(Fault(where, what, "keep one"))
        elif not is_blank(value, spec):
            column = ColumnCells(self._grid, spec, str(key), [value])
            self._given[spec.name] = _Setting(where, value, column)


def _spec(key: object) -> Field | None:
    return _BY_WORD.get(parse_heading(str(key)).word)


def _share(draft: Draft, name: str, value: object, where: str) -> None:
    """Give a setting to each of several products, unless it only states the default."""
    if value == _SPECS[name].blank:
        return
    products = draft.entries("products")
    if other := next((p for p in products if p.values.get(name, value) != value), None):
        what = "{} here holds for every product, but {} differs"
        what = say(what, FieldMeaning(name), other.where)
        draft.faults.append(Fault(where, what, "give it only in the table of products"))
        return
    for product in products:
        product.values[name], product.places[name] = value, where
    draft.notes.append(say("{}: {} holds for every product", where, FieldMeaning(name)))


def _owners(draft: Draft, name: str) -> list[Entry]:
    """The entries that hold a key. A part that is required has none if it could not be read."""
    if name not in _OWNERS:
        return [draft.settings]
    if not fields.PARTS[owner := _OWNERS[name]].required:
        draft.parts.setdefault(owner, [Entry(draft.source)])
    return draft.depots if owner == "depot" else draft.entries(owner)
