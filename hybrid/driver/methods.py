"""The three methods, and how the hybrid shares time and cores between search and proof."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from hybrid.driver.hub import Hub
from hybrid.driver.searching import Search
from hybrid.driver.settings import Settings
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

if TYPE_CHECKING:
    from hybrid.driver.proving import Proof

FIRST_ROUNDS = 125  # times the stores squared: enough for the optimum of most small problems
FIRST_SHARE = 0.1
ONE_CORE_SEARCH_SHARE = 0.4
ONE_CORE_PROOF_SHARE = 0.2  # the proof must be useful this soon, to be worth the search's time
EASY_STORES = 30  # the first search is enough for these


def run_method(hub: Hub, settings: Settings, start: tuple[Tour, ...], deadline: Deadline) -> None:
    arrays = to_arrays(hub.instance)
    search = Search(hub, arrays, settings, start)
    if not settings.proves:
        hub.announce("searching")
        search.run(deadline, settings.threads, settings.iterations)
        hub.steps.append(search.step())
        return
    from hybrid.driver.proving import Proof

    proof = Proof(hub, arrays, settings)
    if settings.searches:
        _hybrid(hub, search, proof, settings, deadline)
        hub.steps.append(search.step())
    else:
        hub.announce("bounding")
        proof.run(deadline)
    hub.steps += proof.steps


def _hybrid(
    hub: Hub, search: Search, proof: "Proof", settings: Settings, deadline: Deadline
) -> None:
    """Search for a plan, then prove it or a better one optimal while the search goes on."""
    threads = settings.threads
    hub.announce("searching")
    if not proof.is_promising(deadline.left * (1 if threads > 1 else ONE_CORE_PROOF_SHARE)):
        proof.run_quickly(deadline.left)
        search.run(deadline, threads, settings.iterations)
    elif settings.iterations is not None or settings.ga == "paper":
        # One after the other, so that the plan does not depend on which thread is quicker.
        search.run(deadline, threads, settings.iterations)
        hub.announce("bounding")
        proof.run(deadline)
    else:
        first_rounds = FIRST_ROUNDS * len(hub.instance.stores) ** 2
        search.run(deadline.share(FIRST_SHARE), threads, first_rounds)
        if threads > 1:
            _side_by_side(hub, search, proof, threads, deadline)
        else:
            _in_turn(hub, search, proof, first_rounds, deadline)


def _side_by_side(
    hub: Hub, search: Search, proof: "Proof", threads: int, deadline: Deadline
) -> None:
    hub.announce("searching and bounding")
    meanwhile = deadline.within()
    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search.run, meanwhile, threads - 1)
        try:
            proof.run(deadline)
            if not hub.is_settled and not deadline.passed:
                hub.announce("searching")
                search.run(deadline, 1)
                searching.result()
        finally:
            meanwhile.cancel()
        searching.result()


def _in_turn(
    hub: Hub, search: Search, proof: "Proof", first_rounds: int, deadline: Deadline
) -> None:
    """With one core, the proof gets what a longer search leaves, and gives back what it leaves."""
    if len(hub.instance.stores) > EASY_STORES:
        search.run(deadline.share(ONE_CORE_SEARCH_SHARE), 1, 2 * first_rounds)
    hub.announce("bounding")
    proof.run(deadline)
    if not hub.is_settled and not deadline.passed:
        hub.announce("searching")
        search.run(deadline, 1)
