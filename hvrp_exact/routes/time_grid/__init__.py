"""A state-space relaxation of a vehicle's day, whose effort is known before it starts.

It is a backward recursion over trip, break, time slot, store, ng-memory and load aboard
(Christofides, Mingozzi and Toth, 1981; Baldacci, Mingozzi and Roberti, 2011). Every valid day is
one of its paths, at no higher cost:

- The clock serves the windows, and says how old goods are. It is rounded to a slot at each stop,
  down or up, so that the true day's slots are among the choices.
- A move that takes less than a slot may stay in it; see `quick_moves`.
- Legs have their exact costs, with the wage for driving and unloading. Waiting is paid too, but
  for the part that rounding may have caused. In traffic it is free.
- A table is for the days of one type, with or without the break, whose first trip leaves within
  one window. Limits on duty count from the window's end, and so do the first trip's ages.
- Demands are rounded down to levels. Each level aboard pays for every hour, at the least rate at
  which any order loses value. A stop pays for the rest of its order's loss. Fuel by load and
  the door are paid likewise: by the levels on each leg, and the rest along the cheapest path.
- A path remembers only a few ng-neighbours, and none across a reload.
- Costs are rounded down to whole quanta, so that all sums are exact.
- Other limits, transfers and shortages are left out. The master holds limits on average, and
  charges the overtime of the average day.
"""
