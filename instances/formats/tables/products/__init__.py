"""The table of products, and the columns in which stores order them."""
