"""Tables of distances, durations and zones. Start reading at `matrices`."""
