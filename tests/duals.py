"""Random dual prices, and what a route earns under them."""

import numpy as np

from hvrp_exact.routes.lp.master_rows import AT_LEAST, Duals, LegRow, SubsetRow, load_rows


def random_duals(arrays, rng):
    """With more cuts than one word of bits holds, and memories that forget."""
    nodes, kinds = len(arrays.nodes), len(arrays.kinds)
    rows, prices = [], []
    for _ in range(rng.choice([0, 3, 70]) if nodes > 3 else 0):
        members = tuple(rng.sample(range(1, nodes), 3))
        memory = np.array([k in members or (k > 0 and rng.random() < 0.5) for k in range(nodes)])
        rows.append(SubsetRow(members, memory))
        prices.append(-rng.uniform(0, 15))
    for row in load_rows(arrays):
        rows.append(row)
        prices.append(-rng.choice([0, 200]))
    inside = np.array([k > 0 and rng.random() < 0.5 for k in range(nodes)])
    rows.append(LegRow(np.arange(1.0, kinds + 1), ~inside, inside, AT_LEAST, 1))
    stores = np.array([rng.uniform(-50, 400) for _ in range(1, nodes)])
    return Duals(stores, tuple(rows), np.array([*prices, rng.uniform(0, 60)]))


def earned(tour, duals):
    """Straight from the rows' definitions."""
    total = sum(duals.stores[node - 1] for node in tour.stores)
    for row, price in zip(duals.rows, duals.prices, strict=True):
        if isinstance(row, LegRow):
            legs = zip((0, *tour.stores), (*tour.stores, 0), strict=True)
            count = sum(float(row.origins[i]) * row.targets[j] for i, j in legs)
            total += price * row.weights[tour.kind] * count
            continue
        odd = False
        for node in tour.nodes:
            odd &= bool(row.memory[node])
            if node in row.members:
                total, odd = total + price * odd, not odd
    return total
