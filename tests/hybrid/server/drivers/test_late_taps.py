import pytest


def stops_of(dispatcher):
    return {route.number: " ".join(route.stops) for route in dispatcher.state.step.routes}


@pytest.fixture
def broken_down(dispatcher):
    """By the plan the lorry has served east1. Its phone was offline when it served east2."""
    dispatcher.set_clock("7:55")
    lorry = dispatcher.phone(1)
    dispatcher.break_down(1)
    return lorry


@pytest.mark.parametrize("clock", ["8:30", "9:30"], ids=["at the depot", "aboard"])
def test_a_stop_that_was_sent_anew_returns_to_the_driver_who_served_it(
    dispatcher, broken_down, clock
):
    dispatcher.plan(("AC-7", "east1", 6), ("van", "north1 east2 east3", 9))
    dispatcher.hand_out()
    dispatcher.set_clock(clock)
    van, tap = dispatcher.phone(2), broken_down.tap("east2", minutes_ago=35 + 60 * (clock > "9"))
    van.send(seen=2)
    before = van.stops
    assert broken_down.refusals(tap, tap) == broken_down.refusals(tap) == [None]
    assert van.stops == [id for id in before if id != "east2"]
    assert van.view["changes"] == ["Do not go to: east2."]
    assert stops_of(dispatcher) == {1: "east1 east2", 2: " ".join(van.stops)}
    assert (dispatcher.state.broken, dispatcher.state.differing) == ([], [])
    assert (dispatcher.log.handout.version, list(dispatcher.log.reports)) == (3, ["east2"])
    assert "reported on another route" in van.refusals(van.tap("east2", version=2))[0]


def test_a_stop_on_no_route_counts_but_not_one_that_was_cancelled_or_taken_back(
    dispatcher, broken_down
):
    dispatcher.edit(kind="cancel", stop="east3")
    dispatcher.hand_out()
    phone = broken_down
    assert phone.refusals(phone.tap("east2"), phone.tap("east2", None)) == [None, None]
    assert dispatcher.log.reports == {}
    refusals = phone.refusals(phone.tap("east2"), phone.tap("east3"))
    assert refusals == [None, "the order has been cancelled"]
    assert stops_of(dispatcher) == {1: "east1 east2", 2: "north1"}


@pytest.mark.parametrize("kept", ["north1", ""])
def test_a_vehicle_that_left_early_gets_its_stop_back(dispatcher, kept):
    dispatcher.plan(("AC-7", "east2 east3", 10), ("van", f"east1 {kept}", 9))
    dispatcher.set_clock("8:00")
    van = dispatcher.phone(2)
    dispatcher.plan(("AC-7", "east1 east2 east3", 10), *[("van", kept, 9)] * bool(kept))
    dispatcher.hand_out()
    assert van.refusals(van.tap("east1", minutes_ago=10)) == [None]
    assert stops_of(dispatcher) == {1: "east2 east3", 2: f"east1 {kept}".strip()}
    state = dispatcher.state
    assert (state.broken, state.underway.past_of(1)) == ([], None)
    assert state.underway.visits["east1"].leaves == pytest.approx(7 + 50 / 60)


def test_a_driver_who_has_confirmed_the_change_can_no_longer_report_the_stop(
    dispatcher, broken_down
):
    dispatcher.hand_out()
    broken_down.send(seen=2)
    assert broken_down.refusals(broken_down.tap("east2")) == ["it is no longer on your route"]
