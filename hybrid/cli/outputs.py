"""What `run` and `check` do before and after their work: warnings, and the files of `--out`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from hybrid.result import Result
    from instances import Instance


def show_warnings(about: "Instance | Result") -> None:
    from hybrid.reports.wording import printable

    for warning in about.warnings:
        typer.echo(f"warning: {printable(warning)}", err=True)


def check_outputs(
    paths: list[Path] | None, instance: "Instance", inputs: Sequence[Path | None]
) -> None:
    from hybrid.reports.saving import check_output

    for path in paths or ():
        check_output(path, instance, inputs)


@contextmanager
def write_outputs(paths: list[Path] | None, result: "Result") -> Iterator[None]:
    """Write the files after the block that prints, even if a closed pipe ends it early."""
    try:
        yield
    finally:
        for path in paths or ():
            result.save(path)
            typer.echo(f"wrote {path}", err=True)
