"""Which file holds which table."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace

from instances import fields, limits
from instances.checking.draft import Draft
from instances.errors import InputError
from instances.formats.files import PathLike
from instances.formats.json_instance import read_json_fleet
from instances.formats.source import Files, Source
from instances.formats.table_options import TableOptions, is_file, table_paths
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.delimited import read_delimited
from instances.formats.tables.cells.workbooks.book import Workbook
from instances.formats.tables.headings.table_roles import role_by_content, role_by_name
from instances.formats.tables.sheet_choice import NEWER, choose_sheets, sheet_for
from instances.formats.tables.table_defaults import TableDefaults
from instances.messages import Fault, Option, say


def read_table_files(
    source: Source,
    named: Mapping[str, PathLike | None],
    options: TableOptions,
    defaults: TableDefaults | None = None,
) -> Draft:
    """Read the stores in `source`. A file that is `named` for a table wins over its sheet."""
    draft, grids, defaults = Draft.empty(source.name), {}, defaults or TableDefaults()
    unread: dict[str, str] = {}
    paths = table_paths(source, named, options.depot)
    if has_depot_file := is_file(options.depot, source.files):
        options = replace(options, depot=None)
        if str(paths.get("places")) == paths["depots"]:
            del paths["depots"]
    if source.is_workbook:
        book = Workbook(source)
        sheets = choose_sheets(draft, book, defaults.for_sheets(options, book.sheet_names), paths)
        for role, sheet in sheets.items():
            with _tolerating(unread, role) if role in NEWER else nullcontext():
                if _is_used(role, grid := book.grid(sheet, most_rows(role))):
                    grids[role] = grid
    elif options.sheet is not None:
        what = say("{} is only for workbooks", Option("--sheet"))
        raise InputError(Fault(source.name, what, "leave it out"))
    else:
        grids["stores"] = read_delimited(source, limits.ROWS)
    for role, path in paths.items():
        with _tolerating(unread, role) if role in NEWER else draft.collecting():
            # Until it has been read, a matrix must not count as left out.
            draft.matrices |= {role: None} if role in ("distances", "durations") else {}
            file = source.files.open(path)
            if role == "vehicles" and file.is_json:
                read_json_fleet(file, draft)
            else:
                grids[role] = read_grid(file, role)
            draft.warnings += file.warnings
    grids |= defaults.lacking(grids, [*paths, *unread])
    if "places" in paths and "places" not in grids:
        raise InputError(*draft.faults)
    if "vehicles" not in grids and "vehicles" not in paths:
        remedy = say("give them with {}, or in a sheet named vehicles", Option("--vehicles FILE"))
        draft.faults.append(Fault(source.name, "no vehicle types", remedy))
    if "settings" in grids:
        draft.notes.append(f"settings are from {grids['settings'].name}")
    defaults.read(draft, grids, options, has_depot_file)
    for role, fault in unread.items():
        if draft.faults or draft.states_format(2):
            draft.faults.append(fault)
        draft.warnings.append(say("the table of {} is ignored: {}", role, fault))
    return draft


def read_grid(source: Source, role: str) -> Grid:
    """The table of a text file, or a workbook's sheet for that role."""
    if not source.is_workbook:
        return read_delimited(source, most_rows(role))
    book = Workbook(source)
    return book.grid(sheet_for(book, role), most_rows(role))


def guess_role(name: str, data: bytes) -> str | None:
    """What a file holds, if that shows. A workbook with stores and other tables holds stores."""
    source = Files(given={name: data}).open(name)
    title = source.path.stem
    if not source.is_workbook:
        grid = read_delimited(source, limits.LEG_ROWS)
        return role_by_name(title.rpartition("-")[2]) or role_by_content(grid, title)
    book = Workbook(source)
    roles = [
        role_by_name(sheet) or role_by_content(book.top(sheet), f"{title} {sheet}")
        for sheet in book.sheet_names
    ]
    return "stores" if "stores" in roles else next(filter(None, roles), role_by_name(title))


def sheet_names(name: str, data: bytes) -> list[str]:
    """The visible sheets of a workbook. Other files have none."""
    source = Files(given={name: data}).open(name)
    sheets = Workbook(source).is_hidden if source.is_workbook else {}
    return [sheet for sheet, is_hidden in sheets.items() if not is_hidden]


def most_rows(role: str) -> int:
    return limits.LEG_ROWS if role in (*fields.MATRICES, "profiles") else limits.ROWS


@contextmanager
def _tolerating(unread: dict[str, str], role: str) -> Iterator[None]:
    """Keep the fault of a table, which only counts if the file states a later format."""
    try:
        yield
    except InputError as error:
        unread[role] = error.faults[0]


def _is_used(role: str, grid: Grid) -> bool:
    """Whether a sheet is filled in. An optional one with only its header is a template's."""
    return role == "stores" or len(grid.rows) > (1 if role in (*fields.MATRICES, *NEWER) else 0)
