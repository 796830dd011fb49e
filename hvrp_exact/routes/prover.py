"""The entry to branch-cut-and-price: the per-store bound first, and then the tree."""

import math
from dataclasses import replace

import numpy as np

from hvrp_exact.routes.branching.final_mip import Closer
from hvrp_exact.routes.branching.node_relaxation import RouteSpace, label_pricer
from hvrp_exact.routes.branching.repricing import Repricer
from hvrp_exact.routes.branching.tree import Tree
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Incumbent, check_bound
from hvrp_exact.routes.lp.master_rows import Duals, availability_rows
from hvrp_exact.routes.nearest_neighbour import nearest_neighbour_tours
from hvrp_exact.routes.per_store_bound import Shares, least_shares
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.pricing_network import build_network
from hvrp_exact.routes.root_prices import RootPrices, best_prices
from hvrp_exact.routes.work import Work
from instances import price
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.judging.terms import terms_of
from instances.problem.plan import to_plan

_SPARE_HOURS = 1.2  # times the best plan's day: how far the grids' slots reach


class Prover:
    """Reports rising lower bounds to the `Incumbent`, and offers it the plans it finds."""

    def __init__(
        self, a: Arrays, incumbent: Incumbent, closer: Closer, limits: Limits | None = None
    ) -> None:
        self.work = Work()
        self._a, self._incumbent, self._closer = a, incumbent, closer
        self._limits = limits or Limits()
        self._tree: Tree | None = None
        self._shares: np.ndarray | None = None

    @property
    def prices(self) -> RootPrices | None:
        """The best dual prices of the root; None before the first bound."""
        shares = self._shares
        return None if shares is None else best_prices(self._a, shares, self.work.certificates)

    @property
    def fits(self) -> bool:
        """Whether more than the shares can be had in bounded memory and short steps."""
        stores, limits = len(self._a.nodes) - 1, self._limits
        legs = self._a.km.size * len(self._a.kinds) * (1 if self._a.rules is None else 2)
        return stores <= limits.stores and legs <= limits.legs

    @property
    def has_spare_work(self) -> bool:
        """Whether another thread could `run` beside one that does."""
        return self._tree is not None and self._tree.open_nodes.waiting > 0

    @property
    def best_fleet(self) -> tuple[int, ...]:
        """The vehicles of each type at the node with the lowest bound; empty if not yet known."""
        return () if self._tree is None else self._tree.open_nodes.best_fleet[: len(self._a.kinds)]

    def run(self, deadline: Deadline, *, find_plans: bool) -> None:
        """Go on until the deadline, or until nothing more can be proved.

        With `find_plans` it also looks for plans, as no search does.
        """
        if self._tree is None:
            if find_plans and self._a.rules is None:
                self.offer_first_plan(deadline)
            with self.work.timing("bound"):
                self._tree = self._build_tree(deadline)
        if self._tree is not None:
            self._tree.finds_plans |= find_plans
            self._tree.run(deadline)

    def offer_first_plan(self, deadline: Deadline) -> None:
        """Offer the nearest-neighbour plan. It keeps the rules of the paper's problem only."""
        with self.work.timing("dive"):
            self._incumbent.offer(nearest_neighbour_tours(self._a, deadline.share(0.8)))

    def partition_all(self, deadline: Deadline) -> int | None:
        """Solve set partitioning over all routes. Returns their number, or None if too many."""
        if not self.fits:
            return None
        try:
            space = self._space(0.0, self._limits.for_labelling(), deadline)
        except TimeoutError:
            return None
        free = Duals(np.zeros(space.network.stores), (), np.zeros(0))
        pricer = label_pricer(space, self._limits)
        routes = pricer.fix_and_enumerate(free, math.inf, self._limits.paths, math.inf, deadline)[1]
        if routes is None:
            return None
        rows, closer = availability_rows(space.network.arrays), self._closer_for(space)
        self._incumbent.raise_bound(closer.by_routes(routes, rows, self._incumbent, deadline))
        return len(routes)

    def _build_tree(self, deadline: Deadline) -> Tree | None:
        shares = self._raise_by_shares(deadline)
        if not self.fits or shares.whole.sum() == math.inf:
            return None
        try:
            space = self._space(shares.running, self._limits, deadline)
            deadline.check()
        except TimeoutError:
            return None
        incumbent, closer, limits = self._incumbent, self._closer_for(space), self._limits
        return Tree(space, shares.whole, incumbent, closer, limits, self.work, deadline.share(0.1))

    def _closer_for(self, space: RouteSpace) -> Closer:
        instance = self._closer.instance
        if terms_of(instance) is None:
            return self._closer
        days = None if isinstance(space, PlainRouteSpace) else space
        return replace(self._closer, repricer=Repricer(instance, self._a, days))

    def _space(self, running_cost: float, limits: Limits, deadline: Deadline) -> RouteSpace:
        if self._a.rules is not None:
            from hvrp_exact.routes.rich.route_space import RichRouteSpace

            return RichRouteSpace(self._a, running_cost, limits, deadline)
        network = build_network(self._a, running_cost, deadline)
        horizon = self._horizon() if limits.rungs else math.inf
        return PlainRouteSpace(network, limits, horizon, deadline)

    def _raise_by_shares(self, deadline: Deadline) -> Shares:
        for shares in least_shares(self._closer.instance, self._a, deadline):
            check_bound(self._incumbent, shares.whole.sum(), self._incumbent.best[0])
            self._incumbent.raise_bound(shares.whole.sum())
            self._shares = shares.whole
        return shares

    def _horizon(self) -> float:
        instance, tours = self._closer.instance, self._incumbent.best[1]
        if not tours:
            return math.inf
        routes = price(instance, to_plan(instance, tours)).routes
        last = max(route.stops[-1].start for route in routes)
        return _SPARE_HOURS * (last - self._a.opens)
