"""What a solve found, as plain data. The reports read it, and `hybrid.result` offers them."""

from dataclasses import dataclass, field
from typing import Any, Literal

from hybrid.version import hvrp_version
from instances import Instance, Plan, Pricing
from instances.judging.pricing import PricedRoute
from instances.problem.fingerprint import fingerprint

OPTIMAL_GAP = 1e-6

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    """`(cost - bound) / cost`, where both are known."""
    if cost is None or bound is None:
        return None
    return (cost - bound) / cost if cost > 0 else 0.0


@dataclass(frozen=True)
class Progress:
    """The best cost and bound at one moment, and what the solver is doing."""

    seconds: float
    activity: str
    cost: float | None
    lower_bound: float | None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)


@dataclass(frozen=True)
class Step:
    """What one part of the method did: `search`, `bound`, `screen`, `close` and so on."""

    name: str
    seconds: float
    detail: str


@dataclass(frozen=True)
class Unserved:
    """A store that was skipped at its `skip_cost`, or that `allow_unserved` left out."""

    id: str
    reason: str


@dataclass(frozen=True)
class Move:
    """A store that joined or left a route, and the route at the other end, if there is one."""

    id: str
    route: int | None


@dataclass(frozen=True)
class RouteChange:
    """How a route differs from the one with its number in the start."""

    number: int
    vehicle_type: str
    state: Literal["locked", "kept", "changed", "new", "dropped"]
    joined: tuple[Move, ...] = ()
    left: tuple[Move, ...] = ()
    cancelled: tuple[str, ...] = ()
    """Its stops in the start that are no longer among the stores."""
    reordered: bool = False
    """Whether the stores that stayed are in another order, or on other trips."""
    retimed: bool = False
    """Whether a departure or the break that the start stated is now another."""


@dataclass(frozen=True)
class Restricted:
    """What is known of the plans that keep the locked routes, with each moved store charged."""

    locked: tuple[int, ...]
    move_cost: float
    objective: float | None
    """The cost, plus `move_cost` for each moved store."""
    lower_bound: float | None
    """On the objective of those plans alone."""

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound)

    @property
    def is_optimal(self) -> bool:
        return self.gap is not None and self.gap <= OPTIMAL_GAP


@dataclass(frozen=True)
class KeptDrivers:
    """The stores that have a usual driver, by what became of that, and what keeping them cost."""

    move_cost: float
    kept: tuple[str, ...]
    moved: tuple[str, ...]
    absent: tuple[str, ...]
    """Those whose driver is not at work. They are free to go on any route."""
    extra_cost: float | None = None
    """Over the cheapest plan that was found without the move cost; None if none was sought."""


@dataclass(frozen=True)
class Baseline:
    """Another plan of the same day, which reports set beside a result."""

    name: str
    """What a sentence calls it."""
    pricing: Pricing
    notes: tuple[str, ...] = ()
    """How it was read."""


@dataclass(frozen=True)
class DualPrices:
    """Prices at the root of the route model, which prove that no plan costs less than `bound`.

    No valid route costs less than the prices of its stores and of its type together, and no store's
    price is above its `skip_cost`. The prices of a valid plan's vehicles add up to `fleet` or more.
    """

    stores: dict[str, float]
    vehicle_types: dict[str, float]
    fleet: float
    bound: float
    """The sum of the stores' prices and `fleet`. Cuts and branching take `lower_bound` above it."""


@dataclass(frozen=True)
class Findings:
    """A checked plan, if one was found, and how good it is known to be.

    Where `allow_unserved` left stores out, the bound is on the plans that serve at least as many.
    """

    instance: Instance = field(repr=False)
    method: str
    status: Status
    plan: Plan | None = field(repr=False)
    pricing: Pricing | None = field(repr=False)
    lower_bound: float | None
    seconds: float
    reasons: tuple[str, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    steps: tuple[Step, ...] = field(default=(), repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    interrupted: bool = False
    warnings: tuple[str, ...] = ()
    """What went wrong in the solve. Those about the input are in `instance.warnings`."""
    changes: tuple[RouteChange, ...] | None = field(default=None, repr=False)
    """Route by route, if the solve had a start."""
    restricted: Restricted | None = field(default=None, repr=False)
    """If the solve had locks, a move cost or a `now`."""
    version: str | None = field(default_factory=hvrp_version, repr=False)
    """Of the hvrp that made it."""
    options: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    """The keywords of its solve. Without them, JSON of format 1 keeps to the keys of release 1."""
    nodes: int | None = field(default=None, repr=False)
    """Of branch and bound, in the route model's tree and in all MIPs together."""
    duals: DualPrices | None = field(default=None, repr=False, compare=False)
    """They are not saved."""
    terms: tuple[str, ...] = field(default=(), repr=False)
    """The names of the user's own terms, without which neither cost nor bound holds."""
    usual_drivers: KeptDrivers | None = field(default=None, repr=False)
    """If the move cost was for leaving the usual driver."""
    baseline: Baseline | None = field(default=None, repr=False, compare=False)
    """It is not read back from a saved result."""

    @property
    def seed(self) -> int | None:
        return (self.options or {}).get("seed")

    @property
    def now(self) -> float | None:
        """The time of day from which it was planned, if the day was under way."""
        underway = self.plan and self.plan.underway
        return underway.now if underway else (self.options or {}).get("now")

    @property
    def instance_hash(self) -> str:
        return fingerprint(self.instance)

    @property
    def moved(self) -> tuple[str, ...]:
        """The stores that are no longer on their route of the start."""
        return tuple(move.id for change in self.changes or () for move in change.left)

    @property
    def cost(self) -> float | None:
        return None if self.pricing is None else self.pricing.cost

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)

    @property
    def routes(self) -> tuple[PricedRoute, ...]:
        """Each route with its timetable and costs; none without a plan."""
        return () if self.pricing is None else self.pricing.routes
