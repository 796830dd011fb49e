from pathlib import Path
from statistics import fmean, stdev

import pytest

from benchmarks.common import cases
from hvrp_ga import paper_ga
from hybrid.studies import batch
from instances import InputError, load


def test_every_instance_and_seed_has_its_row_even_if_it_could_not_be_read(runner):
    instances = {"lost": InputError("no such file"), "small": load("original", first=3)}
    report = batch(instances, runner, seeds=[4, 5])
    assert [row[:3] for row in report.tables[0].rows] == [
        ("lost", 4, "failed"),
        ("lost", 5, "failed"),
        ("small", 4, "optimal"),
        ("small", 5, "optimal"),
    ]
    assert set(report.failures) == {"lost: no such file"}


def test_format_2_runs_are_saved_and_resumed(runner):
    instances = {"day": load(Path(__file__).parents[2] / "samples" / "day" / "instance.json")}
    first, again = (batch(instances, runner, method="ga", iterations=200) for _ in range(2))
    (run,) = first.record["runs"]
    assert (run["result"]["format"], run["result"]["status"]) == (2, "feasible")
    assert again.record == first.record and runner.tally.resumed == 1


def test_runs_with_the_extensions_are_saved_and_resumed(runner):
    mixtures = [case for case in cases("rules") if case.name in ("mixed-1", "mixed-2")]
    instances = {case.name: case.load() for case in mixtures}
    first, again = (batch(instances, runner) for _ in range(2))
    costs = [row["cost"] for row in first.tables[0].records]
    assert costs == pytest.approx([case.best_known for case in mixtures])
    assert again.record == first.record and runner.tally.resumed == 2


def test_two_settings_are_summed_up_and_compared_seed_by_seed(runner):
    instance, options = load("original"), {"method": "ga", "ga": "paper", "population": 20}
    vary = {"generations": [0, 20]}
    report = batch({"paper": instance}, runner, seeds=range(6), vary=vary, **options)
    costs = [paper_ga(instance, seed=s, population=20, generations=20).cost for s in range(6)]
    _, longer = report.record["summary"]
    expected = {"mean": fmean(costs), "sd": stdev(costs), "best": min(costs), "generations": 20}
    assert expected.items() <= longer.items()
    (test,) = report.record["comparison"]
    assert (test["setting"], test["cheaper"]) == ("generations=20", 6)
    assert test["signed-rank p"] == pytest.approx(2 / 2**6)
