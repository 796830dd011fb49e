"""Distance matrices from coordinates: whole, or only their first `rows`."""

import numpy as np

EARTH_RADIUS_KM = 6371.0


def straight_line(points: np.ndarray, rows: int | None = None) -> np.ndarray:
    """Unrounded distances between rows of (x, y)."""
    x, y = points.T.astype(float)
    across = x[:rows, None] - x
    return np.hypot(across, y[:rows, None] - y, out=across)


def great_circle(degrees: np.ndarray, rows: int | None = None) -> np.ndarray:
    """Haversine distances in km between rows of (latitude, longitude)."""
    lat, lon = np.radians(degrees).T
    haversine = np.sin((lon[:rows, None] - lon) / 2) ** 2
    haversine *= np.outer(np.cos(lat[:rows]), np.cos(lat))
    haversine += np.sin((lat[:rows, None] - lat) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
