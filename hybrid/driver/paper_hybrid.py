"""The hybrid of the paper's section 5.4: the GA's cost is an upper bound for the big-M model."""

from hybrid.driver.hub import Hub
from hybrid.driver.paper_stages import run_paper_ga, solve_big_m
from hybrid.driver.solve_settings import SolveSettings
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour


def paper_hybrid(
    hub: Hub, settings: SolveSettings, start: tuple[Tour, ...], deadline: Deadline
) -> None:
    """Run the GA, and give its plan and cost to the big-M model.

    The plan is the warm start of branch and bound, and its cost fathoms every dearer branch.
    """
    hub.announce("searching")
    hub.steps.append(run_paper_ga(hub, settings, start, deadline))
    _, plan = hub.best
    hub.announce("bounding")
    hub.steps.append(solve_big_m(hub, settings, plan, deadline))
