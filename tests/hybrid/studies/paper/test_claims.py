from importlib import import_module

import pytest

from hybrid.studies.paper import claims, fleet_growth, speed_up
from hybrid.studies.paper.significance import rank_tests
from hybrid.studies.runs import Run
from hybrid.studies.sweep import Point


def run(status="optimal", seconds=1.0, search=0.0, vehicles=0):
    steps = [{"name": "search", "seconds": search}, {"name": "close", "seconds": 9}]
    routes = [{"vehicle_type": "van"}] * vehicles
    return Run(
        "", {"status": status, "cost": 1, "seconds": seconds, "steps": steps, "routes": routes}
    )


class Scripted:
    """A runner on which the hybrid is four times as fast, and lasts one store longer."""

    def run(self, jobs):
        return [self.answer(job) for job in jobs]

    def answer(self, job):
        stores = len(job.instance.stores)
        if job.options["method"] == "hybrid":
            return run("optimal" if stores < 9 else "feasible", seconds=2, search=1)
        return run("optimal" if stores < 8 else "feasible", seconds=8)


def test_timing_goes_on_until_both_methods_fail():
    assert speed_up.speed_up(Scripted(), seeds=2).tables[0].rows == [
        (6, 2, 8, 2, 2, 0.25, 0.125),
        (7, 2, 8, 2, 2, 0.25, 0.125),
        (8, 0, 8, 2, 2, None, None),
        (9, 0, 8, 0, 2, None, None),
    ]


def test_four_pairs_give_the_smallest_p_values_that_counting_predicts():
    apart = [(1, 11), (2, 13), (3, 15), (4, 17)]
    assert rank_tests(apart) == pytest.approx((4, 4, 0, 2 / 70, 2 / 16))


def test_equal_costs_are_no_evidence():
    assert rank_tests([(5, 5 + 1e-10), (7, 7)]) == (2, 0, 2, 1, 1)


def test_only_proved_optima_decide_where_the_fleet_grows():
    runs = {8: run(vehicles=3), 6: run("feasible", vehicles=4), 5: run(vehicles=3)}
    points = [Point({"latest": value}, result) for value, result in runs.items()]
    assert fleet_growth.first_growth("latest", points).startswith("No proved optimum")
    points.append(Point({"latest": 4}, run(vehicles=4)))
    assert "between latest = 5 (3 vehicles) and 4 (4)" in fleet_growth.first_growth(
        "latest", points
    )


@pytest.mark.thorough
def test_the_claims_on_real_runs(runner, monkeypatch):
    monkeypatch.setattr(fleet_growth, "_TIGHTENING", {"latest": (5, 4)})
    monkeypatch.setattr(import_module("hybrid.studies.paper.claims"), "speed_up", scripted_speed_up)
    report = claims(runner, seeds=1)
    published, medians, *_ = report.record["significance"]["samples"]
    assert published["Mann-Whitney p"] > 0.05
    assert published["GA dearer"] == medians["pairs"] == 4
    assert [point["fleet"] for point in report.record["fleet_growth"]["points"]] == [3, 4]
    assert len(report.tables) == 3 and not report.failures


def scripted_speed_up(_, seeds, **options):
    return speed_up.speed_up(Scripted(), seeds, **options)
