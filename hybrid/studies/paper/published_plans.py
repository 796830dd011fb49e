"""Tables 4-11 and Figures 10-13: the published plans beside the optimal ones."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from hybrid.reports.exports.json_record import pricing_record
from hybrid.studies.paper.methods import method_job
from hybrid.studies.report import Column, Report, Table
from hybrid.studies.runs import Run, Runner, failures
from instances import Instance, Plan, Pricing, load, price
from instances.cases import NAMES, published

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIRST_TABLE, _FIRST_FIGURE = 4, 10


@dataclass(frozen=True)
class _CasePlans:
    """The two plans of a case, by what they are called."""

    number: int
    instance: Instance
    plans: dict[str, Plan]

    @property
    def pricings(self) -> dict[str, Pricing]:
        return {name: price(self.instance, plan) for name, plan in self.plans.items()}


def plans(runner: Runner, **options: Any) -> Report:
    """Price the paper's plan for each case, and set the best plan that we find beside it."""
    instances = [load(name) for name in NAMES]
    runs = runner.run([method_job("hybrid", instance, **options) for instance in instances])
    cases = [
        _CasePlans(
            number, instance, {"published": published(instance.name).plan, **_ours(instance, run)}
        )
        for number, (instance, run) in enumerate(zip(instances, runs, strict=True))
    ]
    records = [
        {
            "case": case.instance.name,
            "published": pricing_record(case.instance, case.pricings["published"]),
            "result": run.record,
        }
        for case, run in zip(cases, runs, strict=True)
    ]
    tables = [table for case in cases for table in (_arrivals(case), _costs(case))]
    return Report(
        [_routes(cases), *tables], {"cases": records}, failures(runs), partial(_draw, cases)
    )


def _ours(instance: Instance, run: Run) -> dict[str, Plan]:
    if run.cost is None:
        return {}
    return {"optimal" if run.status == "optimal" else "best found": run.plan_for(instance)}


def _routes(cases: list[_CasePlans]) -> Table:
    columns = [Column("case"), Column("plan"), Column("cost", ".4f"), Column("routes")]
    rows = [
        (case.instance.name, name, case.pricings[name].cost, spelled(plan))
        for case in cases
        for name, plan in case.plans.items()
    ]
    note = "A route reads 'vehicle type: stores in order'. Every plan is priced by our checker."
    return Table("The published plans and ours", columns, rows, [note])


def spelled(plan: Plan) -> str:
    return " / ".join(f"{route.vehicle_type}: {' '.join(route.stops)}" for route in plan.routes)


def _arrivals(case: _CasePlans) -> Table:
    columns = [Column("store")]
    rows: dict[str, list[Any]] = {store.id: [store.id] for store in case.instance.stores}
    for name, pricing in case.pricings.items():
        columns += [Column(f"{name}: hours", ".2f"), Column(f"{name}: quality", ".2%")]
        for route in pricing.routes:
            for stop in route.stops:
                rows[stop.id] += [stop.arrival, stop.quality]
    title = f"Table {_FIRST_TABLE + 2 * case.number}: arrival and quality, {case.instance.name}"
    return Table(title, columns, list(rows.values()))


def _costs(case: _CasePlans) -> Table:
    columns = [Column("term"), *(Column(name, ".2f") for name in case.plans)]
    sides = [{**asdict(p.costs), "total": p.cost} for p in case.pricings.values()]
    rows = [(term, *(side[term] for side in sides)) for term in sides[0]]
    title = f"Table {_FIRST_TABLE + 2 * case.number + 1}: costs, {case.instance.name}"
    return Table(title, columns, rows)


def _draw(cases: list[_CasePlans], figure: "Figure") -> None:
    from hybrid.reports.maps.layout import layout
    from hybrid.reports.maps.picture import draw_routes

    figure.set_size_inches(11, 4 * len(cases))
    positions = layout(cases[0].instance)
    for case, row in zip(cases, figure.subplots(len(cases), 2), strict=True):
        heading = f"Figure {_FIRST_FIGURE + case.number}, {case.instance.name}"
        for axes, (name, plan) in zip(row, case.plans.items(), strict=False):
            title = f"{heading}: {name}, {case.pricings[name].cost:.2f}"
            draw_routes(axes, case.instance, plan, title=title, positions=positions)
