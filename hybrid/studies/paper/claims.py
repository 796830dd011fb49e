"""The paper's three claims, each put to a test."""

from typing import Any

from hybrid.studies.paper.fleet_growth import fleet_growth
from hybrid.studies.paper.significance import significance
from hybrid.studies.paper.speed_up import speed_up
from hybrid.studies.report import Report
from hybrid.studies.runs import Runner


def claims(
    runner: Runner, *, seeds: int = 20, timed_seeds: int = 3, time_limit: float = 20, **options: Any
) -> Report:
    """Test the hybrid's speed-up, the Mann-Whitney result and the growth of the fleet."""
    options["time_limit"] = time_limit
    parts = {
        "speed_up": speed_up(runner, timed_seeds, **options),
        "significance": significance(runner, seeds, **options),
        "fleet_growth": fleet_growth(runner, **options),
    }
    return Report(
        [table for part in parts.values() for table in part.tables],
        {name: part.record for name, part in parts.items()},
        [failure for part in parts.values() for failure in part.failures],
    )
