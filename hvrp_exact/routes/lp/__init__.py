"""The master problem: its rows, cuts and dual prices."""
