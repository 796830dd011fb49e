import math

import pytest

from instances import InputError, load


def night(heading, *cells, shift="22:00-06:00", **options):
    rows = "".join(f"s{k},1,{k},1,{cell}\n" for k, cell in enumerate(cells))
    orders = f"id,x,y,demand,{heading}\n{rows}"
    fleet = f"name,capacity,speed,cost_per_km,shift\nvan,99,40,1,{shift}\n"
    files = {"o.csv": orders.encode(), "f.csv": fleet.encode()}
    return load("o.csv", vehicles="f.csv", depot=(0.0, 0.0), files=files, **options)


def windows(instance):
    return [(store.ready, store.latest) for store in instance.stores]


def test_windows_after_midnight_lie_in_the_night_of_the_shift():
    cells = ("23:00-01:00", "01:00-03:00", "23:00-23:30; 01:00-02:00", "08:00-09:00", "")
    day = night("window", *cells)
    assert windows(day) == [(23, 25), (25, 27), (23, 26), (8, 9), (0, math.inf)]
    assert day.stores[2].closed == ((23.5, 25),)
    assert "the times of 's1', 's2' lie after midnight" in day.notes[-1]


def test_due_times_and_closed_periods_move_too():
    day = night("due,latest,closed", "02:00,,", "02:00,03:00,01:00-01:30", "23:00,01:00,")
    assert [(s.due, s.latest) for s in day.stores] == [(26, math.inf), (26, 27), (23, 25)]
    assert day.stores[1].closed == ((25, 25.5),)


def test_a_depot_that_opens_in_the_evening_makes_the_night():
    day = night("window", "01:00-03:00", shift="00:30-05:00", set={"opens": "21:00"})
    assert (windows(day), day.vehicle_types[0].shift_end) == ([(25, 27)], 29)


@pytest.mark.parametrize("shift", ["06:00-14:00", "", "00:00-24:00"])
def test_without_a_night_nothing_moves(shift):
    assert windows(night("window", "01:00-03:00", shift=shift)) == [(1, 3)]


def test_two_columns_may_go_past_midnight_but_a_slip_by_day_is_refused():
    assert windows(night("open,close", "23:00,01:00", "19:00,00:00")) == [(23, 25), (19, 24)]
    for slip in ("09:00,05:00", "18:00,17:00", "20,10"):
        with pytest.raises(InputError, match="is after"):
            night("open,close", slip, shift="")
