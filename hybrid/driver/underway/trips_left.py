"""The trips that a vehicle has left on, with the orders aboard in their best order."""

from collections.abc import Iterator
from itertools import permutations

from instances import Instance, Route
from instances.judging.pricing import price_route_with_terms
from instances.judging.timetable import PricedRoute
from instances.problem.past import Past, Underway

_MOST_PERMUTED = 4  # orders aboard; with more, one at a time is moved
_STOPS_PRICED = 12_000  # for one route, which takes about a second

_Score = tuple[int, int, float, float]
_Sequence = tuple[tuple[str, ...], int | None]  # the orders aboard, and the break's position


def fixed_stops(instance: Instance, past: Past) -> tuple[str, ...]:
    """The route up to its last visit, with its reloads."""
    vehicle = instance.vehicle_types[instance.kind_of[past.vehicle_type]]
    depot = instance.depot_at(instance.home_of(vehicle)).id
    return tuple(id for trip in past.visits for id in (depot, *(visit.id for visit in trip)))[1:]


def finished(instance: Instance, underway: Underway, past: Past, route: Route) -> PricedRoute:
    """The route with no further trip, in its own order unless another puts less at risk."""
    search = _Resequencing(instance, underway, past)
    aboard = tuple(id for id in route.stops if id in past.aboard)
    ends = len(search.fixed) + len(aboard)
    after = route.break_after if (route.break_after or 0) < ends else None
    search.consider(aboard, after)
    search.improve()
    return search.best


class _Resequencing:
    """A local search for the fewest risks, then the least time beyond `latest`, then the cost."""

    def __init__(self, instance: Instance, underway: Underway, past: Past) -> None:
        self._instance, self._underway, self._past = instance, underway, past
        self.fixed = fixed_stops(instance, past)
        self._scores: dict[_Sequence, _Score] = {}
        self._current: _Sequence | None = None
        self.best: PricedRoute

    def consider(self, aboard: tuple[str, ...], after: int | None) -> None:
        if (sequence := (aboard, after)) in self._scores:
            return
        past = self._past
        route = Route(past.vehicle_type, self.fixed + aboard, past.departs, after, past.number)
        priced, faults = price_route_with_terms(self._instance, route, self._underway)
        assert priced is not None
        risks = {risk.id or risk.reason for risk in priced.at_risk if risk.id not in self.fixed}
        stores = (self._instance.stores[self._instance.node_of[s.id] - 1] for s in priced.stops)
        late = sum(max(0.0, s.start - o.latest) for s, o in zip(priced.stops, stores, strict=True))
        self._scores[sequence] = len(faults), len(risks), round(late, 9), priced.costs.total
        if self._current is None or self._scores[sequence] < self._scores[self._current]:
            self._current, self.best = sequence, priced

    def improve(self) -> None:
        most, begun = _STOPS_PRICED // (len(self.fixed) + len(self._past.aboard) + 5), None
        while (current := self._current) and current != begun and any(self._scores[current][:2]):
            begun = current
            for aboard, after in self._neighbours(*current):
                if len(self._scores) >= most or not any(self._scores[self._current or begun][:2]):
                    return
                self.consider(aboard, after)

    def _neighbours(self, aboard: tuple[str, ...], after: int | None) -> Iterator[_Sequence]:
        instance, past = self._instance, self._past
        rests = instance.vehicle_types[instance.kind_of[past.vehicle_type]].break_hours
        last = len(self.fixed) - 1
        places = (
            [None, *range(last, last + len(aboard) + 1)] if rests and not past.rest else [after]
        )
        yield from ((aboard, place) for place in places)
        if len(aboard) <= _MOST_PERMUTED:
            yield from ((order, place) for order in permutations(aboard) for place in places)
            return
        urgency = {id: instance.stores[instance.node_of[id] - 1].latest for id in aboard}
        yield tuple(sorted(aboard, key=urgency.__getitem__)), after
        for id in aboard:
            for place in range(len(aboard)):
                order, after = self._current or (aboard, after)
                others = tuple(other for other in order if other != id)
                yield (*others[:place], id, *others[place:]), after
