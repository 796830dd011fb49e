"""Dynamic ng-neighbourhoods (Roberti and Mingozzi, 2014): they grow where the LP uses cycles.

Decremental state-space relaxation (DSSR; Righini and Salani, 2008) forbids cycles likewise, but
within one pricing problem. Here they are forbidden between solves of the master.
"""

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import NONE, NgSets
from hvrp_exact.routes.route_set import RouteSet

_BITS = 32


def initial_ng_sets(km: np.ndarray, open_legs: np.ndarray, size: int) -> NgSets:
    """Give each store its nearest neighbours. Larger sets give stronger bounds and more labels."""
    nodes, usable = len(km), open_legs.any(axis=0)
    memory = NgSets(np.zeros((nodes, _BITS), np.uint32), np.full((nodes, nodes), NONE, np.int8))
    round_trip = np.where(usable & usable.T, km + km.T, np.inf)
    for node in range(1, nodes):
        nearest = 1 + np.argsort(round_trip[node, 1:], kind="stable")
        for store in nearest[nearest != node][: size - 1]:
            _add(memory, node, store)
    return memory


def grow_ng_sets(memory: NgSets, routes: RouteSet, most: int) -> tuple[NgSets, set[int]]:
    """Add each repeated store to the ng-sets between its visits. Also returns those stores."""
    cyclic = routes[~routes.elementary()]
    if not len(cyclic):
        return memory, set()
    memory, grown = NgSets(memory.near.copy(), memory.bit_of.copy()), set()
    for nodes in (tour.nodes for tour in cyclic.tours()):
        for place, store in enumerate(nodes):
            if store not in nodes[place + 1 :]:
                continue
            between = nodes[place + 1 : nodes.index(store, place + 1)]
            forgetful = {node for node in between if memory.bit_of[node, store] == NONE}
            if all(_size(memory, node) < min(most, _BITS) for node in forgetful):
                for node in forgetful:
                    _add(memory, node, store)
                grown.add(store)
    return memory, grown


def _size(memory: NgSets, node: int) -> int:
    return int(np.count_nonzero(memory.near[node]))


def _add(memory: NgSets, node: int, store: int) -> None:
    bit = _size(memory, node)
    memory.near[node, bit], memory.bit_of[node, store] = store, bit
