"""Which file or sheet holds which table."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext

from instances import fields, limits
from instances.checking.draft import Draft
from instances.errors import InputError, listed, shown
from instances.formats.files import PathLike, companions
from instances.formats.json_instance import read_json_fleet
from instances.formats.source import Source
from instances.formats.tables.delimited import read_delimited
from instances.formats.tables.grid import Grid
from instances.formats.tables.headings import parse_heading, ranked_words
from instances.formats.tables.options import TableOptions
from instances.formats.tables.reader import collecting, read_tables
from instances.formats.tables.workbook import Workbook

_SHEETS = ranked_words(
    {
        "stores": "store orders customers stops locations deliveries",
        "vehicles": "vehicle vehicle_types fleet trucks",
        "depots": "depot warehouses",
        "settings": "setting parameters",
        "products": "product",
        "traffic": "congestion",
        **{name: matrix.sheets for name, matrix in fields.MATRICES.items()},
    }
)
_NEWER = ("products", "traffic")
"""Format 1 ignores these tables, so nothing about them may keep its files from being read."""


def read_table_files(
    source: Source, named: Mapping[str, PathLike | None], options: TableOptions
) -> Draft:
    """Read the stores in `source`. A file that is `named` for a table wins over its sheet."""
    draft, grids = Draft.empty(source.name), {}
    unread: dict[str, str] = {}
    paths = table_paths(source, named)
    if source.is_workbook:
        grids = _sheets(draft, Workbook(source), set(paths), unread)
    else:
        grids["stores"] = read_delimited(source, limits.ROWS)
    for role, path in paths.items():
        with _tolerating(unread, role) if role in _NEWER else collecting(draft):
            file = source.files.open(path)
            if role == "vehicles" and file.is_json:
                read_json_fleet(file, draft)
            else:
                # Until it has been read, the matrix must not count as left out.
                draft.matrices |= {role: None} if role == "distances" else {}
                grids[role] = read_grid(file, role)
            draft.warnings += file.warnings
    if "vehicles" not in grids and "vehicles" not in paths:
        draft.faults.append(
            f"{source.name}: no vehicle types; give them with --vehicles FILE, or in a sheet"
            " named vehicles"
        )
    if "settings" in grids:
        draft.notes.append(f"settings are from {grids['settings'].name}")
    read_tables(draft, grids, options)
    for role, fault in unread.items():
        if draft.faults or (draft.format or 1) > 1:
            draft.faults.append(fault)
        draft.warnings.append(f"the table of {role} is ignored: {fault}")
    return draft


def table_paths(source: Source, named: Mapping[str, PathLike | None]) -> dict[str, PathLike]:
    """The files that are named for tables, and those that stand beside a CSV file of stores."""
    beside = {} if source.is_workbook else companions(source.path)
    found: dict[str, PathLike] = {r: path for r, path in beside.items() if source.files.has(path)}
    return found | {role: path for role, path in named.items() if path is not None}


def read_grid(source: Source, role: str) -> Grid:
    """The table of a text file, or a workbook's sheet for that role, or else its first sheet."""
    if not source.is_workbook:
        return read_delimited(source, most_rows(role))
    book = Workbook(source)
    sheet = next((name for name in book.sheet_names if _role(name) == role), book.sheet_names[0])
    return book.grid(sheet, most_rows(role))


def most_rows(role: str) -> int:
    return limits.LEG_ROWS if role in fields.MATRICES else limits.ROWS


@contextmanager
def _tolerating(unread: dict[str, str], role: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        unread[role] = error.faults[0]


def _role(sheet: str) -> str | None:
    return _SHEETS.get(parse_heading(sheet).word, (None, 0))[0]


def _sheets(
    draft: Draft, book: Workbook, skip: set[str], unread: dict[str, str]
) -> dict[str, Grid]:
    sheets: dict[str, str] = {}
    for sheet in book.sheet_names:
        role = _role(sheet)
        if role in _NEWER and role in sheets:
            draft.warnings.append(
                f"{draft.source}: sheet {shown(sheet)} is ignored, as {shown(sheets[role])} is"
                f" taken for the {role}"
            )
        elif role and role not in skip and sheets.setdefault(role, sheet) != sheet:
            raise InputError(
                f"{draft.source}: the sheets {listed([sheets[role], sheet])} could each hold the"
                f" {role}; rename one"
            )
    if "stores" not in sheets:
        spare = _unnamed_stores(draft, book)
        sheets = {role: sheet for role, sheet in sheets.items() if sheet != spare} | {
            "stores": spare
        }
    if ignored := [sheet for sheet in book.sheet_names if sheet not in sheets.values()]:
        draft.notes.append(f"{draft.source}: ignored the sheets {listed(ignored)}")
    grids = {}
    for role, sheet in sheets.items():
        with _tolerating(unread, role) if role in _NEWER else nullcontext():
            grids[role] = book.grid(sheet, most_rows(role))
    return {role: grid for role, grid in grids.items() if role == "stores" or _is_used(role, grid)}


def _is_used(role: str, grid: Grid) -> bool:
    """An optional sheet with nothing but its header is that of a template, not filled in."""
    return len(grid.rows) > 1 if role in (*fields.MATRICES, *_NEWER) else bool(grid.rows)


def _unnamed_stores(draft: Draft, book: Workbook) -> str:
    """The one sheet that holds something and has no other use."""
    spare = [sheet for sheet in book.sheet_names if _role(sheet) in (None, *_NEWER)]
    if len(spare) > 1:
        spare = [sheet for sheet in spare if book.grid(sheet, limits.LEG_ROWS).rows]
    spare = [sheet for sheet in spare if _role(sheet) is None] or spare
    if len(spare) != 1:
        raise InputError(
            f"{draft.source}: none of the sheets {listed(book.sheet_names)} is named stores;"
            " rename the one that holds them"
        )
    return spare[0]
