import math
from dataclasses import replace

from hybrid.reports.page.charts import Axis, progress_chart, time_axis
from hybrid.reports.page.quality import quality_charts


def test_values_beyond_an_axis_stay_on_it():
    axis = Axis(5, 15)
    assert [axis(value) for value in (0, 7.5, math.inf)] == [0, 25, 100]


def test_ticks_are_round():
    assert [label for _, label in Axis(0.05, 0.62).ticks()] == [f"0.{k}" for k in range(1, 7)]


def test_a_clock_has_ticks_on_the_quarter_or_half_hour(awkward):
    labels = [label for _, label in time_axis(awkward.instance, awkward.routes).ticks()]
    assert labels[0] == "06:00"
    assert {label[3:] for label in labels} <= {"00", "15", "30", "45"}


def test_the_minimum_quality_is_in_view(paper):
    (chart,) = quality_charts(paper.instance, paper.routes)
    assert 0 < chart.y(0.8) < 20


def test_the_cost_steps_down_and_ends_above_the_bound(paper):
    chart = progress_chart(paper)
    assert chart.cost == sorted(chart.cost)
    assert chart.cost[-1][0] == chart.bound[-1][0] == 100
    assert chart.cost[-1][1] < chart.bound[-1][1]  # SVG counts from the top
    assert progress_chart(replace(paper, history=())) is None
