"""Running a method, and how the hybrid shares time and cores between search and bounding."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from hybrid.driver.hub import Hub
from hybrid.driver.move_costs import settle_on
from hybrid.driver.paper_hybrid import paper_hybrid
from hybrid.driver.paper_stages import run_paper_ga
from hybrid.driver.primal_search import PrimalSearch
from hybrid.driver.slack_rules import relaxation_first
from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.thread_group import ThreadGroup
from hybrid.result import Result
from instances import Instance, Plan, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.judging.best_departures import hurried_when
from instances.judging.terms import terms_of
from instances.problem.plan import Tour, to_plan, to_tours

if TYPE_CHECKING:
    from hybrid.driver.dual_bounding import DualBounding

FIRST_ROUNDS = 125  # times the stores squared: enough for the optimum of most small problems
GREEDY_FIRST_STORES = 1000  # above this, a short search may not reach the exact method's first plan
FIRST_SHARE, FIRST_SECONDS = 0.1, 0.5
# Greedy insertion knows no term, so the exact method takes its first plan from a short search.
TERMS_EFFORT, TERMS_SHARE = 200, 0.3  # rounds a store, and at most this share of the time
# Terms hold the GIL in search and proof alike, so the proof of a small problem first runs alone.
TERMS_STORES, TERMS_PROOF_SHARE, TERMS_SECONDS = 20, 0.7, 8.0
ONE_CORE_PROOF_SHARE, ONE_CORE_SEARCH_SHARE = 0.25, 0.8  # each of the time then left
STALL_SECONDS = 0.002  # times the stores squared, without a better plan
RELOAD_PATIENCE = 20  # times as long, as the search is slow to share out trips anew, or with terms
FLEET_SECONDS = 0.0012  # likewise, for a search with the fleet that the proof favours
VAIN_SEARCHES = 2  # with one such fleet


def solve_on(hub: Hub, settings: SolveSettings, start: Plan, deadline: Deadline) -> Result:
    instance = hub.instance
    tours = tuple(to_tours(instance, start))
    if all(store.is_optional for store in instance.stores):
        hub.offer(())
    if may_be_valid(instance, to_plan(instance, tours)):
        hub.offer(tours)
    if instance.stores and any(vehicle.count != 0 for vehicle in instance.vehicle_types):
        if hub.homes:
            settle_on(hub, settings, deadline, _run_method)
        else:
            _run_method(hub, settings, tours, deadline)
    elif settings.proves:
        hub.raise_bound(hub.best[0])  # there is no other plan
    return hub.result(settings.method)


def may_be_valid(instance: Instance, start: Plan) -> bool:
    """A start that breaks a rule is not worth the slow search for its cheapest departures."""
    if not instance.rules or terms_of(instance):  # a term may ban only some timetables
        return True
    with hurried_when(lambda: True):
        return price(instance, start).feasible


def _run_method(
    hub: Hub, settings: SolveSettings, start: tuple[Tour, ...], deadline: Deadline
) -> None:
    if settings.is_paper_hybrid:
        paper_hybrid(hub, settings, start, deadline)
        return
    if settings.searches and not settings.interleaves:
        hub.announce("searching")
        if settings.ga == "paper":
            hub.steps.append(run_paper_ga(hub, settings, start, deadline))
        else:
            search = PrimalSearch(hub, to_arrays(hub.instance), settings, start, deadline)
            search.run(deadline, settings.threads, settings.iterations)
            hub.steps.append(search.step())
    if settings.proves:
        relaxation_first(_bound, hub, settings, start, deadline)


def _bound(hub: Hub, settings: SolveSettings, start: tuple[Tour, ...], deadline: Deadline) -> None:
    """Bound the cost: beside a search, after one, or alone."""
    from hybrid.driver.dual_bounding import DualBounding

    arrays = to_arrays(hub.instance)
    search = PrimalSearch(hub, arrays, settings, start, deadline)
    proof = DualBounding(hub, arrays, settings)
    # BLAS's own threads would only get in the way of ours.
    with threadpool_limits(1):
        if settings.interleaves:
            _hybrid(hub, search, proof, settings, deadline)
            hub.steps.append(search.step())
        else:
            hub.announce("bounding")
            if terms_of(hub.instance) and not settings.searches:
                search.run(deadline.share(TERMS_SHARE), 1, TERMS_EFFORT * len(hub.instance.stores))
            elif hub.instance.rules and not settings.searches:
                search.insert_greedily(deadline.share(0.8))
            beside_search = settings.searches and settings.ga != "paper"
            _prove(proof, settings, deadline, beside_search=beside_search)
    proof.finish()
    hub.steps += proof.steps(deadline)


def _hybrid(
    hub: Hub,
    search: PrimalSearch,
    proof: "DualBounding",
    settings: SolveSettings,
    deadline: Deadline,
) -> None:
    """Search for a plan, then prove it or a better one optimal while the search goes on."""
    threads = settings.threads
    hub.announce("searching")
    if len(hub.instance.stores) > GREEDY_FIRST_STORES:
        _first_plans(hub, search, proof, threads, deadline)
    search.favoured_fleet = lambda: proof.best_fleet
    first_rounds, first = FIRST_ROUNDS * len(hub.instance.stores) ** 2, deadline.share(FIRST_SHARE)
    search.run(first.within(FIRST_SECONDS) if proof.can_pause else first, threads, first_rounds)
    if terms_of(hub.instance) and len(hub.instance.stores) <= TERMS_STORES and proof.can_pause:
        hub.announce("bounding")
        proof.run(deadline.share(TERMS_PROOF_SHARE).within(TERMS_SECONDS), beside_search=True)
        if hub.is_settled:
            return
    if threads > 1:
        _side_by_side(hub, search, proof, threads, deadline)
    else:
        _in_turn(hub, search, proof, first_rounds, deadline)


def _first_plans(
    hub: Hub, search: PrimalSearch, proof: "DualBounding", threads: int, deadline: Deadline
) -> None:
    """Offer the search's first plan and the exact method's, which may be far cheaper.

    On one thread the search's comes first, as it is the surer to be finished in time.
    """
    if hub.instance.rules:
        search.insert_greedily(deadline)
    elif threads == 1:
        search.insert_greedily(deadline)
        proof.offer_first_plan(deadline)
    else:
        with ThreadPoolExecutor(1) as pool:
            inserting = pool.submit(search.insert_greedily, deadline)
            proof.offer_first_plan(deadline.with_grace())  # as the insertion may take
            inserting.result()


def _prove(
    proof: "DualBounding", settings: SolveSettings, deadline: Deadline, *, beside_search: bool
) -> None:
    """Bound on every thread, or on one if `iterations` asks for a run that repeats."""
    threads = settings.threads if settings.iterations is None else 1
    with ThreadGroup(threads, deadline) as workers:
        proving = workers.start(proof.run, beside_search=beside_search)
        while workers.is_busy(proving):
            if workers.idle and proof.has_spare_work:
                workers.start(proof.run, beside_search=beside_search)


def _side_by_side(
    hub: Hub, search: PrimalSearch, proof: "DualBounding", threads: int, deadline: Deadline
) -> None:
    """The proof takes one core, and the others too once the search has stalled."""
    hub.announce("searching and bounding")
    with ThreadGroup(threads, deadline) as workers:
        meanwhile = workers.deadline.within()
        searching = workers.start(search.run, threads - 1, until=meanwhile)
        proving = workers.start(proof.run, beside_search=True)
        while workers.is_busy(proving):
            if proof.has_spare_work and _has_stalled(hub, deadline):
                meanwhile.cancel()
            if proof.has_spare_work and searching.done() and workers.idle:
                hub.announce("bounding")
                workers.start(_help, hub, search, proof)
        if not hub.is_settled and not deadline.passed:
            hub.announce("searching")
            search.run(deadline, threads if searching.done() else 1)
            wait([searching])


def _help(deadline: Deadline, hub: Hub, search: PrimalSearch, proof: "DualBounding") -> None:
    """Work on the tree, and ever less often search with its fleet if that is not the best plan's.

    A fleet that barely holds the orders needs a long search, and short ones pass it over.
    """
    stalled_with = Counter(tour.kind for tour in hub.best[1] or ())
    seconds = turn = FLEET_SECONDS * len(hub.instance.stores) ** 2
    vain: Counter[tuple[int, ...]] = Counter()
    while not deadline.passed and not hub.is_settled:
        fleet, cost = proof.best_fleet, hub.best[0]
        is_other = any(count != stalled_with[kind] for kind, count in enumerate(fleet))
        if is_other and vain[fleet] < VAIN_SEARCHES:
            search.run_on(fleet, deadline.within(seconds))
            vain[fleet] += hub.best[0] == cost
        proof.run(end := deadline.within(turn), beside_search=True)
        if not end.passed:
            return
        turn *= 2


def _has_stalled(hub: Hub, deadline: Deadline) -> bool:
    """Whether the last better plan came long ago, both for this size and beside its own time."""
    pace = RELOAD_PATIENCE if "max_trips" in hub.instance.rules or terms_of(hub.instance) else 1
    patience = max(pace * STALL_SECONDS * len(hub.instance.stores) ** 2, hub.improved_at)
    return hub.best[1] is not None and deadline.elapsed - hub.improved_at > patience


def _in_turn(
    hub: Hub, search: PrimalSearch, proof: "DualBounding", first_rounds: int, deadline: Deadline
) -> None:
    """With one core: a first bound, a longer search, the proof again, and what it leaves."""
    turns = [(ONE_CORE_PROOF_SHARE, ONE_CORE_SEARCH_SHARE, 4 * first_rounds), (1, 1, None)]
    for proof_share, search_share, rounds in turns if proof.can_pause else turns[1:]:
        if not hub.is_settled and not deadline.passed:
            hub.announce("bounding")
            turn = deadline.share(proof_share)
            proof.run(turn if rounds is None else turn.within(_first_turn(hub)), beside_search=True)
        if not hub.is_settled and not deadline.passed:
            hub.announce("searching")
            search.run(deadline.share(search_share), 1, rounds)


def _first_turn(hub: Hub) -> float:
    """Seconds for the tree's first turn: few, as a longer search may beat the incumbent."""
    return max(1.0, 0.05 * len(hub.instance.stores))
