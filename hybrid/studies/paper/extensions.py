"""What each of the paper's four extensions is worth: the plan that ignores it, and the best."""

from dataclasses import asdict, dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any

from hybrid.reports.content.wording import count
from hybrid.reports.exports.json_record import pricing_record
from hybrid.studies.paper.extended_cases import ExtendedCase, extended_cases
from hybrid.studies.paper.methods import method_job
from hybrid.studies.paper.published_plans import spelled
from hybrid.studies.report import Column, Report, Table
from hybrid.studies.report.table import Cell
from hybrid.studies.runs import Run, Runner, failures
from instances import Plan, Pricing, load, price
from instances.judging.timetable import DayCosts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_IGNORES, _KNOWS = "ignores it", "knows it"
_WORTH = (
    Column("extension"),
    Column(_IGNORES, ".2f"),
    Column("broken rules", "d"),
    Column(_KNOWS, ".2f"),
    Column("status"),
    Column("gap", "z.2%"),
    Column("seconds", ".2f"),
    Column("saving", "z.2f"),
    Column("over original", "+z.2%"),
)


@dataclass(frozen=True)
class _Contest:
    """The plans that were found, by what they are called, and their prices under the extension."""

    case: ExtendedCase
    run: Run
    plans: dict[str, Plan]
    pricings: dict[str, Pricing]

    @property
    def saving(self) -> float | None:
        """None if the plan that ignores the extension cannot be driven, as then it has no worth."""
        ignoring = self.pricings.get(_IGNORES)
        if ignoring is None or not ignoring.feasible or self.run.cost is None:
            return None
        return ignoring.cost - self.run.cost


def extensions(runner: Runner, **options: Any) -> Report:
    """Solve the paper's case, and then with each extension. `options` are those of `solve`."""
    cases = extended_cases()
    instances = [load("original"), *(case.instance for case in cases)]
    original, *runs = runner.run([method_job("hybrid", each, **options) for each in instances])
    contests = [_contest(case, original, run) for case, run in zip(cases, runs, strict=True)]
    return Report(
        [_worth(original, contests), _terms(contests), _routes(contests)],
        {"original": original.record, "extensions": [_record(each) for each in contests]},
        failures([original, *runs]),
        partial(_draw, contests),
    )


def _contest(case: ExtendedCase, original: Run, run: Run) -> _Contest:
    runs = {_IGNORES: original, _KNOWS: run}
    plans = {name: r.plan_for(case.instance) for name, r in runs.items() if r.cost is not None}
    pricings = {name: price(case.instance, plan) for name, plan in plans.items()}
    return _Contest(case, run, plans, pricings)


def _record(contest: _Contest) -> dict[str, Any]:
    case, ignoring = contest.case, contest.pricings.get(_IGNORES)
    return {
        "extension": case.name,
        "assumptions": case.assumptions,
        "ignoring": None if ignoring is None else pricing_record(case.instance, ignoring),
        "result": contest.run.record,
        "saving": contest.saving,
    }


def _worth(original: Run, contests: list[_Contest]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for contest in contests:
        ignoring, (cost, _, gap, seconds) = contest.pricings.get(_IGNORES), contest.run.figures
        judged = (None, None) if ignoring is None else (ignoring.cost, len(ignoring.violations))
        rise = cost / original.cost - 1 if cost and original.cost else None
        solved = cost, contest.run.status, gap, seconds
        rows.append((contest.case.name, *judged, *solved, contest.saving, rise))
    found = "no plan" if original.cost is None else f"{original.cost:.2f}"
    notes = [
        f"'{_IGNORES}' is the best plan for the original case ({found}, {original.status}), priced"
        " under the extension. If it breaks a rule it cannot be driven, and has no saving.",
        *(f"{each.case.name}: {each.case.assumptions}" for each in contests),
    ]
    return Table("What each extension is worth", _WORTH, rows, notes)


def _terms(contests: list[_Contest]) -> Table:
    terms = [term.name for term in fields(DayCosts) if term.name != "skipped"]
    columns = [Column("extension"), Column("plan"), *(Column(t, ".2f") for t in [*terms, "total"])]
    rows = [
        (each.case.name, name, *(asdict(pricing.costs)[term] for term in terms), pricing.cost)
        for each in contests
        for name, pricing in each.pricings.items()
    ]
    return Table("Cost terms under each extension", columns, rows)


def _routes(contests: list[_Contest]) -> Table:
    rows = [
        (each.case.name, name, spelled(plan))
        for each in contests
        for name, plan in each.plans.items()
    ]
    broken = [
        f"{each.case.name}, the plan that {name}: {violation}"
        for each in contests
        for name, pricing in each.pricings.items()
        for violation in pricing.violations
    ]
    notes = ["A route reads 'vehicle type: stores in order'.", *broken]
    return Table("The plans", [Column("extension"), Column("plan"), Column("routes")], rows, notes)


def _draw(contests: list[_Contest], figure: "Figure") -> None:
    from hybrid.reports.maps.layout import layout
    from hybrid.reports.maps.picture import draw_routes

    figure.set_size_inches(11, 4 * len(contests))
    positions = layout(contests[0].case.instance)
    for contest, row in zip(contests, figure.subplots(len(contests), 2), strict=True):
        for axes, name in zip(row, (_IGNORES, _KNOWS), strict=True):
            title = f"{contest.case.name}, {name}: {_verdict(contest.pricings.get(name))}"
            plan = contest.plans.get(name, Plan())
            draw_routes(axes, contest.case.instance, plan, title=title, positions=positions)


def _verdict(pricing: Pricing | None) -> str:
    if pricing is None:
        return "no plan"
    if pricing.feasible:
        return f"{pricing.cost:.2f}"
    return f"breaks {count(len(pricing.violations), 'rule')}"
