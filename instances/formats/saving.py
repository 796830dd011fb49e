"""`save`: an instance as JSON, as CSV files or as a workbook."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from instances import limits
from instances.errors import InputError
from instances.fields.records import Profile
from instances.formats.files import PathLike, check_writable, companions, write_whole
from instances.formats.json_instance import json_lines
from instances.problem.model import Instance

if TYPE_CHECKING:
    from instances.formats.tables.writer import Rows

_XML_BYTES_PER_CELL = 60


def save(
    instance: Instance, path: PathLike, *, inputs: Iterable[PathLike | None] = ()
) -> list[Path]:
    """Write the instance in the format of the path's suffix, and return the files written.

    `load(path)` gives an equal instance. As CSV, `path` holds the stores, and the other tables
    stand beside it. None of `inputs` is overwritten.
    """
    path, inputs = Path(path), list(inputs)
    suffix = path.suffix.lower()
    if suffix not in (".json", ".csv", ".xlsx"):
        raise InputError(f"{path}: an instance is written as .json, .csv or .xlsx")
    check_writable(path, inputs)
    owners: list[Instance | Profile] = [instance, *instance.profiles]
    legs = sum(matrix.size for owner in owners for matrix in owner.matrices.values())
    most = limits.UNPACKED_BYTES // _XML_BYTES_PER_CELL if suffix == ".xlsx" else limits.CELLS
    limits.at_most(most, legs, f"legs to write as {suffix}", str(path))
    if suffix != ".json":
        from instances.formats.tables.writer import to_tables

        return save_tables(to_tables(instance), path, inputs)
    with write_whole(path) as temporary:
        with temporary.open("w", encoding="utf-8") as file:
            file.writelines(json_lines(instance))
        _check_readable(temporary, path)
    return [path]


def save_tables(
    tables: dict[str, "Rows"],
    path: Path,
    inputs: Collection[PathLike | None] = (),
    guided: Collection[str] = (),
) -> list[Path]:
    """As CSV files or as a workbook. In the `guided` tables, the second row is help."""
    from instances.formats.tables.writer import write_workbook

    if path.suffix.lower() == ".csv":
        return _save_csv(tables, path, inputs)
    check_writable(path, inputs)
    with write_whole(path) as temporary:
        tables.setdefault("distances", [["from", "to", "km"]])  # ready to be filled in
        write_workbook(tables, temporary, guided)
        _check_readable(temporary, path)
    return [path]


def _save_csv(
    tables: Mapping[str, "Rows"], path: Path, inputs: Collection[PathLike | None]
) -> list[Path]:
    from instances.formats.tables.writer import write_csv

    paths = {"stores": path, **companions(path)}
    for role, beside in paths.items():
        if role in tables:
            check_writable(beside, inputs)
        elif beside.exists():
            raise InputError(
                f"{beside}: would be read as the {role} of {path}; remove it, or use another name"
            )
    with ExitStack() as all_or_none:
        for role, rows in tables.items():
            temporary = all_or_none.enter_context(write_whole(paths[role]))
            write_csv(rows, temporary)
            _check_readable(temporary, paths[role])
    return [paths[role] for role in tables]


def _check_readable(written: Path, path: Path) -> None:
    limits.at_most(limits.FILE_BYTES, written.stat().st_size, "bytes to write", str(path))
