"""The ng-neighbourhoods, which grow where the LP makes use of cycles."""

import numpy as np

from hvrp_exact.routes.labelling.state import NONE, Memory
from hvrp_exact.routes.network import Network
from hvrp_exact.routes.route_set import RouteSet

_BITS = 32


class Neighbourhoods:
    """Any choice gives valid bounds; larger ones give stronger bounds and more labels."""

    def __init__(self, network: Network, first: int, most: int) -> None:
        nodes = network.stores + 1
        self.memory = Memory(
            np.zeros((nodes, _BITS), np.uint32), np.full((nodes, nodes), NONE, np.int8)
        )
        self._sizes, self._most = np.zeros(nodes, int), min(most, _BITS)
        km = network.arrays.km
        usable = np.any([np.isfinite(layer.costs) for layer in network.layers], axis=0)
        round_trip = np.where(usable & usable.T, km + km.T, np.inf)
        for node in range(1, nodes):
            nearest = 1 + np.argsort(round_trip[node, 1:], kind="stable")
            for store in nearest[nearest != node][: first - 1]:
                self._add(node, store)

    def forbid_cycles(self, routes: RouteSet) -> set[int]:
        """Make each repeated store remembered between its visits, and return those stores."""
        grown = set()
        for _, nodes in routes[~routes.elementary()].tours():
            for place, store in enumerate(nodes):
                if store not in nodes[place + 1 :]:
                    continue
                between = nodes[place + 1 : nodes.index(store, place + 1)]
                forgetful = {node for node in between if self.memory.bit_of[node, store] == NONE}
                if all(self._sizes[node] < self._most for node in forgetful):
                    for node in forgetful:
                        self._add(node, store)
                    grown.add(store)
        return grown

    def _add(self, node: int, store: int) -> None:
        bit = self._sizes[node]
        self.memory.near[node, bit], self.memory.bit_of[node, store] = store, bit
        self._sizes[node] += 1
