"""Which file or sheet holds which table."""

from collections.abc import Mapping

from instances import fields, limits
from instances.checking.draft import Draft
from instances.errors import InputError, listed
from instances.formats.files import PathLike, companions
from instances.formats.json_instance import read_json_fleet
from instances.formats.source import Source
from instances.formats.tables.delimited import read_delimited
from instances.formats.tables.grid import Grid
from instances.formats.tables.headings import parse_heading, ranked_words
from instances.formats.tables.reader import TableOptions, collecting, read_tables
from instances.formats.tables.workbook import Workbook

_SHEETS = ranked_words(
    {
        "stores": "store orders customers stops locations deliveries",
        "vehicles": "vehicle vehicle_types fleet trucks",
        "depots": "depot warehouses",
        "settings": "setting parameters",
        **{name: matrix.sheets for name, matrix in fields.MATRICES.items()},
    }
)


def read_table_files(
    source: Source, named: Mapping[str, PathLike | None], options: TableOptions
) -> Draft:
    """Read the stores in `source`. A file that is `named` for a table wins over its sheet."""
    draft, grids = Draft.empty(source.name), {}
    paths = {role: path for role, path in named.items() if path is not None}
    if source.is_workbook:
        grids = _sheets(draft, Workbook(source), skip=set(paths))
    else:
        grids["stores"] = read_delimited(source, limits.ROWS)
        paths = {role: p for role, p in companions(source.path).items() if p.exists()} | paths
    for role, path in paths.items():
        with collecting(draft):
            file = Source.read(path)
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
    return draft


def read_grid(source: Source, role: str) -> Grid:
    """The table of a text file, or a workbook's sheet for that role, or else its first sheet."""
    if not source.is_workbook:
        return read_delimited(source, most_rows(role))
    book = Workbook(source)
    sheet = next((name for name in book.sheet_names if _role(name) == role), book.sheet_names[0])
    return book.grid(sheet, most_rows(role))


def most_rows(role: str) -> int:
    return limits.LEG_ROWS if role in fields.MATRICES else limits.ROWS


def _role(sheet: str) -> str | None:
    return _SHEETS.get(parse_heading(sheet).word, (None, 0))[0]


def _sheets(draft: Draft, book: Workbook, skip: set[str]) -> dict[str, Grid]:
    sheets: dict[str, str] = {}
    for sheet in book.sheet_names:
        role = _role(sheet)
        if role and role not in skip and sheets.setdefault(role, sheet) != sheet:
            raise InputError(
                f"{draft.source}: the sheets {listed([sheets[role], sheet])} could each hold the"
                f" {role}; rename one"
            )
    if "stores" not in sheets:
        sheets["stores"] = _unnamed_stores(draft, book)
    if ignored := [sheet for sheet in book.sheet_names if sheet not in sheets.values()]:
        draft.notes.append(f"{draft.source}: ignored the sheets {listed(ignored)}")
    grids = {role: book.grid(sheet, most_rows(role)) for role, sheet in sheets.items()}
    return {role: grid for role, grid in grids.items() if role == "stores" or _is_used(role, grid)}


def _is_used(role: str, grid: Grid) -> bool:
    """A sheet of distances with nothing but its header is that of a template, not filled in."""
    return len(grid.rows) > 1 if role in fields.MATRICES else bool(grid.rows)


def _unnamed_stores(draft: Draft, book: Workbook) -> str:
    """The one sheet that holds something and has no other use."""
    spare = [sheet for sheet in book.sheet_names if _role(sheet) is None]
    if len(spare) > 1:
        spare = [sheet for sheet in spare if book.grid(sheet, limits.LEG_ROWS).rows]
    if len(spare) != 1:
        raise InputError(
            f"{draft.source}: none of the sheets {listed(book.sheet_names)} is named stores;"
            " rename the one that holds them"
        )
    return spare[0]
