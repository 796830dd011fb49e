"""Compiled route generation: forward labelling, completion bounds and enumeration."""
