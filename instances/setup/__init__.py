"""A firm's setup, with all that stays from day to day, and the summary of a day that was read."""
