"""pandas DataFrames as tables."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np
import pandas as pd

from instances import fields
from instances.checking.draft import Draft
from instances.errors import InputError
from instances.formats.table_options import Columns, TableOptions
from instances.formats.tables.cells.cell_grid import Grid, Row, check_rows, trimmed
from instances.formats.tables.reader import read_tables
from instances.formats.tables.table_files import most_rows
from instances.problem.building import build
from instances.problem.model import Instance
from instances.variants.clock_breaks import with_clock_breaks
from instances.variants.completing import complete
from instances.variants.nights import has_nights, into_the_night
from instances.variants.settings import Overrides, override

_REQUIRED = ("stores", "vehicles")


def read_frames(
    frames: Mapping[str, pd.DataFrame | None],
    settings: Overrides | None,
    depot: str | int | Sequence[str | int] | None,
    columns: Columns | None,
    time_unit: str | None,
) -> Instance:
    """The instance in the frames of `stores`, `vehicles` and the other tables."""
    given = {role: f for role, f in frames.items() if f is not None or role in _REQUIRED}
    draft, options = Draft.empty("the frames"), TableOptions(depot, columns, time_unit)
    grids = {role: _grid(role, frame) for role, frame in given.items()}
    read_tables(draft, grids, options, meant=grids)
    complete(draft, settings or {})
    instance = override(build(draft), settings or {})
    instance = into_the_night(instance) if has_nights(draft) else instance
    return with_clock_breaks(instance, draft.clock_breaks)


def _grid(role: str, frame: object) -> Grid:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{role} is of type {type(frame).__name__}; it must be a DataFrame")
    if len(frame) > most_rows(role):
        check_rows(f"the {role} frame", frame.notna().any(axis=1).sum(), most_rows(role))
    # A plain row count is no data, except as the ids along the side of a square table.
    counted = frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index)
    square = role in fields.MATRICES and frame.shape[0] == frame.shape[1]
    if square or not counted:
        names = [name or "index" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    return Grid.collect(f"the {role} frame", _rows(frame), most_rows(role))


def _rows(frame: pd.DataFrame) -> Iterator[Row]:
    """The frame's header and rows, which are numbered from 0 as by `iloc`."""
    yield Row(0, [_cell(heading) for heading in frame.columns])
    for number, cells in enumerate(frame.itertuples(index=False, name=None)):
        yield Row(number, [_cell(cell) for cell in cells])


def _cell(value: Any) -> Any:
    if not pd.api.types.is_scalar(value):
        return str(_plain(value))
    if pd.isna(value):
        return None
    return trimmed(value.item() if isinstance(value, np.generic) else value)


def _plain(value: Any) -> Any:
    """Lists and dicts without NumPy's types, so that their text can be read back."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {_plain(name): _plain(item) for name, item in value.items()}
    if isinstance(value, Set):
        value = sorted(value, key=str)
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
