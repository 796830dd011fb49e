"""The dropped files: their names, their tables, and which of them holds what."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import PurePath, PureWindowsPath
from typing import Any, cast

from hybrid.server.opening.choices import ROLES, Choices, Role
from instances import InputError, fields, limits
from instances.formats.source import Files, LabelledFiles
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.delimited import read_delimited
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.cells.workbooks.book import Workbook
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.headings.heading_search import has_heading
from instances.formats.tables.headings.table_roles import role_by_name
from instances.formats.tables.products.implied_products import QUALITIES
from instances.formats.tables.table_files import guess_role
from instances.formats.tables.vocabulary.synonyms import vocabulary_of
from instances.setup.setup_file import Setup

Uploads = Mapping[str, bytes]

_NAME_LENGTH = 120
_JSON_KEYS: list[tuple[str, Role]] = [
    ("stores", "stores"),
    ("jobs", "stores"),
    ("shipments", "stores"),
    ("capacity", "vehicles"),
]
_ROWS_SEARCHED = 30  # a title may stand above the headings
_LEG_ROLES = ("distances", "durations", "leg_zones", "profiles")
_WISHES: dict[Role | None, list[Role]] = {
    None: ["stores", "vehicles"],
    "places": ["stores", "places"],
}
_WORDS = (vocabulary_of(fields.STORE), vocabulary_of({**fields.PRODUCT, **QUALITIES}))
_KEYWORDS = {role: role for role in ("vehicles", "distances", "durations", "places")}
_KEYWORDS["depots"] = "depot"


def plain_name(name: str | None) -> str:
    """A file's name without folders and unprintable parts. It is only ever a key and a label."""
    printable = "".join(filter(str.isprintable, PureWindowsPath(name or "").name))
    return printable[-_NAME_LENGTH:].strip(" .") or "unnamed"


def tops(name: str, uploads: Uploads, encoding: str | None) -> Iterator[tuple[str | None, Grid]]:
    """The beginning of each table in a file, with its sheet. What is unreadable has none."""
    with suppress(InputError):
        source = Files(encoding, uploads).open(name)
        if source.is_workbook:
            book = Workbook(source)
            yield from ((sheet, book.top(sheet)) for sheet in book.sheet_names)
        elif not source.is_json:
            yield None, read_delimited(source, limits.ROWS)


def whole_grid(name: str, sheet: str | None, uploads: Uploads, encoding: str | None) -> Grid:
    source = Files(encoding, uploads).open(name)
    if sheet is None:
        return read_delimited(source, limits.LEG_ROWS)
    return Workbook(source).grid(sheet, limits.LEG_ROWS)


def replacements(uploads: Uploads, choices: Choices) -> dict[str, str]:
    """For each new file that is a mended copy or a successor of one in use, the name of that."""
    in_use = {k: role for k, role in choices.roles.items() if k in uploads and role != "unused"}
    found: dict[str, str] = {}
    for new in (name for name in uploads if in_use and name not in choices.roles):
        guess, headings = _guess(new, uploads), _headings(new, uploads, choices.encoding)
        for old, role in in_use.items():
            if role in _LEG_ROLES:  # these all look alike, so only the name tells
                is_same = guess in _LEG_ROLES and new.startswith(PurePath(old).stem)
            elif before := _headings(old, uploads, choices.encoding):
                is_same = guess == role or len(headings & before) > len(headings | before) / 2
            else:
                is_same = role == (guess or "stores")
            if is_same and old not in found.values():
                found.setdefault(new, old)
    return found


def _headings(name: str, uploads: Uploads, encoding: str | None) -> set[str]:
    """The first of the fullest rows at the top of each of a file's tables."""
    grids = (grid for _, grid in tops(name, uploads, encoding) if grid.rows)
    rows = (max(grid.rows[:_ROWS_SEARCHED], key=lambda row: len(row.filled)) for grid in grids)
    return {cell_name(cell).casefold() for row in rows for cell in row.filled}


def with_roles(uploads: Uploads, choices: Choices, setup: Setup) -> Choices:
    """The choices with a role for each file. A guess never takes one that another file has."""
    roles = {name: choices.roles[name] for name in uploads if name in choices.roles}
    new = sorted(uploads.keys() - roles.keys(), key=lambda name: (-len(uploads[name]), name))
    guesses = {name: _guess(name, uploads) or _usual_role(name, uploads, setup) for name in new}
    if len(uploads) == 1 and "unused" in guesses.values() and not is_setup(uploads[new[0]]):
        guesses = dict.fromkeys(guesses)  # `load` is to say what is wrong with it
    for name in sorted(new, key=lambda name: (not guesses[name], guesses[name] == "places")):
        wishes = _WISHES.get(guess := guesses[name]) or [guess or "unused"]
        roles[name] = next((role for role in wishes if role not in roles.values()), "unused")
    return choices.model_copy(update={"roles": roles})


def _usual_role(name: str, uploads: Uploads, setup: Setup) -> Role | None:
    """The table of which the setup knows most of the file's headings."""
    grids = [grid for _, grid in tops(name, uploads, setup.reading.get("encoding"))]
    known = {
        role: sum(has_heading(grid, heading) for grid in grids for heading in headings)
        for role in ROLES
        if (headings := [each for each in setup.columns.get(role, ()) if each[0] != "#"])
    }
    return max((role for role in known if known[role]), key=known.__getitem__, default=None)


def is_setup(data: bytes) -> bool:
    return re.match(rb'\W*\{\s*"setup"\s*:', data[:100]) is not None


def has_json_orders(uploads: Uploads, roles: Mapping[str, Role]) -> bool:
    names = [name for name, role in roles.items() if role == "stores"]
    with suppress(InputError):
        return any(Files(given=uploads).open(name).is_json for name in names)
    return False


def _guess(name: str, uploads: Uploads) -> Role | None:
    """Shops without amounts are `places`, though they are the orders if there are no others."""
    if is_setup(uploads[name]):
        return "unused"
    with suppress(InputError):
        source = Files(given=uploads).open(name)
        if source.is_json:
            return next((role for key, role in _JSON_KEYS if f'"{key}"' in source.text), "unused")
        role = guess_role(name, uploads[name])
        grids = [grid for _, grid in tops(name, uploads, None) if grid.rows]
        if role in (None, "stores") and len(grids) == 1:
            of_stores, of_goods = (
                HeadedTable.find(grids[0], each, {}).positions for each in _WORDS
            )
            if not of_stores.keys() & {"demand", "pickup"}:
                if of_stores.keys() & {"lat", "x"}:
                    return "places"
                is_titled = "products" in map(role_by_name, re.split(r"[\W_]+", name))
                is_titled |= "products" in map(role_by_name, map(str, grids[0].rows[0].filled[:1]))
                if is_titled or ("name" in of_goods and of_goods.keys() & QUALITIES):
                    return "products"
        if role in ROLES:
            return cast(Role, role)
    return None


def file_keywords(uploads: Uploads, roles: Mapping[str, Role]) -> dict[str, Any]:
    """The keywords of `load` that name files. With `files`, it looks for none on the disk."""
    named: dict[str, str] = {}
    for name, role in roles.items():
        if role != "unused" and named.setdefault(role, name) != name:
            raise InputError(f"{named[role]} and {name} are set to hold the same; change one")
    if (source := named.pop("stores", None)) is None:
        raise InputError("no file holds the orders; add one, or say which of these does")
    contents = {name: uploads[name] for name in (source, *named.values())}
    paths = {key: PurePath(named.pop(role)) for role, key in _KEYWORDS.items() if role in named}
    return {"source": PurePath(source), "files": LabelledFiles(contents, named), **paths}
