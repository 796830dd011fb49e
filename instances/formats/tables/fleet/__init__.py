"""What a vehicle can carry: the columns of its limits, and the orders' columns that fill them."""
