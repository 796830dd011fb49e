"""Tables with one record a row: stores, depots, vehicle types and products."""
