"""A result as people see it and hand it on: terminal, page, run sheets, maps and pictures."""
