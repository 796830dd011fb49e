"""One vehicle type's network, laid out for the kernels."""

import math

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import SCALES, STOP, PricingGraph
from hvrp_exact.routes.pricing_network import TypeNetwork
from instances.compiled.arrays import Arrays
from instances.compiled.jit import kernel


@kernel
def list_successors(g: PricingGraph, known: np.ndarray, degrees: np.ndarray) -> None:
    """List those of the `known` successors that each node can drive to."""
    for node in range(len(known)):
        count = 0
        for target in known[node, : degrees[node]]:
            if g.costs[node, target] < math.inf:
                g.successors[node, count], count = target, count + 1
        g.degrees[node] = count


def narrowed(graph: PricingGraph, legs: np.ndarray) -> PricingGraph:
    """The graph with only these of its legs."""
    return _with_costs(graph, np.where(legs, graph.costs, np.inf))


def _with_costs(graph: PricingGraph, costs: np.ndarray) -> PricingGraph:
    new = graph._replace(
        costs=costs,
        successors=np.empty_like(graph.successors),
        degrees=np.empty_like(graph.degrees),
    )
    list_successors(new, graph.successors, graph.degrees)
    return new


class GraphBuilder:
    """Makes a type's `PricingGraph` for any dual prices."""

    def __init__(self, a: Arrays, layer: TypeNetwork) -> None:
        self.layer = layer
        self.stops, self.scales = np.zeros(len(a.nodes), STOP), np.zeros(1, SCALES)[0]
        self.scales["kind"], self.scales["capacity"] = layer.kind, a.kinds[layer.kind]["capacity"]
        self.stops["carriage"], self.scales["has_freight"] = layer.carriage, layer.freight.size > 0
        usable = np.isfinite(layer.costs)
        self.legs, self.dearest_leg = int(usable.sum()), layer.costs.max(where=usable, initial=0.0)
        self.served = usable.any(axis=0) & (np.arange(len(a.nodes)) > 0)
        hours = layer.hours + a.nodes["service"][:, None]
        self.quickest_leg = hours[1:, 1:].min(where=usable[1:, 1:], initial=math.inf)
        self._set_times(a)
        self._set_loads(a)
        self._mark_light_stores(a)
        degrees = np.full(len(a.nodes), len(a.nodes) - 1)
        self._whole = PricingGraph(
            self.scales, self.stops, layer.costs, layer.freight, self._by_nearness(a), degrees
        )

    def under(self, costs: np.ndarray) -> PricingGraph:
        """The graph with these reduced costs."""
        return _with_costs(self._whole, costs)

    def _set_times(self, a: Arrays) -> None:
        layer = self.layer
        self.scales["timed"] = a.timed_costs or np.isfinite(a.nodes["deadline"]).any()
        self.stops["earliest"], self.stops["latest"] = a.opens, layer.latest
        if self.scales["timed"]:
            self.stops["earliest"] = layer.earliest
        self.stops["latest"][1:][~self.served[1:]] = -np.inf
        last_start = layer.latest[self.served].max(initial=a.opens)
        self.scales["day"] = (last_start - a.opens) * 1.0001 + 1e-6

    def _set_loads(self, a: Arrays) -> None:
        demand = np.where(self.served, a.nodes["demand"], 0.0)
        total, capacity = demand.sum() * (1 + 1e-12), self.scales["capacity"]
        if total > capacity or self.scales["has_freight"]:
            self.stops["load"], self.scales["capacity"] = demand, min(total, capacity)

    def _mark_light_stores(self, a: Arrays) -> None:
        small = 0.1 / len(a.nodes)
        light = self.served & (self.stops["load"] < small * self.scales["capacity"])
        if self.scales["timed"]:
            least_hours = a.nodes["service"] + self.layer.hours[1:].min(axis=0)
            light &= least_hours < small * self.scales["day"]
        self.stops["light"], self.scales["light_stores"] = light, light.sum()

    def _by_nearness(self, a: Arrays) -> np.ndarray:
        """[node] the stores, by the hours of driving there and a share of any sure wait."""
        layer = self.layer
        last_arrival = (layer.latest + a.nodes["service"])[:, None] + np.nan_to_num(
            layer.hours, posinf=0
        )
        wait = np.maximum(0.0, a.nodes["ready"] - last_arrival)
        order = np.argsort((layer.hours + 0.2 * wait)[:, 1:], axis=1, kind="stable")
        return (1 + order).astype(np.uint32)
