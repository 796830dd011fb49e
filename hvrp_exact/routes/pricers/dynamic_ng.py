"""The ng-neighbourhoods, which grow where the LP makes use of cycles."""

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import NONE, Memory
from hvrp_exact.routes.route_set import RouteSet

_BITS = 32


def nearest_memory(km: np.ndarray, open_legs: np.ndarray, size: int) -> Memory:
    """Any choice gives valid bounds; larger ones give stronger bounds and more labels."""
    nodes, usable = len(km), open_legs.any(axis=0)
    memory = Memory(np.zeros((nodes, _BITS), np.uint32), np.full((nodes, nodes), NONE, np.int8))
    round_trip = np.where(usable & usable.T, km + km.T, np.inf)
    for node in range(1, nodes):
        nearest = 1 + np.argsort(round_trip[node, 1:], kind="stable")
        for store in nearest[nearest != node][: size - 1]:
            _add(memory, node, store)
    return memory


def without_cycles(memory: Memory, routes: RouteSet, most: int) -> tuple[Memory, set[int]]:
    """A memory that holds each repeated store between its visits, and those stores."""
    cyclic = routes[~routes.elementary()]
    if not len(cyclic):
        return memory, set()
    memory, grown = Memory(memory.near.copy(), memory.bit_of.copy()), set()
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


def _size(memory: Memory, node: int) -> int:
    return int(np.count_nonzero(memory.near[node]))


def _add(memory: Memory, node: int, store: int) -> None:
    bit = _size(memory, node)
    memory.near[node, bit], memory.bit_of[node, store] = store, bit
