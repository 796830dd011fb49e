"""Positions for addresses, from an OpenStreetMap extract or a geocoder that the user names."""
