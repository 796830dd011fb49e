"""Positions for addresses, from an OpenStreetMap extract or a geocoder that the user names."""

from instances.fields.located import Candidate, Located

__all__ = ["Candidate", "Located"]
