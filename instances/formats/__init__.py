"""The file formats. `loading` picks a reader by content, and `saving` a writer by suffix."""
