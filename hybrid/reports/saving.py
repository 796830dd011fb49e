"""Which report each file extension gets."""

from collections.abc import Callable, Iterable
from pathlib import Path

from hybrid.findings import Findings
from hybrid.reports.exports import geojson, json_record, sol
from hybrid.reports.run_sheets import csv_sheets
from instances import InputError, Instance
from instances.formats.files import PathLike, check_writable, write_whole


def _write_page(result: Findings, path: Path) -> None:
    from hybrid.reports.page import write_page

    write_page(result, path)


def _write_workbook(result: Findings, path: Path) -> None:
    from hybrid.reports.run_sheets.excel_sheets import write_xlsx

    write_xlsx(result, path)


def _write_picture(result: Findings, path: Path) -> None:
    from hybrid.reports.maps.picture import write_picture

    write_picture(result, path)


_WRITERS: dict[str, Callable[[Findings, Path], None]] = {
    ".json": json_record.write_json,
    ".csv": csv_sheets.write_csv,
    ".xlsx": _write_workbook,
    ".html": _write_page,
    ".png": _write_picture,
    ".svg": _write_picture,
    ".geojson": geojson.write_geojson,
    ".sol": sol.write_sol,
}


def check_output(
    path: PathLike, instance: Instance, inputs: Iterable[PathLike | None] = ()
) -> None:
    """Raise now, before a long solve, whatever `save` would raise after it."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"{path}: no report has this extension; use one of {', '.join(_WRITERS)}")
    check_writable(path, inputs)
    if suffix == ".geojson" and not geojson.has_coordinates(instance):
        raise InputError(
            f"{path}: GeoJSON needs coordinates, and this instance has only distances;"
            " give lat and lon, or use .html or .svg for a map laid out from the distances"
        )


def save(result: Findings, path: PathLike) -> None:
    check_output(path, result.instance)
    with write_whole(path) as temporary:
        _WRITERS[temporary.suffix.lower()](result, temporary)
