"""Placing addresses by hand: the list of a review, the look-up of one, and the map for a pin."""
