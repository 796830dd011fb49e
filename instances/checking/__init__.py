"""What input may hold: the fields, their limits and notation, and the faults of a draft."""
