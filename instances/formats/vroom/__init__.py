"""VROOM's input files. Each key is kept, or named in a fault or a warning."""

from typing import Any

from instances.checking.draft import Draft
from instances.errors import refuse
from instances.formats.vroom.clock import Clock
from instances.formats.vroom.fleet import vehicle_types
from instances.formats.vroom.legs import Legs
from instances.formats.vroom.priorities import add_skip_costs
from instances.formats.vroom.problem import read_problem
from instances.formats.vroom.setup_times import share_setup
from instances.formats.vroom.tasks import stores


def read_vroom(document: dict[str, Any], source: str) -> Draft:
    problem = read_problem(document, source)
    legs = Legs(problem)
    clock = Clock(problem, lead=legs.longest_seconds)
    draft = Draft.empty(source)
    draft.parts["vehicle_types"] = vehicle_types(problem, legs, clock)
    draft.parts["stores"] = stores(problem, clock)
    draft.parts["depots"] = legs.depots()
    add_skip_costs(problem, legs, draft.entries("stores"))
    refuse(problem.faults.lines())
    draft.matrices.update(legs.matrices())
    if profiles := legs.profiles():
        draft.parts["profiles"] = profiles
    share_setup(problem, legs, clock, draft)
    draft.approximations = problem.approximations()
    draft.clock_times = clock.is_used
    draft.notes += problem.notes
    draft.warnings += problem.warnings.lines()
    return draft
