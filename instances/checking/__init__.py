"""Checking input: a draft of an instance, the notation of its values, and its faults."""
