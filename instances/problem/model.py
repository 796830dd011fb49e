"""The problem: depots, a mixed fleet, stores, and goods that lose value on the road.

Its fields are declared in `instances.fields.records`. Node 0 is the first depot, node `k` is
`stores[k - 1]`, and further depots follow the stores. The given matrices have all depots first.
"""

import copy
import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.checking.faults import find_faults
from instances.errors import InputError, refuse, shown
from instances.fields import Field, Part
from instances.fields.fleet import bare_word
from instances.fields.records import (
    ANYWHERE,
    TOLERANCE,
    Contents,
    Depot,
    Product,
    Store,
    VehicleType,
    Zone,
)
from instances.problem.fields_in_use import fields_in_use
from instances.problem.geometry import km_between
from instances.problem.legs import by_node, closed_like, each_matrix, profile_legs

if TYPE_CHECKING:
    from pandas import DataFrame

ESTIMATED_SPEED = 40.0
"""The speed in km/h by which km are estimated where there are durations alone."""
EXTENSIONS = (
    *("traffic", "leg_zones", "zone", "products", "pickup", "pickup_sizes", "pickup_to"),
    *("demand_sd", "service_level", "shortage_cost"),
)
"""The names in `Instance.rules` that belong to the paper's four extensions."""


def tolerant(limit: float) -> float:
    """The most that passes a limit on load or time.

    From 100,000 up, the tolerance grows with the limit: sums of such numbers, added in another
    order, can differ by more than `TOLERANCE`, and the checker and the solvers must agree.
    """
    return limit + max(TOLERANCE, 1e-14 * limit)


