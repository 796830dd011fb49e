"""Planning the rest of a day that is under way. Start at `continuation.py`."""
