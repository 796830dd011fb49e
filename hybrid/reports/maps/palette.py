"""How routes are told apart, in the page and in pictures.

Colour is never the only sign: each route has its number, and each vehicle type its line pattern.
"""

import colorsys

from instances import Instance

# Okabe and Ito's colours for readers without full colour vision, less the yellow and the black,
# with two dark ones from Paul Tol's muted scheme. The last four fill the widest gaps between them.
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#332288", "#e69f00", "#882255", "#56b4e9"),
    *("#8a9a1b", "#9b4fd8", "#6b4423", "#14532d"),
)
INK, SOFT = "#1f2933", "#52606d"
_GOLDEN_TURN = 0.381966
_DASHES: tuple[tuple[float, ...], ...] = ((), (4, 2), (1, 1.6), (6, 1.6, 1, 1.6), (9, 3), (2, 3))


def colour(position: int) -> str:
    """One of an endless series, which begins with `COLOURS`."""
    if position < len(COLOURS):
        return COLOURS[position]
    lightness = (0.32, 0.45, 0.58)[position % 3]
    shares = colorsys.hls_to_rgb(position * _GOLDEN_TURN % 1, lightness, 0.7)
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)


def is_dark(colour: str) -> bool:
    """Whether white reads better on it than black."""
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.299 * red + 0.587 * green + 0.114 * blue < 140


def lists_vehicles(instance: Instance) -> bool:
    """Whether each type is one vehicle, so that a route's number already tells which."""
    return all(vehicle.count in (0, 1) for vehicle in instance.vehicle_types)


def dashes(instance: Instance, vehicle_type: str) -> tuple[float, ...]:
    """The lengths of dashes and gaps, in line widths."""
    if lists_vehicles(instance):
        return ()
    return _DASHES[instance.kind_of[vehicle_type] % len(_DASHES)]
