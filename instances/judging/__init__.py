"""Judging plans: their exact price, the rules they break, and why none exists."""
