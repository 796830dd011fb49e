"""What the study commands share: where their runs happen, and where their report goes."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from hybrid.cli.app import INTERRUPTED, NO_PLAN
from hybrid.cli.options import AsJson, Solver, SolverOption, Strengthen, parse_solver_options
from hybrid.cli.outputs import write_outputs

if TYPE_CHECKING:
    from hybrid.studies import Report, Runner
    from hybrid.studies.runs import Run, Tally


def _running(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Where the runs happen")


@dataclass(frozen=True)
class Modelling:
    """The options of `hybrid.solve` that the paper's studies leave to the user."""

    solver: Solver = "highs"
    solver_option: SolverOption = None
    strengthen: Strengthen = True

    def keywords(self) -> dict[str, Any]:
        options = parse_solver_options(self.solver_option)
        return {"solver": self.solver, "solver_options": options, "strengthen": self.strengthen}


@dataclass(frozen=True)
class Reporting:
    """Prints a report and writes its files."""

    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Write .md, .csv, .tex or .json, or a figure as .png, .svg or .pdf. Repeatable.",
        ),
    ] = None
    format: Annotated[
        Literal["table", "markdown", "csv", "latex"], typer.Option(help="How to print the tables.")
    ] = "table"
    as_json: AsJson = False

    def check(self, inputs: Iterable[Path | None], *, has_figure: bool) -> None:
        from hybrid.studies.report import check_output

        inputs = list(inputs)
        for path in self.out or ():
            check_output(path, inputs, has_figure=has_figure)

    def deliver(self, report: "Report") -> None:
        from hybrid.studies.report import print_table

        with write_outputs(self.out, report.save):
            if self.as_json or self.format != "table":
                typer.echo(report.render("json" if self.as_json else self.format), nl=False)
            else:
                for table in report.tables:
                    print_table(table)
            for failure in dict.fromkeys(report.failures):
                _say(f"failed: {failure}")
        if report.failures:
            raise typer.Exit(NO_PLAN)


@dataclass(frozen=True)
class Study(Reporting):
    """Runs a study with progress, and then delivers its report."""

    workers: Annotated[int, _running("Local processes, each with one run at a time.", "N")] = 1
    scheduler: Annotated[str | None, _running("Use this Dask cluster instead.", "ADDRESS")] = None
    runs: Annotated[
        Path | None, _running("Keep the runs in this folder, and reuse those in it.", "FOLDER")
    ] = None

    def conduct(
        self,
        study: Callable[["Runner"], "Report"],
        options: dict[str, Any],
        inputs: Iterable[Path | None] = (),
        *,
        has_figure: bool = False,
    ) -> None:
        """Check the files and the solver in `options` first, as a study may take long."""
        from hvrp_exact import solvers
        from hybrid.studies import open_runner

        self.check(inputs, has_figure=has_figure)
        try:
            with (
                _progress() as on_run,
                open_runner(
                    workers=self.workers, scheduler=self.scheduler, runs=self.runs, on_run=on_run
                ) as runner,
            ):
                if "solver" in options:
                    runner.require(solvers.Solver(options["solver"], options["solver_options"]))
                report = study(runner)
        except KeyboardInterrupt:
            _say("Interrupted. The finished runs are saved: the same command resumes.")
            raise typer.Exit(INTERRUPTED) from None
        if runner.tally.resumed:
            _say(f"{runner.tally.resumed} of {runner.tally.total} runs were saved ones")
        self.deliver(report)


def _say(message: str) -> None:
    from hybrid.reports.content.wording import printable

    typer.echo("\n".join(map(printable, message.split("\n"))), err=True)


@contextmanager
def _progress() -> Iterator[Callable[["Run", "Tally"], None]]:
    """On standard error: a live line on a terminal, and elsewhere one line for each run."""
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    from hybrid.reports.content.wording import printable

    console = Console(stderr=True)
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    live = Progress(*columns, console=console, transient=True)
    task = live.add_task("starting", total=None)

    def on_run(run: "Run", tally: "Tally") -> None:
        line = printable(f"{tally.done}/{tally.total} {run.label}: {run.status}")
        if console.is_terminal:
            live.update(task, description=line)
        else:
            _say(line)

    if console.is_terminal:
        with live:
            yield on_run
    else:
        yield on_run
