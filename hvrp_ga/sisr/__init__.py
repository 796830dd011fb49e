"""SISR, slack induction by string removals (Christiaens and Vanden Berghe, 2020), compiled.

It is ruin and recreate under simulated annealing, extended here to a heterogeneous fleet and to
costs that depend on time. Start reading at `annealing`. Python calls it through `annealer`.
"""
