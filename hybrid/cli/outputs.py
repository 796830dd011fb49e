"""What commands do before and after their work: warnings, and the files of `--out`."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from hybrid.cli.streams import share_an_outlet

if TYPE_CHECKING:
    from instances import Instance


def show_summary(instance: "Instance") -> None:
    """Say back what was understood, on standard error, where it can be read during the solve."""
    from hybrid.reports.content.wording import printable
    from instances.setup.summary import say_back

    for label, text in say_back(instance):
        typer.echo(f"{typer.style(label, bold=True)}: {printable(text)}", err=True)


@contextmanager
def warnings_last(of_input: Sequence[str], is_for_programs: bool) -> Iterator[list[str]]:
    """Print these warnings, and those that the block adds, after all else, where they are seen.

    They go to standard error. A report for people ends with them too, and where both streams lead
    to one place, they are printed once.
    """
    warnings, ends_report = list(of_input), False
    try:
        yield warnings
        ends_report = not is_for_programs
    finally:
        if warnings and ends_report:
            typer.echo()
            echo_warnings(warnings, err=False)
        if not (ends_report and share_an_outlet(sys.stdout, sys.stderr)):
            echo_warnings(warnings)


def echo_warnings(warnings: Sequence[str], err: bool = True) -> None:
    from hybrid.reports.content.wording import printable

    for warning in warnings:
        typer.secho(f"warning: {printable(warning)}", err=err, fg="yellow")


def check_outputs(
    paths: list[Path] | None, instance: "Instance", inputs: Sequence[Path | None]
) -> None:
    from hybrid.reports.report_files import check_output

    for path in paths or ():
        check_output(path, instance, inputs)


@contextmanager
def write_outputs(paths: list[Path] | None, save: Callable[[Path], None]) -> Iterator[None]:
    """Write every file that can be written, then let the block print, then say how each fared.

    The files come first, as printing waits for as long as the reader of a pipe does.
    """
    from instances import InputError

    written, faults = [], []
    for path in paths or ():
        try:
            save(path)
            written.append(path)
        except InputError as error:
            faults.append(str(error))
        except Exception as error:  # whatever goes wrong in one report, the others go on
            faults.append(f"{path}: cannot be written ({type(error).__name__}: {error})")
    yield
    for path in written:
        typer.echo(f"wrote {path}", err=True)
    if faults:
        raise InputError(*faults)
