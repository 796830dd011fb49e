"""Several orders for one shop, and which of them can share a stop."""
