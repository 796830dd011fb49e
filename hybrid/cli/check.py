"""`check`: price any plan and list the rules that it breaks."""

from pathlib import Path
from typing import Annotated

import typer

from hybrid.cli.app import NO_PLAN, command
from hybrid.cli.options import Against, AsJson, Outputs, Source
from hybrid.cli.outputs import check_outputs, warnings_last, write_outputs
from hybrid.cli.reading_options import Reading

PlanFile = Annotated[
    Path,
    typer.Argument(
        metavar="PLAN",
        help="A result or plan in JSON, a run sheet, a table of tours or a .sol file.",
    ),
]
AcceptUnserved = Annotated[
    bool,
    typer.Option("--allow-unserved", help="Accept the stores that a result lists as unserved."),
]


@command(
    "Plans",
    "hvrp check original plan.json",
    "hvrp check orders.xlsx edited.xlsx --against plan.json --out edited.html",
)
def check(
    source: Source,
    plan_file: PlanFile,
    reading: Reading,
    against: Against = None,
    allow_unserved: AcceptUnserved = False,
    out: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Price any plan, and list each rule that it breaks.

    Exit status: 0 for a valid plan, 2 for bad input, 3 if a rule is broken.
    """
    from hybrid.reports.content.saving import baseline_of
    from hybrid.reports.content.verdicts import judged
    from hybrid.reports.exports.json_record import baseline_record, pricing_record, to_json
    from hybrid.reports.text.terminal import print_check
    from hybrid.result import Result
    from instances.formats.plans import plan_in, terms_left_out
    from instances.formats.source import Source as File
    from instances.judging.long_driving import long_driving
    from instances.problem.model import remarked

    instance = reading.load(source)
    check_outputs(out, instance, [*reading.files(source), plan_file, against])
    plan = plan_in(File.read(plan_file), instance, allow_unserved=allow_unserved)
    pricing, left = judged(instance, plan)
    other = None
    if against is not None:
        given = plan_in(File.read(against), instance, allow_unserved=allow_unserved)
        other = baseline_of(instance, given)
    found = long_driving(instance, pricing) + terms_left_out(plan_file, against)
    instance = remarked(
        instance, notes=instance.notes + plan.notes, warnings=instance.warnings + found
    )
    result = Result(
        instance, "given", "feasible", plan, pricing, None, 0.0, unserved=left, baseline=other
    )
    files = out if pricing.feasible else None
    with warnings_last(instance.warnings, as_json), write_outputs(files, result.save):
        if as_json:
            beside = baseline_record(instance, pricing, other)
            typer.echo(to_json({**pricing_record(instance, pricing, left), **beside}))
        else:
            print_check(instance, pricing, other, left)
        if out and not files:
            typer.echo("no file was written, as the plan breaks a rule", err=True)
    if not pricing.feasible:
        raise typer.Exit(NO_PLAN)
