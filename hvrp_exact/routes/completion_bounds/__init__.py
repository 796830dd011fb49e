"""Completion bounds from a state-space relaxation, on a grid of loads and times.

Its table holds, for each state, a bound on the reduced cost of getting home. That bounds every
route by itself, at an effort known beforehand, and lets labelling prune. The relaxation is this:

- Times are rounded down to slots, which lowers costs and keeps deadlines.
- Demands are rounded down to units. Those that would vanish count as one unit, and the vehicle
  gets spare units for them. Or else load is no resource at all, but has a price.
- Freight is paid on the units that are surely aboard, from the first store on. Where load is no
  resource, none is paid.
- A path remembers only the first few of each store's ng-neighbours.
- Costs are rounded down to whole quanta, so that all sums are exact.
- Penalties of subset-row cuts, never negative, are left out.
"""
