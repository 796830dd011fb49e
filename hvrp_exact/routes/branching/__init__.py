"""The branch-cut-and-price tree: bounding, cutting, fixing, branching and closing its nodes."""
