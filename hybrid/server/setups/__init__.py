"""The setups that the server keeps, what it learns from each day, and the screen that edits them.

The planner's choices of today are a `Setup` too. It lies over the kept one while the files are
loaded, and `learn` adds it to that one when the day is opened.
"""

from hybrid.server.setups.learning import learn
from hybrid.server.setups.setup_store import KeptSetup, SetupStore

__all__ = ["KeptSetup", "SetupStore", "learn"]
