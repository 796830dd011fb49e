"""Tables of distances, durations and zones: `layouts` finds the cells, and `values` reads them."""
