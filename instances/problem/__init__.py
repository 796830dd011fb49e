"""What a problem is, and what a plan is."""
