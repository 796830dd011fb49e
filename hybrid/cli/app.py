"""The application, how a command joins it, and its exit statuses.

    @command("Plans", "hvrp count stores.csv --vehicles fleet.csv")
    def count(source: Source, reading: Reading) -> None:
        '''Count the stores.'''
        print(len(reading.load(source).stores))

A parameter whose type is a dataclass stands for all the options that are its fields.
Tests call `typer.testing.CliRunner().invoke(hybrid.cli.app, [...])`.
"""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Annotated, Any, TypeVar

import typer

BAD_INPUT = 2
NO_PLAN = 3
INTERRUPTED = 130

Command = TypeVar("Command", bound=Callable[..., None])


def _examples(*lines: str) -> str:
    return "\n\n".join(["Examples:", *lines])


app = typer.Typer(
    epilog=_examples(
        "hvrp run original",
        "hvrp template orders.xlsx",
        "hvrp run orders.xlsx --out plan.html --out sheets.xlsx",
        "hvrp check orders.xlsx sheets.xlsx",
    ),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from hybrid.version import hvrp_version

        typer.echo(f"hvrp {hvrp_version()}" if hvrp_version() else "hvrp, run from its sources")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Route perishable goods with a mixed fleet, and prove how good the plan is."""


def command(panel: str, *examples: str) -> Callable[[Command], Command]:
    """Add a function as a command, listed in `--help` under `panel`, with example calls."""

    def register(function: Command) -> Command:
        add = app.command(rich_help_panel=panel, epilog=_examples(*examples))
        add(_report_bad_input(_expand_groups(function)))
        return function

    return register


def _report_bad_input(function: Callable[..., None]) -> Callable[..., None]:
    """The one place where an `InputError` becomes a message and an exit status."""

    @wraps(function)
    def guarded(**values: Any) -> None:
        from instances import InputError

        try:
            function(**values)
        except InputError as error:
            typer.echo(f"error: {error}", err=True)
            raise typer.Exit(BAD_INPUT) from None

    return guarded


def _expand_groups(function: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter, and hand the function the dataclass."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(function, eval_str=True).parameters.items():
        if isinstance(group := parameter.annotation, type) and is_dataclass(group):
            groups[name] = group
            flat += inspect.signature(group, eval_str=True).parameters.values()
        else:
            flat.append(parameter)

    @wraps(function)
    def grouped(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        function(**values)

    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in flat]
    grouped.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    grouped.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return grouped
