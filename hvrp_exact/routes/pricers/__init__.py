"""Pricing: the routes that the master problem lacks, and the bounds that follow."""
