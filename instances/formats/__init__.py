"""The file formats: a reader makes a `Draft`, and `saving` picks a writer by suffix."""
