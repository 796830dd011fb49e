"""The `Setup`, and its file of indented JSON."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from instances.errors import refuse
from instances.formats.files import PathLike
from instances.formats.json_text import parse_json
from instances.formats.source import Files, Source
from instances.formats.tables.cells.id_matching import cell_name
from instances.setup.setup_faults import PARTS, VERSION, check_document, find_setup_faults

Rows = Sequence[Mapping[str, Any]]
"""A table. Each row holds its cells by heading."""


@dataclass(frozen=True)
class Setup:
    """Defaults for a day. The day's files and options win over them.

    Bad values raise `InputError`. The cells of its tables are judged when a day is read.
    """

    name: str = ""
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each table, the field of a heading, or `ignore` or `info`."""
    reading: Mapping[str, Any] = field(default_factory=dict)
    """Options of `load` that name no file, such as `time_unit`."""
    depots: Rows = ()
    vehicles: Rows = ()
    products: Rows = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Values for the whole day, such as `margin`, by the keys of `--set`."""
    fill: Mapping[str, Any] = field(default_factory=dict)
    """Values for empty cells, such as `service`, by the keys of `--fill`."""
    places: Rows = ()
    """The `lat` and `lon` of an `id` or an `address`."""
    roads: str | Literal[True] | None = None
    """A map, by its path from the setup's file; the URL of an OSRM server; or True, if the day
    must name its roads."""
    shops: Rows = ()
    """A table as for `--places`, whose columns join those of the orders."""
    drivers: Rows = ()
    """For a shop's `id` and `address`: who `served` it by date, and perhaps a `driver` to keep."""
    source: str = field(default="the setup", compare=False, repr=False)
    """What messages call it."""

    def __post_init__(self) -> None:
        refuse(find_setup_faults({name: getattr(self, name) for name in PARTS}, self.source))
        for name in ("depots", "vehicles", "products", "places", "shops", "drivers"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @classmethod
    def read(cls, path: PathLike, files: Mapping[str, bytes] | None = None) -> Self:
        """Read a setup's file. `files` holds contents by name, in place of the disk."""
        return cls.from_source(Files(given=files).open(path))

    @classmethod
    def from_source(cls, source: Source) -> Self:
        is_json = source.is_json and source.text.lstrip().startswith(("{", "["))
        return cls.from_dict(parse_json(source) if is_json else None, source.name)

    @classmethod
    def from_dict(cls, document: Any, source: str = "the setup") -> Self:
        """The setup in a parsed file. A part that is null is left out."""
        return cls(**check_document(document, source), source=source)

    def to_dict(self) -> dict[str, Any]:
        """The file's document, without the parts that are empty."""
        parts = {name: value for name in PARTS if (value := getattr(self, name))}
        return json.loads(json.dumps({"setup": VERSION, **parts}, default=dict))

    def to_json(self) -> str:
        """The file's text. A row of a table stands on one line."""
        parts = (f'  "{name}": {_as_text(value)}' for name, value in self.to_dict().items())
        return "{\n" + ",\n".join(parts) + "\n}\n"

    def updated(self, newer: "Setup") -> Self:
        """This setup with all that `newer` states.

        A table is replaced whole. Columns, values, places and drivers go one by one, and a value
        of None removes one. What is newer stands last, as the last heading of a field is read.
        """
        columns = {
            role: _merged(self.columns.get(role, {}), newer.columns.get(role, {}))
            for role in {**self.columns, **newer.columns}
        }
        whole = ("name", "depots", "vehicles", "products", "shops", "roads")
        parts = {name: getattr(newer, name) or getattr(self, name) for name in whole}
        for name in ("reading", "settings", "fill"):
            parts[name] = _merged(getattr(self, name), getattr(newer, name))
        for name in ("places", "drivers"):
            rows = (*getattr(self, name), *getattr(newer, name))
            parts[name] = tuple({place_key(row): row for row in rows}.values())
        return replace(self, columns={role: of for role, of in columns.items() if of}, **parts)


def place_key(place: Mapping[str, Any]) -> tuple[str, str]:
    """What tells one place from another. Ids may be the numbers of a day's rows."""
    return str(place.get("id") or ""), str(place.get("address") or "")


def _merged(older: Mapping[str, Any], newer: Mapping[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in older.items() if key not in newer}
    return kept | {key: value for key, value in newer.items() if value is not None}


def _as_text(part: object) -> str:
    if isinstance(part, list):
        rows = (json.dumps(row, ensure_ascii=False) for row in part)
        return "[\n    " + ",\n    ".join(rows) + "\n  ]"
    return json.dumps(part, ensure_ascii=False, indent=2).replace("\n", "\n  ")


def address_key(address: object) -> str:
    """An address without its case and punctuation."""
    return " ".join(re.findall(r"\w+", cell_name(address).casefold()))
