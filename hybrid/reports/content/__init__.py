"""What every report says of a plan, whatever its format: events, cargo, verdicts and wording."""
