"""One instance from another: with values set, with distances rounded, with warnings added."""
