"""The route model: column generation, cuts, branching, screening and set partitioning."""
