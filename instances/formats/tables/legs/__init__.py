"""Tables of distances, durations, zones and traffic. Start reading at `leg_matrices`."""
