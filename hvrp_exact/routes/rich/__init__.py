"""Routes under the rules of format 2, where a route is one vehicle's day.

The LP and the tree see a day as its stores in order, whatever reloads lie between them, and a
skipped store as the only route of one more vehicle type. All that concerns the clock is here.
"""
