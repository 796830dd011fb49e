"""`run`: solve an instance and report the plan."""

from dataclasses import replace
from typing import Annotated

import typer

from hybrid.cli.app import INTERRUPTED, NO_PLAN, command
from hybrid.cli.options import Against, AsJson, DayUnderWay, Outputs, Solving, Source
from hybrid.cli.outputs import check_outputs, show_summary, warnings_last, write_outputs
from hybrid.cli.reading_options import Reading

Record = Annotated[
    bool,
    typer.Option(
        "--record", help="In JSON of format 1 too: version, options, hash, cost to serve."
    ),
]


@command(
    "Plans",
    "hvrp run original",
    "hvrp run stores.csv --vehicles fleet.csv --out plan.html --out sheets.xlsx",
    "hvrp run monday.json --set min_quality=0.9 --time-limit 10 --json",
    "hvrp run monday.json --start plan.json --now 9:30 --out-of-service 2",
)
def run(
    source: Source,
    reading: Reading,
    solving: Solving,
    underway: DayUnderWay,
    against: Against = None,
    out: Outputs = None,
    as_json: AsJson = False,
    record: Record = False,
) -> None:
    """Find the cheapest plan, and prove how far from optimal it can be.

    Exit status: 0 with a plan, 2 for bad input, 3 without a plan, 130 after Ctrl-C.
    """
    from hybrid import solve
    from hybrid.cli.progress import show_progress
    from hybrid.reports.content.saving import baseline_of
    from hybrid.reports.exports.json_record import to_json
    from hybrid.reports.text.terminal import print_result
    from instances import load_plan

    keywords = solving.keywords() | underway.keywords()
    instance = reading.load(source)
    check_outputs(
        out, instance, [*reading.files(source), solving.start, underway.progress, against]
    )
    other = None if against is None else baseline_of(instance, load_plan(against, instance))
    show_summary(instance)
    with warnings_last(instance.warnings, as_json) as warnings:
        with show_progress(instance.notes, instance.warnings) as on_progress:
            result = solve(instance, **keywords, on_progress=on_progress)
        warnings += result.warnings
        is_recorded = record or instance.format > 1 or result.now is not None
        result = replace(result, options=result.options if is_recorded else None, baseline=other)
        with write_outputs(out, result.save):
            if as_json:
                typer.echo(to_json(result.to_dict()))
            else:
                print_result(result)
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)
    if result.plan is None:
        raise typer.Exit(NO_PLAN)
