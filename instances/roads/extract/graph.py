"""Best routes between stops. A vertex is an edge of the map, so that turns have costs and bans."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from instances.roads.extract import bans
from instances.roads.extract.access import Passage
from instances.roads.extract.edges import edges_of
from instances.roads.extract.roadmap import RoadMap
from instances.roads.extract.turns import pairs, turns_of, without_needless_u_turns
from instances.roads.network import Progress

_THRESHOLD = 1800.0
"""Seconds of detour that are preferred to entering or leaving roads without through traffic."""
_CELLS_AT_ONCE = 1_000_000


class Graph:
    """Its vertices are the states of `bans`, then a start for each stop, then an end for each."""

    def __init__(self, roadmap: RoadMap, stops: np.ndarray) -> None:
        edges = edges_of(roadmap, stops)
        turns = turns_of(roadmap, edges)
        banned = bans.banned_paths(roadmap, edges, turns)
        turns = bans.without_banned_turns(turns, banned, len(edges.head))
        turns = without_needless_u_turns(turns, edges)
        edge_of, (tails, heads, turning) = bans.states_for(turns, banned, len(edges.head))

        def by_vertex(values: np.ndarray) -> np.ndarray:
            return np.r_[values[edge_of], np.zeros(2 * len(stops), values.dtype)]

        self.roadmap, self.stops, self.edges, self.edge_of = roadmap, stops, edges, edge_of
        self.starts = len(edge_of) + np.arange(len(stops))
        self.ends = self.starts + len(stops)
        self.metres = by_vertex(edges.metres)
        self.is_local = by_vertex(roadmap.ways["local"][edges.way, edges.side])
        passage = roadmap.nodes["passage"][edges.head]
        is_timed = roadmap.ways["timed"][edges.way, edges.side] | (passage == Passage.TIMED)
        self.is_timed = by_vertex(is_timed)
        at_private_gate = np.isin(passage, (Passage.LOCAL, Passage.TIMED))
        self.dislike = by_vertex(edges.dislike + 2 * _THRESHOLD * at_private_gate)

        leaves, onto = pairs(stops, edges.tail)
        reaches, off = pairs(stops, edges.head[edge_of])
        tails, heads = (
            np.r_[tails, self.starts[leaves], off],
            np.r_[heads, onto, self.ends[reaches]],
        )
        weights = by_vertex(edges.seconds)[heads] + self._aversion(tails, heads)
        weights[: len(turning)] += turning
        # SciPy keeps an explicit 0 as an arc.
        where = tails.astype(np.int32), heads.astype(np.int32)
        self.arcs = csr_array((weights, where), shape=(len(self.metres),) * 2)

    def networks(self) -> np.ndarray:
        """For each segment, the number of the largest set of roads that it leads to and from."""
        labels = connected_components(self.arcs, connection="strong")[1]
        sizes = np.bincount(labels, self.metres)
        rank = np.argsort(np.argsort(-sizes, kind="stable"))[labels[: len(self.edge_of)]]
        best = np.full(len(self.roadmap.segments), len(sizes))
        np.minimum.at(best, self.edges.first[self.edge_of], rank)
        firsts = np.unique(self.edges.first)
        return np.repeat(best[firsts], np.diff(np.r_[firsts, len(best)]))

    def table(self, origins: np.ndarray, targets: np.ndarray, progress: Progress) -> np.ndarray:
        """[origin, target, what], by a search from each on the shorter side.

        It holds metres, seconds, and the number of roads that are open only at certain hours.
        """
        arcs, roots, leaves = self.arcs, self.starts[origins], self.ends[targets]
        if is_backward := len(targets) < len(origins):
            arcs, roots, leaves = arcs.T.tocsr(), leaves, roots
        table = np.empty((len(roots), len(leaves), 3), np.float32)
        for rows, weights, parents in self._trees(arcs, roots):
            progress("Finding routes", rows.start / len(roots))
            metres, aversion, table[rows, :, 2] = self._sums(parents, leaves)
            table[rows, :, 0] = np.where(np.isinf(weights[:, leaves]), np.inf, metres)
            table[rows, :, 1] = np.maximum(weights[:, leaves] - aversion, 0)
        table = table.transpose(1, 0, 2) if is_backward else table
        table[self.stops[origins, None] == self.stops[targets]] = 0
        return table

    def lines(self, legs: np.ndarray) -> Iterator[tuple[int, np.ndarray | None]]:
        """For rows of (origin, target) in any order, the row's number and the degrees passed."""
        origins = np.unique(legs[:, 0])
        for rows, _, parents in self._trees(self.arcs, self.starts[origins]):
            for origin, tree in zip(origins[rows], parents, strict=True):
                for leg in np.flatnonzero(legs[:, 0] == origin).tolist():
                    yield leg, self._line(tree, origin, legs[leg, 1])

    def _line(self, parents: np.ndarray, origin: int, target: int) -> np.ndarray | None:
        pieces = []
        if self.stops[origin] != self.stops[target]:
            if (state := parents[self.ends[target]]) < 0:
                return None
            while state != self.starts[origin]:
                pieces.append(self.edges.line(self.edge_of[state], self.roadmap))
                state = parents[state]
        return self.roadmap.nodes["at"][np.concatenate([self.stops[[origin]], *pieces[::-1]])]

    def _aversion(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        """What arcs weigh beyond their seconds. Its sum over a route is the same both ways."""
        return self.dislike[heads] + _THRESHOLD * (self.is_local[tails] != self.is_local[heads])

    def _trees(
        self, arcs: csr_array, roots: np.ndarray
    ) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
        step = max(1, _CELLS_AT_ONCE // len(self.metres))
        for start in range(0, len(roots), step):
            rows = slice(start, start + step)
            weights, parents = dijkstra(arcs, indices=roots[rows], return_predecessors=True)
            yield rows, weights, parents

    def _sums(self, parents: np.ndarray, leaves: np.ndarray) -> np.ndarray:
        """Metres, aversion and timed roads from each root to each leaf, all branches at once."""
        trees, size = parents.shape
        sums = np.zeros((3, trees * len(leaves)))
        cells = np.arange(sums.shape[1])
        offset, here = cells // len(leaves) * size, np.tile(leaves, trees)
        while cells.size:
            above = parents.ravel()[offset + here]
            if (above < 0).any():
                cells, offset, here, above = (a[above >= 0] for a in (cells, offset, here, above))
            sums[0][cells] += self.metres[here]
            sums[1][cells] += self._aversion(above, here)
            sums[2][cells[self.is_timed[here]]] += 1
            here = above.astype(np.intp)
        return sums.reshape(3, trees, -1)
