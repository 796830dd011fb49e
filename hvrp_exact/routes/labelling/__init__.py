"""The pricing problem of the paper's model: forward labelling, and route enumeration."""
