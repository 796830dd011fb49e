"""Which report each file extension gets."""

from collections.abc import Iterable
from pathlib import Path
from pkgutil import resolve_name

from hybrid.findings import Findings
from hybrid.reports.paper.handout import PLAIN, Handout
from instances import InputError, Instance
from instances.formats.files import PathLike, check_writable, write_whole

_WRITERS = {
    ".json": "exports.json_record:write_json",
    ".csv": "run_sheets.csv_sheets:write_csv",
    ".xlsx": "run_sheets.excel_sheets:write_xlsx",
    ".html": "page:write_page",
    ".png": "maps.picture:write_picture",
    ".svg": "maps.picture:write_picture",
    ".geojson": "exports.geojson:write_geojson",
    ".sol": "exports.sol:write_sol",
}
"""The module and function of each report, which is imported only when it is written."""
_PRINTED = (".html", ".xlsx")


def check_output(
    path: PathLike, instance: Instance, inputs: Iterable[PathLike | None] = ()
) -> None:
    """Raise now, before a long solve, whatever `save` would raise after it."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"{path}: no report has this extension; use one of {', '.join(_WRITERS)}")
    check_writable(path, inputs)
    if suffix != ".geojson":
        return
    from hybrid.reports.exports.geojson import has_coordinates

    if not has_coordinates(instance):
        raise InputError(
            f"{path}: GeoJSON needs coordinates, and this instance has only distances;"
            " give lat and lon, or use .html or .svg for a map laid out from the distances"
        )


def save(result: Findings, path: PathLike, handout: Handout = PLAIN) -> None:
    """Write the report that the extension names. The `handout` is for those that are printed."""
    check_output(path, result.instance)
    suffix = Path(path).suffix.lower()
    write = resolve_name(f"hybrid.reports.{_WRITERS[suffix]}")
    with write_whole(path) as temporary:
        write(result, temporary, **({"handout": handout} if suffix in _PRINTED else {}))