@dataclass(frozen=True, eq=False)
class Instance(Contents):
    """A whole problem. It never changes: derive a variant with `dataclasses.replace`.

    Bad values raise `InputError`. Two instances are equal if they pose the same problem in the
    same order, whatever they are called and however they were read.
    """

    def __post_init__(self) -> None:
        for name, part in fields.PARTS.items():
            if part.is_list:
                object.__setattr__(self, name, tuple(getattr(self, name)))
        for name, matrix in self.matrices.items():
            try:
                object.__setattr__(self, name, np.asarray(matrix, dtype=float))
            except (TypeError, ValueError):
                raise InputError(f"{name} must be a square matrix of numbers") from None
        if self.depots and self.depot in (Depot(), self.depots[0]):
            object.__setattr__(self, "depot", self.depots[0])
            object.__setattr__(self, "depots", self.depots if self.depots[1:] else ())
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
        depot: str | int | Sequence[str | int] | None = None,
        columns: Mapping[str, str] | None = None,
        time_unit: str | None = None,
        depots: "DataFrame | None" = None,
        products: "DataFrame | None" = None,
        traffic: "DataFrame | None" = None,
        leg_zones: "DataFrame | None" = None,
        profiles: "DataFrame | None" = None,
    ) -> "Instance":
        """Read DataFrames as `load` reads tables. `settings` takes the keys of `--set`."""
        from instances.formats.tables.data_frames import read_frames

        frames = {"stores": stores, "vehicles": vehicles, "depots": depots}
        frames |= {"distances": distances, "durations": durations, "leg_zones": leg_zones}
        frames |= {"products": products, "traffic": traffic, "profiles": profiles}
        return read_frames(frames, settings, depot, columns, time_unit)

    def subset(self, store_ids: Iterable[str]) -> "Instance":
        """The same problem with only these stores, which keep their order.

        A transfer cannot be cut in two: name both of its stores, or neither.
        """
        wanted = set(store_ids)
        refuse(f"there is no store {shown(name)}" for name in wanted - self.node_of.keys())
        refuse(
            f"store {shown(name)} has a transfer with {shown(other)}; keep both or neither"
            for name, other in self.partner_of.items()
            if name in wanted and other not in wanted
        )
        nodes, depots = sorted(self.node_of[name] for name in wanted), len(self.all_depots)
        rows = [*range(depots), *(depots - 1 + node for node in nodes)]
        kept = np.ix_(rows, rows)
        changes = each_matrix(self, lambda matrix: matrix[kept])
        return replace(self, stores=tuple(self.stores[node - 1] for node in nodes), **changes)

    @property
    def matrices(self) -> dict[str, np.ndarray]:
        """Those of the matrices that are given, by name."""
        named = {name: getattr(self, name) for name in fields.MATRICES}
        return {name: matrix for name, matrix in named.items() if matrix is not None}

    @cached_property
    def nodes(self) -> tuple[Depot | Store, ...]:
        """The first depot, the stores, and then the other depots."""
        return (self.depot, *self.stores, *self.depots[1:])

    @property
    def all_depots(self) -> tuple[Depot, ...]:
        return self.depots or (self.depot,)

    @cached_property
    def depot_nodes(self) -> dict[str, int]:
        """The node number of each depot's id."""
        others = enumerate(self.depots[1:], start=len(self.stores) + 1)
        return {self.depot.id: 0} | {depot.id: node for node, depot in others}

    def depot_at(self, node: int) -> Depot:
        return self.depots[node - len(self.stores)] if node else self.depot

    def home_of(self, vehicle: VehicleType) -> int:
        """The node where this type starts and reloads."""
        return 0 if vehicle.depot is None else self.depot_nodes[vehicle.depot]

    def end_of(self, vehicle: VehicleType) -> int | None:
        """The node where this type's routes end; None if with their last stop."""
        if vehicle.end is None:
            return self.home_of(vehicle)
        return None if vehicle.end == ANYWHERE else self.depot_nodes[vehicle.end]

    def late_penalty_of(self, store: Store) -> float:
        return self.late_penalty if store.late_penalty is None else store.late_penalty

    @property
    def all_products(self) -> tuple[Product, ...]:
        return self.products or (self.product,)

    @cached_property
    def product_named(self) -> dict[str | None, Product]:
        return {product.name: product for product in self.all_products}

    def deliveries(self, store: Store) -> list[tuple[Product, float]]:
        """Each product that the store gets from the depot, and that must keep its quality floor."""
        if isinstance(store.demand, dict):
            return self._by_product(store.demand)
        return [] if store.demand is None or self.products else [(self.product, store.total_demand)]

    def pickups(self, store: Store) -> list[tuple[Product, float]]:
        """Each product that the store hands in. Goods that keep are only in its `total_pickup`."""
        return self._by_product(store.pickup) if isinstance(store.pickup, dict) else []

    def needs_of(self, store: Store) -> tuple[str, ...]:
        """The `features` that a type must have to serve it: its own needs, and its goods'."""
        goods = [product for product, _ in self.deliveries(store) + self.pickups(store)]
        products = goods if self.products else [self.product]
        needs = [*(need for product in products for need in product.needs), *store.needs]
        return tuple({bare_word(need): need for need in needs}.values())

    def delivery_sizes(self, store: Store) -> Mapping[str, float]:
        """What its order takes of any of the `limits`, compartments included."""
        return _with_compartments(store.sizes, self.deliveries(store))

    def pickup_sizes(self, store: Store) -> Mapping[str, float]:
        """What its pickup takes of any of the `limits`, compartments included."""
        return _with_compartments(store.pickup_sizes, self.pickups(store))

    @cached_property
    def sender_to(self) -> dict[str, Store]:
        """For the id of each store where a transfer ends, the store where it begins."""
        return {store.pickup_to: store for store in self.stores if store.pickup_to is not None}

    @cached_property
    def partner_of(self) -> dict[str, str]:
        """For the id of either end of a transfer, that of the other."""
        senders = {target: store.id for target, store in self.sender_to.items()}
        return senders | {origin: target for target, origin in senders.items()}

    def must_serve(self, store: Store) -> bool:
        """Whether it, or the other end of its transfer, cannot be skipped."""
        other = self.stores[self.node_of[self.partner_of.get(store.id, store.id)] - 1]
        return not (store.is_optional and other.is_optional)

    def handled(self, store: Store) -> float:
        """All that is unloaded or loaded at the store."""
        sender = self.sender_to.get(store.id)
        return store.total_demand + store.total_pickup + (sender.total_pickup if sender else 0)

    @cached_property
    def safety_factor(self) -> float:
        """The normal quantile of the `service_level`."""
        return NormalDist().inv_cdf(self.service_level)

    @cached_property
    def node_zones(self) -> tuple[int, ...]:
        """The position in `traffic` of each node's zone."""
        position: dict[str | None, int] = {zone.name: k for k, zone in enumerate(self.traffic)}
        return tuple(position.get(node.zone, 0) for node in self.nodes)

    @cached_property
    def node_leg_zones(self) -> np.ndarray | None:
        """`leg_zones` from node to node; infinite where the places' zones hold."""
        return None if self.leg_zones is None else by_node(self, self.leg_zones)

    def zones_on(self, origin: int, target: int) -> tuple[Zone, Zone]:
        """In traffic, where the first and the second half of a leg are driven."""
        if self.node_leg_zones is not None and self.node_leg_zones[origin, target] < math.inf:
            zone = self.traffic[int(self.node_leg_zones[origin, target])]
            return zone, zone
        return self.traffic[self.node_zones[origin]], self.traffic[self.node_zones[target]]

    @cached_property
    def top_factor(self) -> float:
        """No leg is driven faster than at this multiple of free flow."""
        return max([1.0, *(factor for zone in self.traffic for _, factor in zone.speeds)])

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The fields in use that make this a rich problem, which the paper's problem lacks."""
        return tuple(name for name, spec in self._in_use.items() if spec.is_rule)

    @cached_property
    def cold_chain(self) -> tuple[str, ...]:
        """The fields of format 3 in use that bear on plans or costs, among its `rules` or not."""
        return tuple(n for n, spec in self._in_use.items() if spec.since > 2 and not spec.is_remark)

    @cached_property
    def extensions(self) -> tuple[str, ...]:
        """Those of its `rules` that are `EXTENSIONS`."""
        return tuple(rule for rule in self.rules if rule in EXTENSIONS)

    @property
    def format(self) -> int:
        """The lowest file format that holds its rules, and so its plans and results."""
        return 3 if self.cold_chain else 2 if self.rules else 1

    @cached_property
    def node_of(self) -> dict[str, int]:
        """The node number of each store's id."""
        return {store.id: node for node, store in enumerate(self.stores, start=1)}

    @cached_property
    def kind_of(self) -> dict[str, int]:
        """The position in `vehicle_types` of each type's name."""
        return {vehicle.name: kind for kind, vehicle in enumerate(self.vehicle_types)}

    @property
    def has_km(self) -> bool:
        """Whether distances are known. If not, `km` is an estimate that no cost or rule uses."""
        if self.distances is not None or self.durations is None:
            return True
        return any(all(getattr(n, axis) is not None for n in self.nodes) for axis in ("x", "lat"))

    @cached_property
    def km(self) -> np.ndarray:
        """The distance from node to node; infinite where a leg is closed."""
        return _km(self, lambda: None)

    @cached_property
    def span(self) -> np.ndarray:
        """What a leg's hours follow from: the durations if there are any, else `km` itself."""
        return self.km if self.durations is None else closed_like(self._durations, self.km)

    def km_of(self, vehicle: VehicleType) -> np.ndarray:
        """`km` as this type drives: that of its profile, if it has one."""
        return self.km if vehicle.profile is None else self._profile_legs[vehicle.profile][0]

    def span_of(self, vehicle: VehicleType) -> np.ndarray:
        """`span` as this type drives. Over its `speed_of`, that is its hours in free flow."""
        return self.span if vehicle.profile is None else self._profile_legs[vehicle.profile][1]

    def speed_of(self, vehicle: VehicleType) -> float:
        """Its `speed_factor` if its legs have durations, else its `speed`."""
        legs = next((each for each in self.profiles if each.name == vehicle.profile), self)
        return vehicle.speed if legs.durations is None else vehicle.speed_factor

    def hours(self, vehicle: VehicleType, origin: int, target: int) -> float:
        """How long this type of vehicle drives from one node to another, in free flow."""
        if vehicle.profile is not None:
            return float(self.span_of(vehicle)[origin, target]) / self.speed_of(vehicle)
        if self.durations is None or math.isinf(self.km[origin, target]):
            return float(self.km[origin, target]) / vehicle.speed
        return float(self._durations[origin, target]) / vehicle.speed_factor

    def _by_product(self, amounts: Mapping[str, float]) -> list[tuple[Product, float]]:
        return [(self.product_named[name], amount) for name, amount in amounts.items() if amount]

    @cached_property
    def _in_use(self) -> dict[str, Field | Part]:
        return dict(fields_in_use(self))

    @cached_property
    def _profile_legs(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {profile.name: profile_legs(self, profile) for profile in self.profiles}

    @cached_property
    def _durations(self) -> np.ndarray:
        assert self.durations is not None
        return by_node(self, self.durations)

    @property
    def _records(self) -> tuple[object, ...]:
        compared = (field.name for field in dataclasses.fields(self) if field.compare)
        return tuple(getattr(self, name) for name in compared if name not in fields.MATRICES)

    def _as_draft(self) -> Draft:
        source = f"instance {shown(self.name)}"
        settings = Entry(source, {name: getattr(self, name) for name in fields.SETTINGS})
        draft = Draft(source, settings, matrices=dict(self.matrices))
        for name, part in fields.PARTS.items():
            draft.parts[name] = [
                _entry(f"{name}[{k}]" if part.is_list else name, record, part.record)
                for k, record in enumerate(part.unpack(getattr(self, name)))
            ]
        if self.depots[:1] == (self.depot,):
            del draft.parts["depot"]
        if self.products and self.product == Product():
            del draft.parts["product"]
        return draft


def remarked(instance: Instance, **remarks: object) -> Instance:
    """With other `notes` or `warnings`. Unlike `replace`, this does not check every store again."""
    twin = copy.copy(instance)
    vars(twin).update(remarks)
    return twin


def measure(instance: Instance, check: Callable[[], None]) -> None:
    """Work out `Instance.km` now, unless `check` stops that with an error. It can take seconds."""
    if "km" not in vars(instance):
        vars(instance)["km"] = _km(instance, check)


def _km(instance: Instance, check: Callable[[], None]) -> np.ndarray:
    if instance.distances is not None:
        km = by_node(instance, instance.distances)
    elif not instance.has_km:
        km = instance._durations * ESTIMATED_SPEED
    elif instance.stores:
        km = km_between(instance.nodes, instance.detour_factor, check=check)
    else:
        km = np.zeros((len(instance.nodes),) * 2)
    return km if instance.durations is None else closed_like(km, instance._durations)


def _with_compartments(
    sizes: Mapping[str, float], goods: list[tuple[Product, float]]
) -> Mapping[str, float]:
    named = {product.name: amount for product, amount in goods if product.name is not None}
    return {**sizes, **named} if named else sizes


def _entry(where: str, record: object, kind: type) -> Entry:
    if not isinstance(record, kind):
        raise InputError(f"{where} is {shown(record)}; it must be a {kind.__name__}")
    return Entry(where, vars(record))
