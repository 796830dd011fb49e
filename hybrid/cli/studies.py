"""The studies: five on the paper, and `sweep` and `batch` for any instance."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hybrid.cli.app import command
from hybrid.cli.options import Solving, Source, TimeLimit, parse_pairs
from hybrid.cli.outputs import echo_warnings
from hybrid.cli.reading_options import Reading
from hybrid.cli.study_options import Modelling, Study

if TYPE_CHECKING:
    from instances import InputError, Instance

_PANEL = "Studies"

Sources = Annotated[
    list[str], typer.Argument(metavar="INSTANCE", help="Files, or cases of the paper.")
]
Cases = Annotated[
    list[str] | None,
    typer.Argument(metavar="INSTANCE", help="Files or cases; the paper's four by default."),
]
Seeds = Annotated[int, typer.Option(min=1, metavar="N", help="How many seeds to run.")]
_VARY = typer.Option(
    metavar="KEY=V1,V2,...",
    help="A key of --set, or an option such as solver or method, and its values. Repeatable.",
)


@command(_PANEL, "hvrp compare --out table13.tex", "hvrp compare original --first 7 --json")
def compare(
    reading: Reading,
    modelling: Modelling,
    study: Study,
    sources: Cases = None,
    seeds: Seeds = 20,
    time_limit: TimeLimit = 45,
) -> None:
    """Regenerate the paper's Table 13: the big-M model, its GA, its hybrid and ours."""
    from hybrid.studies import paper
    from instances.cases import NAMES

    sources = sources or list(NAMES)
    instances = [_load(reading, source) for source in sources]
    options = {**modelling.keywords(), "time_limit": time_limit}
    inputs = [file for source in sources for file in reading.files(source)]
    study.conduct(partial(paper.compare, instances, seeds=seeds, **options), options, inputs)


@command(_PANEL, "hvrp plans --out figures.png --out tables.md")
def plans(modelling: Modelling, study: Study, time_limit: TimeLimit = 60) -> None:
    """Set the paper's plans beside the optimal ones: Tables 4-11 and Figures 10-13."""
    from hybrid.studies import paper

    options = {**modelling.keywords(), "time_limit": time_limit}
    study.conduct(partial(paper.plans, **options), options, has_figure=True)


@command(_PANEL, "hvrp claims", "hvrp claims --time-limit 120 --timed-seeds 5 --workers 4")
def claims(
    modelling: Modelling,
    study: Study,
    seeds: Seeds = 20,
    timed_seeds: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many seeds to time the MIP with.")
    ] = 3,
    time_limit: TimeLimit = 20,
) -> None:
    """Test the paper's claims on the hybrid's speed, the GA's quality and the fleet's size."""
    from hybrid.studies import paper

    options = {**modelling.keywords(), "time_limit": time_limit}
    study.conduct(partial(paper.claims, seeds=seeds, timed_seeds=timed_seeds, **options), options)


@command(_PANEL, "hvrp tune --out effects.png", "hvrp tune monday.json --seeds 30 --workers 4")
def tune(reading: Reading, study: Study, source: Source = "original", seeds: Seeds = 10) -> None:
    """Repeat the paper's Taguchi L16 study of its GA: Table 12 and Figure 14."""
    from hybrid.studies import paper

    design = partial(paper.tune, _load(reading, source), seeds=seeds)
    study.conduct(design, {}, reading.files(source), has_figure=True)


@command(_PANEL, "hvrp extensions", "hvrp extensions --out worth.png --out worth.md")
def extensions(modelling: Modelling, study: Study, time_limit: TimeLimit = 60) -> None:
    """Add congestion, products, pickups or uncertain demand to the paper's case, one at a time.

    The best plan that ignores the extension is set beside the best plan that knows it.
    """
    from hybrid.studies import paper

    options = {**modelling.keywords(), "time_limit": time_limit}
    study.conduct(partial(paper.extensions, **options), options, has_figure=True)


@command(
    _PANEL,
    "hvrp sweep original --vary min_quality=0.8,0.9,0.93 --out sweep.png",
    "hvrp sweep original --vary latest=8,5,4 --vary decay_rate=0.01,0.02 --out sweep.csv",
    "hvrp sweep original --first 7 --method exact --no-screen --vary solver=highs,scip",
)
def sweep(
    source: Source,
    vary: Annotated[list[str], _VARY],
    reading: Reading,
    solving: Solving,
    study: Study,
) -> None:
    """See how cost, fleet, bound and time change with the instance's fields or with options."""
    from hybrid import studies

    values = _parse_vary(vary)
    instance = _load(reading, source)
    options = _solve_options(solving, instance)
    inputs = [*reading.files(source), solving.start]
    grid = partial(studies.sweep, instance, values, **options)
    study.conduct(grid, {}, inputs, has_figure=True)


@command(
    _PANEL,
    "hvrp batch week/*.json --workers 4 --out week.csv",
    "hvrp batch A B --seeds 10 --method ga --iterations 200 --vary ga=paper,memetic",
    "hvrp batch monday.json --seeds 10 --method ga --scheduler tcp://127.0.0.1:8786",
)
def batch(
    sources: Sources,
    reading: Reading,
    solving: Solving,
    study: Study,
    seeds: Seeds = 1,
    vary: Annotated[list[str] | None, _VARY] = None,
) -> None:
    """Solve many instances, or one with many seeds, into one table.

    Seeds count up from --seed, and give the mean, spread and best of the costs. With --vary, each
    setting is tested against the first. A file that cannot be read does not stop the others.
    """
    from hybrid import studies
    from instances import InputError, Instance

    values = _parse_vary(vary or [])
    instances = {source: _load_or_error(reading, source) for source in sources}
    readable = [instance for instance in instances.values() if isinstance(instance, Instance)]
    if not readable:
        raise InputError(*map(str, instances.values()))
    options = _solve_options(solving, readable[0])
    first = options.pop("seed")
    inputs = [solving.start, *(file for source in sources for file in reading.files(source))]
    numbers = range(first, first + seeds)
    runs = partial(studies.batch, instances, seeds=numbers, vary=values, **options)
    study.conduct(runs, {}, inputs)


def _parse_vary(pairs: list[str]) -> dict[str, list[str]]:
    from instances import InputError

    lists = parse_pairs("--vary", pairs)
    if len(lists) < len(pairs):
        raise InputError("--vary: a key is given twice; list all its values at once")
    return {key: [value.strip() for value in text.split(",")] for key, text in lists.items()}


def _load(reading: Reading, source: str) -> "Instance":
    instance = reading.load(source)
    echo_warnings(instance.warnings)
    return instance


def _load_or_error(reading: Reading, source: str) -> "Instance | InputError":
    from instances import InputError

    try:
        return _load(reading, source)
    except InputError as error:
        return error


def _solve_options(solving: Solving, instance: "Instance") -> dict[str, Any]:
    """The keywords of `solve`, with the start read, as a cluster's workers cannot see the file."""
    from instances import load_plan

    start = solving.start and load_plan(solving.start, instance)
    options = {**solving.keywords(), "start": start}
    # Left out where they are not used, so that saved runs keep their keys.
    return {k: value for k, value in options.items() if value or k not in ("lock", "move_cost")}
