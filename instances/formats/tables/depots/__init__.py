"""Where routes start: `search` finds the depots, and `entries` reads them."""
