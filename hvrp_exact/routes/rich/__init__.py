"""Pricing for rich problems, where a route is one vehicle's day, perhaps multi-trip.

A rich problem has rules that the paper's lacks: shifts, breaks, depots, pickups, traffic and more.
The master and the tree see a day as its stores in order, whatever reloads lie between them, and a
skipped store as the only route of one more vehicle type. All that concerns the clock is here.
"""
