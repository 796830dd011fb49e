"""The setups that the server keeps, what it learns from each day, and the screen that edits them.

The planner's choices of today are a `Setup` too, which lies over the kept one:

    id, kept = setup_for(folder, uploads)  # of hybrid.server.opening.memory
    with recording() as report:
        instance = load(name, files=uploads, setup=kept.updated(today))
    learn(folder, id, today, report)

With `files`, `load` opens no path or URL that a setup names.
"""

from hybrid.server.setups.learning import learn
from hybrid.server.setups.setup_store import KeptSetup, SetupStore

__all__ = ["KeptSetup", "SetupStore", "learn"]
