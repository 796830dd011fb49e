from hvrp_exact.arcs.arc_network import build_network
from hvrp_exact.arcs.cuts import Cut, cuts_against
from instances import load
from instances.problem.plan import Tour, arcs_of

LARGE, SMALL = 0, 2


def test_a_cycle_away_from_the_depot_is_cut():
    cycle = [(LARGE, 2, 3), (LARGE, 3, 2)]
    arcs = [*arcs_of([Tour(LARGE, (1,))]), *cycle]
    assert cuts_against(build_network(load("original", first=3)), arcs) == [Cut(cycle, 1)]


def test_an_overload_is_cut_in_every_order():
    net = build_network(load("original", first=3))
    (cut,) = cuts_against(net, arcs_of([Tour(SMALL, (1, 2, 3))]))
    assert (len(cut.arcs), cut.most) == (6, 1)


def test_a_late_route_is_cut_only_up_to_its_first_late_stop():
    net = build_network(load("original", first=3, set={"latest": 1.5}))
    cuts = cuts_against(net, arcs_of([Tour(LARGE, (1, 2, 3))]))
    assert cuts == [Cut([(LARGE, 0, 1), (LARGE, 1, 2)], 1)]
