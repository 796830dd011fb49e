from itertools import combinations

import pytest

from hybrid.studies.paper import tune
from hybrid.studies.paper.tuning import DESIGN
from hybrid.studies.runs import Run
from instances import load


class Additive:
    """A runner on which the cost is the population plus ten times the seed."""

    def run(self, jobs):
        costs = (job.options["population"] + 10 * job.options["seed"] for job in jobs)
        return [Run("", {"status": "feasible", "cost": cost}) for cost in costs]


def test_the_design_is_orthogonal():
    for one, other in combinations(DESIGN[0], 2):
        assert len({(row[one], row[other]) for row in DESIGN}) == 16


def test_main_effects_and_their_intervals():
    for effect in tune(load("original"), Additive(), seeds=3).record["effects"]:
        assert effect["mean"] == (effect["level"] if effect["factor"] == "population" else 90) + 10
        assert effect["margin"] == pytest.approx(4.3027 * 10 / 3**0.5, rel=1e-4)


def test_the_published_costs_give_the_paper_s_choice_of_settings():
    effects = tune(load("original"), Additive(), seeds=1).record["effects"]
    best_last = sorted(effects, key=lambda effect: -effect["published"])
    chosen = {effect["factor"]: effect["level"] for effect in best_last}
    assert [chosen[factor] for factor in DESIGN[0]] == [120, 0.4, 0.08, 200]


@pytest.mark.thorough
@pytest.mark.parametrize("latest", [8, 0.1])
def test_real_runs_with_or_without_plans_give_a_table_and_a_plot(runner, tmp_path, latest):
    report = tune(load("original", first=2, set={"latest": latest}), runner, seeds=1)
    assert {row[4] for row in report.tables[0].rows} == {1 if latest == 8 else 0}
    assert {row["published"] for row in report.record["design"]} == {None}
    report.save(tmp_path / "effects.png")
    assert (tmp_path / "effects.png").read_bytes().startswith(b"\x89PNG")
