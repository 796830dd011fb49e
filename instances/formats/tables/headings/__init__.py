"""The header row of a grid: each column's field, unit and number format."""
