"""What the user says about the tables, and which files hold them. It imports no reader."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from instances.checking.notation import CLOCKS, UNITS_PER_HOUR
from instances.errors import InputError, shown
from instances.formats.files import PathLike, companions
from instances.formats.source import Files, Source
from instances.messages import Fault, Option, say

Columns = Mapping[str, str | Iterable[str]] | Iterable[str]
"""Headings by field, or texts of the form FIELD=HEADER,FIELD=HEADER."""
Where = Mapping[str, object] | Iterable[str]
"""A value or a list of values by heading, or texts of the form HEADER=VALUE."""
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True)
class TableOptions:
    """The keywords of `load` that bear on how tables are read."""

    depot: PathLike | int | Sequence[str | float] | None = None
    columns: Columns | None = None
    time_unit: str | None = None
    distance_unit: str | None = None
    sheet: str | None = None
    where: Where | None = None

    def __post_init__(self) -> None:
        if self.time_unit not in (None, *UNITS_PER_HOUR, *CLOCKS):
            what = say("{} is {}", Option("--time-unit"), shown(self.time_unit))
            raise InputError(Fault("", what, "use h, min or s, or 24h or 12h for a clock"))
        if self.distance_unit not in (None, "km", "m", "mi"):
            what = say("{} is {}", Option("--distance-unit"), shown(self.distance_unit))
            raise InputError(Fault("", what, "use km, m or mi"))

    def conditions(self) -> dict[str, list[str]]:
        """The values that `where` allows under each heading."""
        given = [self.where] if isinstance(self.where, str) else self.where or ()
        if isinstance(given, Mapping):
            lists = {k: v if isinstance(v, list | tuple) else [v] for k, v in given.items()}
            return {k: ["" if v is None else str(v) for v in each] for k, each in lists.items()}
        found: dict[str, list[str]] = {}
        for heading, equals, value in (text.partition("=") for text in given):
            if not equals:
                raise InputError(Fault(Option(f"--where {heading}"), "write HEADER=VALUE"))
            found.setdefault(heading.strip(), []).append(value.strip())
        return found


def table_paths(
    source: Source, named: Mapping[str, PathLike | None], depot: object
) -> dict[str, PathLike]:
    """The files that are named for tables, and those that stand beside a CSV file of stores."""
    beside = {} if source.is_workbook else companions(source.path)
    found: dict[str, PathLike] = {r: path for r, path in beside.items() if source.files.has(path)}
    found |= source.files.tables
    found |= {"depots": str(depot)} if is_file(depot, source.files) else {}
    return found | {role: path for role, path in named.items() if path is not None}


def is_file(depot: object, files: Files) -> bool:
    """Whether `--depot` names a file. Ids such as `depot` stay ids, whatever files there are."""
    if not isinstance(depot, str):
        return isinstance(depot, os.PathLike)
    path = PurePath(depot)
    looks_like_one = bool(path.suffix) or path.name != depot
    return path.suffix.lower() in _TABLE_SUFFIXES or (looks_like_one and files.has(depot))
