"""What solvers build on: arrays, the compiled cost rules, and the clock."""
