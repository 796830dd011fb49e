from itertools import pairwise

import pytest

from hvrp_exact.arcs.arc_network import build_network
from instances import price
from instances.problem.plan import Tour, to_plan
from tests.oracle import all_routes, random_instance


@pytest.mark.parametrize("seed", range(60))
def test_every_valid_route_keeps_its_arcs_and_fits_the_windows_and_loads(seed):
    instance = random_instance(seed, most_stores=4)
    net = build_network(instance)
    assert all(first <= last for first, last in zip(net.earliest, net.latest, strict=True))
    for kind, vehicle in enumerate(instance.vehicle_types):
        for nodes, _ in all_routes(instance, vehicle) if vehicle.count != 0 else ():
            assert all((kind, *leg) in net.hours for leg in pairwise((0, *nodes, 0)))
            assert sum(net.demand[k] for k in nodes) <= net.capacity[kind] + 1e-12
            (route,) = price(instance, to_plan(instance, [Tour(kind, nodes)])).routes
            for k, stop in zip(nodes, route.stops, strict=True):
                assert net.earliest[k] - 1e-9 <= stop.start - instance.depot.opens <= net.latest[k]
