"""The set-partitioning master problem: its LP solvers, rows, cuts and Lagrangian bound."""
