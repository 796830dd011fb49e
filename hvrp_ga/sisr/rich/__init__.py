"""The rich variant: multi-trip routes, timetables, breaks, traffic, pickups, optional stores.

These steps replace the plain ones through `dispatch`. Start reading at `trip_insertion`.
"""
