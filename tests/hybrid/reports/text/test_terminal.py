import re
from dataclasses import replace

from hybrid.reports.text import terminal
from hybrid.reports.text.terminal import print_result
from instances import Plan


def shown(capsys, result):
    print_result(result)
    return capsys.readouterr().out


def test_routes_terms_bound_and_steps_are_shown(capsys, paper):
    text = shown(capsys, paper)
    assert re.search(r"1 +1 +11.7/12 +16 +1.65 h +96.7%", text)
    assert re.search(r"14 +7.67 h +84.7% +3.67 h", text)
    assert "transport 731.56 + quality 1017.97 + lateness 673.05" in text
    assert "feasible: cost 6622.5785, bound 5960.3206, gap 10.00%" in text
    assert re.search(r"search +0.50 +100 iterations", text)


def test_the_published_cost_is_shown_only_for_an_unchanged_case(capsys, paper):
    assert "The paper publishes 6622" in shown(capsys, paper)
    changed = replace(paper, instance=replace(paper.instance, late_penalty=1))
    assert "paper" not in shown(capsys, changed)


def test_names_are_shown_as_typed_however_narrow_the_window(capsys, monkeypatch, awkward):
    monkeypatch.setenv("COLUMNS", "40")
    text = shown(capsys, awkward)
    for name in (awkward.instance.name, *awkward.instance.node_of, *awkward.instance.kind_of):
        assert name in text
    assert "06:30" in text


def test_notes_unserved_stores_and_reasons_are_shown(capsys, partial, impossible):
    noted = replace(partial.instance, notes=("read [bold] as \x1b[1m",))
    text = shown(capsys, replace(partial, instance=noted))
    assert "read [bold] as \\x1b[1m" in text
    assert "- 007: too far <away>" in text
    assert "2 stores left out" in text
    assert f"- {impossible.reasons[0]}" in shown(capsys, impossible)


def test_a_large_plan_is_brief_but_names_every_store(capsys, thousand):
    text = shown(capsys, thousand)
    assert set(re.findall(r"s\d+", text)) == set(thousand.instance.node_of)
    assert len(text.splitlines()) < 400


def test_format_2_shows_the_whole_day(capsys, day):
    text = shown(capsys, day)
    assert re.search(r"1 +van +34/40, 2.5/3 m3 +leave dc +06:00", text)
    assert re.search(r"reload at dc +07:46\s+break until 08:36 +08:06\s+30/40.* +09:00", text)
    assert "leave north" in text and "+ skipped 25.00" in text
    assert "- farm: skipped, at its skip_cost of 25" in text


def test_skipped_stores_are_not_said_to_be_outside_the_figures(capsys, day, short):
    assert "for the rest" not in shown(capsys, day)
    assert "2 stores left out; the figures are for the rest. 1 store skipped" in shown(
        capsys, short
    )


def test_optimal_says_which_plans_it_is_the_best_of(capsys, day, short, partial):
    def verdict(result):
        return shown(capsys, replace(result, status="optimal")).splitlines()[-1]

    as_many = ", and none that serves as many costs less."
    assert verdict(day) == "1 store skipped, as part of the cost. No plan costs less."
    assert verdict(partial).endswith(f"for the rest. No plan serves more stores{as_many}")
    assert verdict(short).endswith(f"more stores that have no skip_cost{as_many}")


def test_a_term_that_no_plan_can_have_is_not_shown(capsys, day):
    assert "+ lateness 0.74 + skipped 25.00" in shown(capsys, day)


def test_a_large_format_2_plan_has_a_row_for_each_trip(capsys, monkeypatch, day):
    monkeypatch.setattr(terminal, "_MOST_STOPS_LISTED", 1)
    second = r"30/40, 2.5/3 m3 +09:00 +11:22 +91.9% +reload at dc, break at 08:06, 007, school"
    assert re.search(second, shown(capsys, day))


def test_many_skipped_stores_share_a_line(capsys, thousand, result_of):
    stores = tuple(replace(store, skip_cost=1) for store in thousand.instance.stores)
    text = shown(capsys, result_of(replace(thousand.instance, stores=stores), Plan()))
    assert set(re.findall(r"s\d+", text)) == set(thousand.instance.node_of)
    assert len(text.splitlines()) < 20


def test_the_extensions_show_loads_pickups_products_and_risk(capsys, cargo):
    text = shown(capsys, cargo)
    assert re.search(r"27/40 +grower, pick up 9 salad for hotel", text)
    assert re.search(r"reload at dc, unload 30 \(24 milk, 0.5 m3\) +08:21 +96.6%", text)
    assert re.search(r"Café +07:01 +07:01 +97.4% +96.0%", text)
    assert re.search(r"salad +31 +93.9% +88.7% +85.0% +111.93", text)
    assert "fits 88.5%" in text and "+ shortage 7.01" in text


def test_a_narrow_window_gives_the_products_one_column(capsys, monkeypatch, cargo):
    monkeypatch.setattr(terminal, "_LEAST_WIDE", 999)
    assert re.search(r"Café +07:01 +07:01 +96.0% +2 min", shown(capsys, cargo))


def test_notes_are_shown_where_they_fit(capsys, monkeypatch, town):
    monkeypatch.setenv("COLUMNS", "160")
    assert re.search(r"14 +AB-102 .* Kade 1, <i>back door</i>; 0241 007", shown(capsys, town))
    monkeypatch.setattr(terminal, "_LEAST_FOR_INFO", 150)
    assert "Kade" not in shown(capsys, town)


def test_changes_are_listed_by_route_with_what_the_bound_covers(capsys, replanned):
    text = shown(capsys, replanned)
    assert "- Route 14 (AB-102): takes 007 from route 3" in text
    assert "no plan that keeps route 2 does better" in text.splitlines()[-1]


def test_a_route_is_shown_with_its_driver(capsys, paper):
    fleet = tuple(replace(each, info={"Driver": "Ann"}) for each in paper.instance.vehicle_types)
    text = shown(capsys, replace(paper, instance=replace(paper.instance, vehicle_types=fleet)))
    assert re.search(r"Route 1, \w+ 1; Driver: Ann", text)
