"""Column generation and its pricers, which find the routes that the restricted master lacks."""
