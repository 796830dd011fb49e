"""Routes from an OSRM server that the user names."""
