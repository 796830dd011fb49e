"""What commands do before and after their work: warnings, and the files of `--out`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from hybrid.result import Result
    from instances import Instance


def show_summary(instance: "Instance") -> None:
    """Say back what was understood, on standard error, where it can be read during the solve."""
    from hybrid.reports.content.wording import printable
    from instances.setup import say_back

    for label, text in say_back(instance):
        typer.echo(f"{typer.style(label, bold=True)}: {printable(text)}", err=True)


def show_warnings(about: "Instance | Result") -> None:
    echo_warnings(about.warnings)


@contextmanager
def warnings_last(warnings: Sequence[str], is_for_programs: bool) -> Iterator[None]:
    """Repeat the warnings after all that the block prints, which has pushed them out of view.

    They end standard output, so that a saved report has them too, unless a program reads that.
    """
    try:
        yield
    finally:
        if warnings:
            typer.echo(err=is_for_programs)
            echo_warnings(warnings, err=is_for_programs)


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
