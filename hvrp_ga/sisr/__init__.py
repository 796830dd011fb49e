"""Ruin and recreate under annealing: the compiled local search of the memetic GA."""
