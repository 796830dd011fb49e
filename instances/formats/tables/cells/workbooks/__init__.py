"""Workbooks: `book` is their one door, and each kind of file has a reader behind it."""
