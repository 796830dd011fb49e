"""The genetic algorithms: the paper's, and a memetic one. Neither imports Pyomo."""
