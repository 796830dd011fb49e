"""What the search does differently under the rules of format 2. See `variants`."""
