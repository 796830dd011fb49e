"""The tree: relaxing, screening, splitting and closing its nodes."""
