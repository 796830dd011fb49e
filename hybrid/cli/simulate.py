"""`simulate`: drive any plan through random days."""

from pathlib import Path
from typing import Annotated

import typer

from hybrid.cli.app import NO_PLAN, command
from hybrid.cli.check import PlanFile
from hybrid.cli.options import Source
from hybrid.cli.outputs import warnings_last
from hybrid.cli.reading_options import Reading
from hybrid.cli.study_options import Reporting


@command(
    "Plans",
    "hvrp simulate original plan.json --set demand_sd=0.2",
    "hvrp simulate monday.json plan.json --travel-sd 0.2 --days 50000 --out costs.png",
)
def simulate(
    source: Source,
    plan_file: PlanFile,
    reading: Reading,
    reporting: Reporting,
    days: Annotated[int, typer.Option(metavar="N", help="How many days to draw.")] = 10_000,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same days.")] = 0,
    travel_sd: Annotated[
        float,
        typer.Option(
            metavar="SHARE", help="The standard deviation of each leg's driving time: 0.2 is 20%."
        ),
    ] = 0,
) -> None:
    """Drive a plan through random days: how often trips run short, and the spread of cost.

    A plan that breaks a rule is driven too, with a warning for each.

    Exit status: 0 with a plan, 2 for bad input, 3 if the file has no route to drive.
    """
    from hybrid import simulation
    from hybrid.reports.content.wording import printable
    from hybrid.studies.simulated import simulation_report

    inputs: list[Path | None] = [*reading.files(source), plan_file]
    reporting.check(inputs, has_figure=True)
    instance = reading.load(source)
    is_for_programs = reporting.as_json or reporting.format != "table"
    with warnings_last(instance.warnings, is_for_programs) as warnings:
        driven = simulation.simulate(instance, plan_file, days=days, seed=seed, travel_sd=travel_sd)
        if not driven.routes and not driven.pricing.feasible:
            reason = printable(driven.pricing.violations[0])
            typer.echo(f"{plan_file}: there is no route to drive; {reason}", err=True)
            raise typer.Exit(NO_PLAN)
        warnings += (f"the plan breaks a rule: {each}" for each in driven.pricing.violations)
        reporting.deliver(simulation_report(driven))
