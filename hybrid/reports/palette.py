"""How routes are told apart, in the page and in pictures.

Colour is never the only sign: each route has its number, and each vehicle type its line pattern.
"""

# Okabe and Ito's colours for readers without full colour vision, less the yellow and the black,
# with two dark ones from Paul Tol's muted scheme.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#332288", "#e69f00", "#882255", "#56b4e9")
_DASHES: tuple[tuple[float, ...], ...] = ((), (4, 2), (1, 1.6), (6, 1.6, 1, 1.6), (9, 3), (2, 3))


def colour(route: int) -> str:
    """The colour of the route at this position in the plan."""
    return _COLOURS[route % len(_COLOURS)]


def dashes(kind: int) -> tuple[float, ...]:
    """The lengths of dashes and gaps, in line widths, for this position in `vehicle_types`."""
    return _DASHES[kind % len(_DASHES)]
