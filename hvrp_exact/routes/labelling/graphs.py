"""One vehicle type's network, laid out for the kernels."""

import numpy as np

from hvrp_exact.routes.labelling.state import SCALES, STOP, Graph
from hvrp_exact.routes.network import Layer, common_step
from instances.compiled.arrays import Arrays

MOST_UNITS = 200
USUAL_UNITS = 100


class Graphs:
    """Makes a type's `Graph` for any dual prices."""

    def __init__(self, a: Arrays, layer: Layer) -> None:
        self.layer = layer
        self.stops, self.scales = np.zeros(len(a.nodes), STOP), np.zeros(1, SCALES)[0]
        self.scales["kind"], self.scales["capacity"] = layer.kind, a.kinds[layer.kind]["capacity"]
        self._served = np.isfinite(layer.costs).any(axis=0) & (np.arange(len(a.nodes)) > 0)
        self._set_times(a)
        self._set_loads(a)
        self._mark_light_stores(a)
        self._nearest = self._by_nearness(a)

    def under(self, costs: np.ndarray, width: int | None = None) -> Graph:
        """The graph with these reduced costs, and with only the `width` nearest successors."""
        usable = np.isfinite(np.take_along_axis(costs, self._nearest, axis=1))
        if width is not None:
            usable[1:] &= usable[1:].cumsum(axis=1) <= width
        in_front = np.argsort(~usable, axis=1, kind="stable")
        successors = np.take_along_axis(np.where(usable, self._nearest, 0), in_front, axis=1)
        return Graph(self.scales, self.stops, costs, successors.astype(np.uint32))

    def _set_times(self, a: Arrays) -> None:
        layer = self.layer
        self.scales["timed"] = a.timed_costs or np.isfinite(a.nodes["deadline"]).any()
        self.stops["earliest"], self.stops["latest"] = a.opens, layer.latest
        if self.scales["timed"]:
            self.stops["earliest"] = layer.earliest
        self.stops["latest"][1:][~self._served[1:]] = -np.inf
        last_start = layer.latest[self._served].max(initial=a.opens)
        self.scales["day"] = (last_start - a.opens) * 1.0001 + 1e-6

    def _set_loads(self, a: Arrays) -> None:
        capacity = self.scales["capacity"]
        demand = np.where(self._served, a.nodes["demand"], 0.0)
        if demand.sum() * (1 + 1e-12) > capacity:
            self.stops["load"] = demand
        step = common_step(demand)
        unit = step if capacity <= step * (MOST_UNITS + 1) else capacity / USUAL_UNITS
        units = np.floor(demand / unit + 1e-10)
        self.scales["unit"], self.scales["spare_units"] = unit, (units[self._served] == 0).sum()
        self.stops["units"] = np.maximum(units, 1)

    def _mark_light_stores(self, a: Arrays) -> None:
        small = 0.1 / len(a.nodes)
        light = self._served & (self.stops["load"] < small * self.scales["capacity"])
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
        return 1 + np.argsort((layer.hours + 0.2 * wait)[:, 1:], axis=1, kind="stable")
