"""Turn restrictions, as sequences of edges that no route may hold."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from instances.roads.extract.edges import Edges
from instances.roads.extract.roadmap import RoadMap
from instances.roads.extract.turns import Turns, pairs

Path = tuple[int, ...]
Arcs = tuple[np.ndarray, np.ndarray, np.ndarray]
"""From which state, to which, and the seconds of the turn."""

_DIRECTIONS = {b"left": -90, b"right": 90, b"straight": 0, b"u": 180}
_MOST_PATHS = 1000
"""A restriction with more ways through it is a mapper's mistake."""


def banned_paths(roadmap: RoadMap, edges: Edges, turns: Turns) -> set[Path]:
    bans, way_ids = roadmap.bans[roadmap.bans["word"] != b""], roadmap.ways["id"][edges.way]
    starts = defaultdict(list)
    for row, edge in zip(*pairs(bans["ref"], way_ids), strict=True):
        if bans["role"][row] == b"from":
            starts[bans["id"][row]].append(int(edge))
    banned: set[Path] = set()
    rows = bans[["id", "word", "role", "ref"]].tolist()
    for (number, word), members in groupby(rows, key=lambda member: member[:2]):
        refs = defaultdict(set)
        for _, _, role, ref in members:
            refs[role].add(ref)
        firsts = starts[number]
        if not refs[b"via"]:
            firsts = [e for e in firsts if roadmap.nodes["id"][edges.head[e]] in refs[b"node"]]
        paths = _meant(word, dict(_paths(firsts, refs[b"via"], refs[b"to"], way_ids, turns)))
        banned.update(paths if word.startswith(b"no_") else _departures(paths, turns))
    return banned


def _paths(
    firsts: list[int], via: set[int], to: set[int], way_ids: np.ndarray, turns: Turns
) -> Iterator[tuple[Path, float]]:
    """From the first edges over all the ways `via` onto a way `to`, with the angle turned."""
    stack: list[tuple[Path, float]] = [((edge,), 0.0) for edge in firsts]
    for _ in range(_MOST_PATHS):
        if not stack:
            return
        path, angle = stack.pop()
        for turn in turns.out_of(path[-1]):
            edge = int(turns.after[turn])
            longer = (*path, edge), angle + turns.angle[turn]
            if way_ids[edge] in to and via <= {way_ids[passed] for passed in path[1:]}:
                yield longer
            elif way_ids[edge] in via and edge not in path and not turns.is_back[turn]:
                stack.append(longer)


def _meant(word: bytes, angles: dict[Path, float]) -> list[Path]:
    """Where ways run on through the junction there are several paths, and the word says which."""
    direction = _DIRECTIONS.get(word.split(b"_")[1])
    if direction is None:
        return list(angles)
    off = {path: abs((angle - direction + 180) % 360 - 180) for path, angle in angles.items()}
    return [path for path in off if off[path] < min(off.values()) + 45]


def _departures(paths: list[Path], turns: Turns) -> set[Path]:
    """Every way of leaving paths that must be followed."""
    begun = {path[:length] for path in paths for length in range(1, len(path))}
    onward = {(*path, int(turns.after[turn])) for path in begun for turn in turns.out_of(path[-1])}
    return onward - begun - set(paths)


def without_banned_turns(turns: Turns, banned: set[Path], edges: int) -> Turns:
    codes = [path[0] * edges + path[1] for path in banned if len(path) == 2]
    return turns.only(~np.isin(turns.before * edges + turns.after, codes))


def states_for(turns: Turns, banned: set[Path], edges: int) -> tuple[np.ndarray, Arcs]:
    """The edge of each state, and the arcs between states, which avoid the longer banned paths.

    Each edge is a state. So is each beginning of a banned path: a copy of its last edge that
    remembers how it was reached.
    """
    begun = sorted({path[:length] for path in banned for length in range(2, len(path))})
    state_of = {path: edges + k for k, path in enumerate(begun)}
    after, added = turns.after.copy(), []
    for path, state in state_of.items():
        if len(path) == 2:
            after[[turn for turn in turns.out_of(path[0]) if after[turn] == path[1]]] = state
        for turn in turns.out_of(path[-1]):
            longer = (*path, int(turns.after[turn]))
            endings = [longer[start:] for start in range(len(path))]
            if banned.isdisjoint(endings):
                target = next((state_of[end] for end in endings if end in state_of), longer[-1])
                added.append((state, target, turn))
    tails, heads, copied = np.array(added, int).reshape(-1, 3).T
    seconds = np.r_[turns.seconds, turns.seconds[copied]]
    edge_of = np.r_[np.arange(edges), np.array([path[-1] for path in begun], int)]
    return edge_of, (np.r_[turns.before, tails], np.r_[after, heads], seconds)
