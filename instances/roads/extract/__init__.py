"""Routes on an OpenStreetMap file: `source` assembles the other modules."""
