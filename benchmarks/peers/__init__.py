"""Other routing engines, each as `solve(instance, seconds, seed)`, returning a plan or None.

They need the `peers` extra. Building the model is not counted against their time. They cover
the benchmark files: no closed legs and no matrix of durations.
"""
