"""Exact methods: the big-M model of the paper, and route generation with bounds."""
