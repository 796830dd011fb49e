"""Pricing days as chains of single trips, where trips are short and leave on a grid of times.

Once its departure is fixed, a trip's timetable is too, and no cost falls if it is delayed. So the
departures are taken from the last to the first. For each, a table bounds the rest of the day, and
a depth-first search prices a trip's first stops exactly. The break is left out, and the limits on a
whole day are left to the master's rows.
"""
