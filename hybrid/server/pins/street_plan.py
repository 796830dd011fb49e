"""What a view of the server's extract shows: streets, their names and house numbers.

It runs in a helper. The lines are those of every other map, and the names those of the look-up.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from hybrid.server.config import Config
from hybrid.server.json_answers import encoded
from instances.addresses.gazetteer import Gazetteer, degrees_of, metres_from
from instances.roads.network import CREDIT, quiet

if TYPE_CHECKING:
    from instances.roads.extract.roadmap import Box

_KM_ACROSS = {"streets": 60, "names": 9, "paths": 3, "houses": 1.2}
"""The widest view that shows each of these."""
_MOST_LABELS = 1_500
_CELLS = 5
"""A name is offered once in each cell of a grid over the view, of so many cells a side."""
_DIGITS = 6


def street_plan(config: Config, corners: tuple[tuple[float, float], ...]) -> bytes:
    """JSON, which is null without an extract. Labels are a text and a position, the greater first.

    The name of a street has a second position, which gives its direction.
    """
    from instances.roads.extract.areas import area_of
    from instances.roads.extract.mapfile import MapFile
    from instances.roads.extract.roadmap import Box
    from instances.roads.extract.streets import streets_in

    if config.extract is None:
        return encoded(None)
    file, view = MapFile.at(config.extract), Box.around(np.array(corners))
    gazetteer = _gazetteer(config.extract)
    plan: dict[str, Any] = {"credit": CREDIT, "streets": {}, "names": [], "houses": []}
    towns = _inside(view, gazetteer.settlements)
    plan["towns"] = _labels(gazetteer, towns[np.argsort(-towns["reach"], kind="stable")], "name")
    if view.km_across > _KM_ACROSS["streets"]:
        return encoded(plan)
    # Where there is no street, the file need not be searched for one.
    if len(stretches := _inside(view.widened(1), gazetteer.stretches.rows)):
        roadmap = area_of(file, view.on_grid(5), quiet).roadmap
        plan["streets"] = {
            kind: [line.tolist() for line in lines]
            for kind, lines in streets_in(roadmap, view).items()
        }
    if view.km_across <= _KM_ACROSS["names"]:
        plan["names"] = _names(gazetteer, stretches, view)
    if view.km_across <= _KM_ACROSS["paths"]:  # many shops lie in streets that are closed to cars
        ends = np.stack([degrees_of(stretches), degrees_of(stretches, "to_")], axis=1)
        plan["streets"]["named"] = ends[view.holds(ends).any(axis=1)].round(_DIGITS).tolist()
    if view.km_across <= _KM_ACROSS["houses"]:
        plan["houses"] = _labels(gazetteer, _inside(view, gazetteer.houses.rows), "number")
    return encoded(plan)


def middle(config: Config) -> list[float] | None:
    """Where the extract's streets are, for a map that has no place to show yet."""
    if config.extract is None or not len(rows := _gazetteer(config.extract).stretches.rows):
        return None
    return list(map(float, np.median(degrees_of(rows), axis=0)))


def _gazetteer(extract: str) -> Gazetteer:
    from instances.addresses.map_reader import gazetteer_of
    from instances.roads.extract.mapfile import MapFile

    return gazetteer_of(MapFile.at(extract), quiet)


def _inside(view: "Box", rows: np.ndarray) -> np.ndarray:
    return np.asarray(rows[view.holds(degrees_of(rows))])


def _labels(gazetteer: Gazetteer, rows: np.ndarray, column: str) -> list[list[Any]]:
    """One for each position, as a town may have a name in several languages."""
    labels: dict[tuple[float, ...], list[Any]] = {}
    rows = rows[:_MOST_LABELS]
    for text, at in zip(rows[column], degrees_of(rows).round(_DIGITS).tolist(), strict=True):
        labels.setdefault(tuple(at), [gazetteer.texts[text], at])
    return list(labels.values())


def _names(gazetteer: Gazetteer, stretches: np.ndarray, view: "Box") -> list[list[Any]]:
    """Spots on the longest straight pieces. Long streets come first, each with its best few."""
    corner, span = np.array(view[:2]), np.subtract(view[2:], view[:2]).clip(1e-9)
    tails, heads = degrees_of(stretches), degrees_of(stretches, "to_")
    metres = np.hypot(*(metres_from(corner, heads) - metres_from(corner, tails)).T)
    spots = (tails + heads) / 2
    seen = np.flatnonzero(view.holds(spots))
    cells = ((spots - corner) / span * _CELLS).astype(int).tolist()
    best: dict[int, dict[tuple[int, ...], int]] = {}
    for k in seen[np.argsort(-metres[seen])].tolist():
        best.setdefault(int(stretches["street"][k]), {}).setdefault(tuple(cells[k]), k)
    ranked = sorted(
        (turn >= _CELLS, -len(of_cells), -metres[k], street, k)
        for street, of_cells in best.items()
        for turn, k in enumerate(of_cells.values())
    )
    return [
        [gazetteer.texts[street], *np.round([spots[k], heads[k]], _DIGITS).tolist()]
        for *_, street, k in ranked[:_MOST_LABELS]
    ]
