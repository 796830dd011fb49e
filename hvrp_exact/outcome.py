"""What an exact method returns."""

from dataclasses import dataclass

from instances import Plan


@dataclass(frozen=True)
class Outcome:
    """The best valid plan, a bound on every plan's exact cost, or the proof that there is none."""

    plan: Plan | None
    bound: float | None
    infeasible: bool = False
    failure: str | None = None
    """Why the solver gave up. The plan and the bound are what was known by then."""
