"""Distance matrices from coordinates."""

import numpy as np

EARTH_RADIUS_KM = 6371.0


def straight_line(points: np.ndarray) -> np.ndarray:
    """Unrounded distances between rows of (x, y)."""
    x, y = points.T
    across = x[:, None] - x
    return np.hypot(across, y[:, None] - y, out=across)


def great_circle(degrees: np.ndarray) -> np.ndarray:
    """Haversine distances in km between rows of (latitude, longitude)."""
    lat, lon = np.radians(degrees).T
    haversine = np.sin((lon[:, None] - lon) / 2) ** 2
    haversine *= np.outer(np.cos(lat), np.cos(lat))
    haversine += np.sin((lat[:, None] - lat) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
