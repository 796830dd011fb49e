"""One pass over a map's nodes, in which memory does not grow with the file."""

import tempfile
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from instances.roads.extract.mapfile import MapFile

UNITS = 1e7
"""Osmium keeps positions in ten-millionths of a degree."""
_LOCATION = np.dtype([("id", np.int64), ("lon", np.int32), ("lat", np.int32)])
"""A row of osmium's index of locations."""
_POINTS_AT_ONCE = 500_000

Take = Callable[[np.ndarray], None]


def tagged_nodes(file: MapFile, keys: Collection[str], take: Take) -> Iterator[Any]:
    """The nodes with any of these keys. Meanwhile `take` gets every node's location, in batches."""
    # The index drops the negative ids that editors give. Their files are XML, or small.
    read = _one_by_one if file.is_small or file.format() != "pbf" else _through_an_index
    return read(file, keys, take)


def rows_of(wanted: np.ndarray, ids: np.ndarray) -> np.ndarray:
    """Where each stands among the sorted ids, or -1."""
    if not len(ids):
        return np.full(len(wanted), -1)
    rows = np.searchsorted(ids, wanted).clip(max=len(ids) - 1)
    return np.where(ids[rows] == wanted, rows, -1)


def _one_by_one(file: MapFile, keys: Collection[str], take: Take) -> Iterator[Any]:
    rows = []
    for node in file.objects(file.osmium().osm.NODE):
        rows.append((node.id, (at := node.location).x, at.y))
        if len(tags := node.tags) and any(key in tags for key in keys):
            yield node
        if len(rows) == _POINTS_AT_ONCE:
            take(np.array(rows, _LOCATION))
            rows.clear()
    take(np.array(rows, _LOCATION))


def _through_an_index(file: MapFile, keys: Collection[str], take: Take) -> Iterator[Any]:
    """Python is too slow to see each node of a country, so osmium writes them to an index.

    That is emptied at the next tagged node once it is full, so the keys must be frequent ones.
    """
    osmium = file.osmium()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "locations")
        index = osmium.index.create_map(f"sparse_file_array,{path}")
        filters = osmium.NodeLocationsForWays(index), osmium.filter.KeyFilter(*keys)
        for node in file.objects(osmium.osm.NODE, *filters):
            yield node
            if index.used_memory() >= _POINTS_AT_ONCE * _LOCATION.itemsize:
                take(_emptied(index, path))
        take(_emptied(index, path))
        del filters, index  # Windows deletes no open file


def _emptied(index: Any, path: Path) -> np.ndarray:
    rows = np.fromfile(path, _LOCATION, index.used_memory() // _LOCATION.itemsize)
    index.clear()
    return rows
