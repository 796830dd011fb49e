"""The fleet's columns whose meaning depends on their cells, or on the orders' columns."""
