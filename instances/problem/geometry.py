"""Distance matrices from coordinates.

At 10,000 stores a matrix takes 800 MB. It is filled a row at a time, so that no second one
is held and the work stays in the processor's cache.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from instances.fields.records import Depot, Store

EARTH_RADIUS_KM = 6371.0
_CELLS_AT_ONCE = 32_768


def km_between(
    places: Sequence[Depot | Store],
    detour_factor: float,
    rows: int | None = None,
    check: Callable[[], None] = lambda: None,
) -> np.ndarray:
    """The whole matrix or its first `rows`: by x and y if every place has them, else by degrees.

    `check` is called for each row, and may raise an error to stop the work.
    """
    if all(place.x is not None for place in places):
        points = np.array([(place.x, place.y) for place in places], float)
        return straight_line(points, rows, check)
    degrees = np.array([(place.lat, place.lon) for place in places], float)
    return great_circle(degrees, detour_factor, rows, check)


def straight_line(
    points: np.ndarray, rows: int | None = None, check: Callable[[], None] = lambda: None
) -> np.ndarray:
    """Unrounded distances between rows of (x, y)."""
    km = np.empty((len(points[:rows]), len(points)))
    for row, squares in zip(km, _squared_chords(points), strict=False):
        check()
        np.sqrt(squares, out=row)
    return km


def on_sphere(degrees: np.ndarray) -> np.ndarray:
    """Rows of (lat, lon) as points in space, on a sphere of radius 1."""
    lat, lon = np.radians(degrees).T
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], 1)


def great_circle(
    degrees: np.ndarray,
    detour_factor: float,
    rows: int | None = None,
    check: Callable[[], None] = lambda: None,
) -> np.ndarray:
    """Km between rows of (lat, lon). On a sphere of diameter 1, a chord is sin(angle / 2)."""
    points, radius = on_sphere(degrees) / 2, EARTH_RADIUS_KM * detour_factor
    km = np.empty((len(points[:rows]), len(points)))
    for row, chords in zip(km, _squared_chords(points), strict=False):
        check()
        np.sqrt(np.minimum(chords, 1.0, out=chords), out=chords)
        np.multiply(np.arcsin(chords, out=chords), 2 * radius, out=row)
    return km


def _squared_chords(points: np.ndarray) -> Iterator[np.ndarray]:
    """The squared chord lengths from each point in turn to all the points."""
    first, *others = np.ascontiguousarray(points.T, dtype=float)
    for k in range(len(points)):
        squares = np.square(first - first[k])
        for axis in others:
            across = axis - axis[k]
            squares += np.square(across, out=across)
        yield squares


def row_blocks(matrix: np.ndarray) -> Iterator[slice]:
    """Slices of so few rows that what is computed from each stays in the cache."""
    step = max(1, _CELLS_AT_ONCE // max(1, matrix.shape[1]))
    return (slice(at, min(at + step, len(matrix))) for at in range(0, len(matrix), step))
