"""The insertions with the lowest estimates. Only these get a timetable, which is far slower."""

from hvrp_ga.sisr.buffers import LONGEST_SHORTLIST
from hvrp_ga.sisr.insertion_cost import Choice
from instances.compiled.jit import Record, Records, step

USUAL_SHORTLIST, SHORTLIST_BY_WAGES = 4, 2


@step
def shortlist_length(control: Record) -> int:
    usual = SHORTLIST_BY_WAGES if control.estimates_wages else USUAL_SHORTLIST
    return LONGEST_SHORTLIST if control.fresh else usual


@step
def bar_of(shortlist: Records, control: Record, best: Choice) -> float:
    """The price that an insertion must stay under, to be chosen or shortlisted."""
    if control.candidates < shortlist_length(control):
        return best.price
    return float(min(best.price, shortlist[control.candidates - 1].estimate))


@step
def enlist(shortlist: Records, control: Record, choice: Choice, untimed: float) -> None:
    control.candidates = min(control.candidates + 1, shortlist_length(control))
    rank = control.candidates - 1
    while rank and shortlist[rank - 1].estimate > choice.price:
        shortlist[rank] = shortlist[rank - 1]
        rank -= 1
    entry = shortlist[rank]
    entry.estimate, entry.after, entry.kind, entry.surcharge, entry.loads, entry.then = choice
    entry.untimed = untimed
