"""The problem: one depot, a mixed fleet, stores, and goods that lose value on the road.

Time is in hours and distance in km. `math.inf` stands for "no limit" and for a closed leg.
Node 0 is the depot, and node `k` is `stores[k - 1]`.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from instances.checking import fields
from instances.checking.draft import Draft, Entry, find_faults
from instances.checking.errors import InputError, refuse, shown
from instances.problem.geometry import great_circle, straight_line

if TYPE_CHECKING:
    from pandas import DataFrame

TOLERANCE = 1e-9
"""By how much a load, a time or a quality may pass its limit."""


def tolerant(limit: float) -> float:
    """The most that passes a limit on load or time.

    From 100,000 up, the tolerance grows with the limit: sums of such numbers, added in another
    order, can differ by more than `TOLERANCE`, and the checker and the solvers must agree.
    """
    return limit + max(TOLERANCE, 1e-14 * limit)


@dataclass(frozen=True)
class Product:
    """How the goods decay, and what that costs."""

    unit_value: float = 0.0
    decay_rate: float = 0.0
    decay_order: int = 0
    beta: float = -1.0
    min_quality: float = 0.0

    def quality(self, age: float) -> float:
        """The share of quality left `age` hours after the depot opens."""
        if self.decay_rate == 0:
            return 1.0
        if self.decay_order == 0:
            return 1.0 - self.decay_rate * age
        return math.exp(-self.decay_rate * age)

    def loss(self, quality: float) -> float:
        """What one unit loses at this quality: `unit_value x (q^beta - 1)`."""
        if self.unit_value == 0 or self.beta == 0:
            return 0.0
        try:
            return self.unit_value * (quality**self.beta - 1) if quality > 0 else math.inf
        except OverflowError:
            return math.inf

    @property
    def lowest_quality(self) -> float:
        """The least quality that passes, tolerance included.

        Quality must stay above zero. Linear decay reaches zero, where rounding must not decide.
        """
        above_zero = TOLERANCE if self.decay_order == 0 else 1e-300
        return max(self.min_quality - TOLERANCE, above_zero)

    @property
    def shelf_life(self) -> float:
        """The age at which the goods reach `lowest_quality`."""
        if self.decay_rate == 0:
            return math.inf
        if self.decay_order == 0:
            return (1.0 - self.lowest_quality) / self.decay_rate
        return -math.log(self.lowest_quality) / self.decay_rate


@dataclass(frozen=True)
class VehicleType:
    """A kind of vehicle. A `count` of None means as many as needed."""

    name: str
    capacity: float
    speed: float
    hire_cost: float = 0.0
    cost_per_hour: float = 0.0
    cost_per_km: float = 0.0
    count: int | None = None
    speed_factor: float = 1.0


@dataclass(frozen=True)
class Depot:
    """Where every route starts, at `opens`, and ends, by `closes`."""

    id: str = "depot"
    opens: float = 0.0
    closes: float = math.inf
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True)
class Store:
    """One order. Service starts between `ready` and `latest`, and is late after `due`."""

    id: str
    demand: float
    ready: float = 0.0
    due: float = math.inf
    latest: float = math.inf
    service: float = 0.0
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True, eq=False)
class Instance:
    """A whole problem. It never changes: derive a variant with `dataclasses.replace`.

    Bad values raise `InputError`. Two instances are equal if they pose the same problem in the
    same order, whatever they are called and however they were read.
    """

    stores: tuple[Store, ...]
    vehicle_types: tuple[VehicleType, ...]
    depot: Depot = Depot()
    product: Product = Product()
    late_penalty: float = 0.0
    driver_cost: float = 0.0
    name: str = "instance"
    distances: np.ndarray | None = field(default=None, repr=False)
    durations: np.ndarray | None = field(default=None, repr=False)
    detour_factor: float = 1.3
    clock_times: bool = False
    """Whether the input gave times as on a clock (8:30), so that reports should too."""
    notes: tuple[str, ...] = ()
    """How the input was read: columns, rounding rule, detour factor. Shown to the user."""
    warnings: tuple[str, ...] = ()
    """What looks wrong in the input but is allowed. Shown to the user."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "stores", tuple(self.stores))
        object.__setattr__(self, "vehicle_types", tuple(self.vehicle_types))
        for name, matrix in self.matrices.items():
            try:
                object.__setattr__(self, name, np.asarray(matrix, dtype=float))
            except (TypeError, ValueError):
                raise InputError(f"{name} must be a square matrix of numbers") from None
        refuse(find_faults(self._as_draft()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        ours, theirs = self.matrices, other.matrices
        return (
            self._records == other._records
            and ours.keys() == theirs.keys()
            and all(np.array_equal(ours[name], theirs[name]) for name in ours)
        )

    def __hash__(self) -> int:
        return hash(self._records)

    @staticmethod
    def from_frames(
        stores: "DataFrame",
        vehicles: "DataFrame",
        distances: "DataFrame | None" = None,
        *,
        durations: "DataFrame | None" = None,
        settings: Mapping[str, object] | None = None,
        depot: str | int | None = None,
        columns: Mapping[str, str] | None = None,
        time_unit: str | None = None,
    ) -> "Instance":
        """Read DataFrames as `load` reads tables. `settings` takes the keys of `--set`."""
        from instances.formats.tables.frames import read_frames
        from instances.formats.tables.reader import TableOptions

        frames = {"stores": stores, "vehicles": vehicles}
        frames |= {"distances": distances, "durations": durations}
        return read_frames(frames, settings, TableOptions(depot, columns, time_unit))

    def subset(self, store_ids: Iterable[str]) -> "Instance":
        """The same problem with only these stores, which keep their order."""
        wanted = set(store_ids)
        refuse(f"there is no store {shown(name)}" for name in wanted - self.node_of.keys())
        nodes = [0, *sorted(self.node_of[name] for name in wanted)]
        kept = np.ix_(nodes, nodes)
        return replace(
            self,
            stores=tuple(self.stores[node - 1] for node in nodes[1:]),
            distances=None if self.distances is None else self.distances[kept],
            durations=None if self.durations is None else self.durations[kept],
        )

    @property
    def matrices(self) -> dict[str, np.ndarray]:
        """Those of `distances` and `durations` that are given, by name."""
        named = {name: getattr(self, name) for name in fields.MATRICES}
        return {name: matrix for name, matrix in named.items() if matrix is not None}

    @property
    def nodes(self) -> tuple[Depot | Store, ...]:
        """The depot, then the stores."""
        return (self.depot, *self.stores)

    @cached_property
    def node_of(self) -> dict[str, int]:
        """The node number of each store's id."""
        return {store.id: node for node, store in enumerate(self.stores, start=1)}

    @cached_property
    def kind_of(self) -> dict[str, int]:
        """The position in `vehicle_types` of each type's name."""
        return {vehicle.name: kind for kind, vehicle in enumerate(self.vehicle_types)}

    @cached_property
    def km(self) -> np.ndarray:
        """The distance from node to node; infinite where a leg is closed."""
        if self.distances is not None:
            km = self.distances
        elif not self.stores:
            km = np.zeros((1, 1))
        elif all(node.x is not None for node in self.nodes):
            km = straight_line(np.array([(node.x, node.y) for node in self.nodes], dtype=float))
        else:
            degrees = np.array([(node.lat, node.lon) for node in self.nodes], dtype=float)
            km = great_circle(degrees) * self.detour_factor
        if self.durations is not None:
            km = np.where(np.isinf(self.durations), np.inf, km)
        return km

    def hours(self, vehicle: VehicleType, origin: int, target: int) -> float:
        """How long this type of vehicle drives from one node to another."""
        if self.durations is None or math.isinf(self.km[origin, target]):
            return float(self.km[origin, target]) / vehicle.speed
        return float(self.durations[origin, target]) / vehicle.speed_factor

    @property
    def _records(self) -> tuple[object, ...]:
        settings = (self.late_penalty, self.driver_cost, self.detour_factor)
        return (self.stores, self.vehicle_types, self.depot, self.product, settings)

    def _as_draft(self) -> Draft:
        source = f"instance {shown(self.name)}"
        return Draft(
            source,
            Entry(source, {name: getattr(self, name) for name in fields.SETTINGS}),
            _entry("product", self.product, Product),
            _entry("depot", self.depot, Depot),
            [_entry(f"stores[{k}]", store, Store) for k, store in enumerate(self.stores)],
            [
                _entry(f"vehicle_types[{k}]", vehicle, VehicleType)
                for k, vehicle in enumerate(self.vehicle_types)
            ],
            dict(self.matrices),
        )


def _entry(where: str, record: object, kind: type) -> Entry:
    if not isinstance(record, kind):
        raise InputError(f"{where} is {shown(record)}; it must be a {kind.__name__}")
    return Entry(where, vars(record))
