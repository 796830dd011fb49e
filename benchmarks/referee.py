"""Derive the optima of the paper's four cases by enumeration: `python benchmarks/referee.py`.

It uses the standard library alone, and no solver or other code of this project. First it finds the
cheapest route for every set of stores, and then the cheapest way to divide the stores into sets.
Name cases to check only those. All data are the paper's, and so are the numbers of the nodes.
"""

import sys
from collections import defaultdict
from functools import cache

# Table 3, in km. Node 1 is the warehouse.
TABLE_3 = """
    0    39  37.5  39.5  38.5    40    80  85.5  86.5  90.5  92.5 136.5   140 137.5    53  49.5
   39     0   7.5    13  35.5  30.5    40  48.5  76.5  57.5    60 151.5 106.5 156.5  25.5  20.5
 37.5   7.5     0    15  13.5  38.5  55.5    89  40.5 105.5 115.5  99.5   158 111.5    20  26.5
 39.5    13    15     0  15.5  21.5  46.5  43.5  78.5  51.5  45.5 155.5 109.5   157    21  18.5
 38.5  35.5  13.5  15.5     0  14.5  58.5  75.5    42    84  81.5 100.5 160.5 107.5  23.5  21.5
   40  30.5  38.5  21.5  14.5     0    45 105.5    45  88.5  79.5 101.5   159 106.5  21.5    24
   80    40  55.5  46.5  58.5    45     0  23.5  45.5  42.5  42.5  75.5  65.5  98.5  30.5  34.5
 85.5  48.5    89  43.5  75.5 105.5  23.5     0    25    25  38.5  78.5  62.5   100    34  33.5
 86.5  76.5  40.5  78.5    42    45  45.5    25     0  21.4  65.5  58.5  80.5  56.5  35.5    36
 90.5  57.5 105.5  51.5    84  88.5  42.5    25  21.4     0  22.5    75  66.5  97.5    38  32.5
 92.5    60 115.5  45.5  81.5  79.5  42.5  38.5  65.5  22.5     0  60.5  59.5    95  34.5  31.5
136.5 151.5  99.5 155.5 100.5 101.5  75.5  78.5  58.5    75  60.5     0  25.5  20.5  88.5  95.5
  140 106.5   158 109.5 160.5   159  65.5  62.5  80.5  66.5  59.5  25.5     0  25.5  90.5  93.5
137.5 156.5 111.5   157 107.5 106.5  98.5   100  56.5  97.5    95  20.5  25.5     0    85  96.5
   53  25.5    20    21  23.5  21.5  30.5    34  35.5    38  34.5  88.5  90.5    85     0    97
 49.5  20.5  26.5  18.5  21.5    24  34.5  33.5    36  32.5  31.5  95.5  93.5  96.5    97     0
"""
KM = {
    (i, j): float(km)
    for i, row in enumerate(TABLE_3.strip().splitlines(), start=1)
    for j, km in enumerate(row.split(), start=1)
}
DEMANDS = (1.1, 1.4, 1.8, 2.1, 1.2, 1.9, 1.9, 1.4, 1.6, 1.8, 1.6, 2.5, 2.1, 2.2, 2.6)
DEMAND = dict(enumerate(DEMANDS, start=2))
# By type: capacity, hire, km/h and cost per hour.
TYPES = {1: (12, 1200, 30, 30), 2: (8, 900, 40, 25), 3: (4, 600, 50, 20)}
DRIVER, UNIT_VALUE, LATE_PENALTY, DUE = 400, 500, 40, 4
# By case: decay per hour, least quality, latest hour and the published optimum.
CASES = {
    "original": (0.02, 0.8, 8, 6622),
    "A": (0.02, 0.9, 8, 6735),
    "B": (0.01, 0.8, 8, 5832),
    "C": (0.02, 0.8, 5, 6810),
}
TOLERANCE = 1e-9


def routes(kind, decay, least_quality, latest):
    """Yield the cost, the set of stores and the stops of each route of a type that may be needed.

    Paths grow by one store at a time. Of two with the same stores and the same last one, the later
    is dropped unless it is cheaper, since arriving later never saves money or mends a rule.
    """
    capacity, hire, speed, per_hour = TYPES[kind]
    paths = {(frozenset(), 1): [(0.0, hire + DRIVER, ())]}
    while paths:
        longer = defaultdict(list)
        for (served, here), arrivals in paths.items():
            room = capacity + TOLERANCE - sum(DEMAND[store] for store in served)
            fitting = [store for store in DEMAND if store not in served and DEMAND[store] <= room]
            for hour, cost, stops in undominated(arrivals):
                yield cost + per_hour * KM[here, 1] / speed, served, stops
                for store in fitting:
                    hours = KM[here, store] / speed
                    arrival = hour + hours
                    quality = 1 - decay * arrival
                    if arrival <= latest + TOLERANCE and quality >= least_quality - TOLERANCE:
                        loss = UNIT_VALUE * (1 / quality - 1) + LATE_PENALTY * max(0, arrival - DUE)
                        total = cost + per_hour * hours + DEMAND[store] * loss
                        longer[served | {store}, store].append((arrival, total, (*stops, store)))
        paths = longer


def undominated(arrivals):
    """Yield those that are cheaper than all earlier ones."""
    cheapest = float("inf")
    for hour, cost, stops in sorted(arrivals):
        if cost < cheapest:
            cheapest = cost
            yield hour, cost, stops


def optimum(case):
    """The least cost of the case, and a plan that has it, as pairs of a type and its stops."""
    cheapest = {}  # by a set of stores, in which store k is the bit 2**k
    for kind in TYPES:
        for cost, served, stops in routes(kind, *CASES[case][:3]):
            bits, route = sum(2**store for store in served), (cost, ((kind, stops),))
            cheapest[bits] = min(route, cheapest.get(bits, route))

    @cache
    def best_plan(stores):
        """Try every set that has the lowest of the stores as one route, beside the best rest."""
        if not stores:
            return 0.0, ()
        lowest = stores & -stores
        best, others = (float("inf"), ()), stores - lowest
        part = others + 1
        while part:
            part = (part - 1) & others  # the next smaller subset of the others
            if lowest + part in cheapest:
                (cost, route), (more, rest) = cheapest[lowest + part], best_plan(others - part)
                if cost + more < best[0]:
                    best = cost + more, route + rest
        return best

    return best_plan(sum(2**store for store in DEMAND))


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(CASES):
        sys.exit(f"there is no case {unknown.pop()}; the cases are {', '.join(CASES)}")
    for case in sys.argv[1:] or CASES:
        cost, plan = optimum(case)
        print(f"{case}: the optimum is {cost:.4f}; the paper has {CASES[case][3]}")
        for kind, stops in plan:
            print(f"  type {kind}:", *stops)
