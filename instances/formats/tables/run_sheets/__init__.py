"""A plan from a run sheet that a dispatcher has edited. Start reading at `run_sheet`."""
