"""Where routes start: `find_depots` finds the depots, and `depot_entries` reads them."""
