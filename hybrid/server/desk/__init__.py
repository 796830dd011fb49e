"""The back end of the planner's page: saved days, and what a planner does to them."""

from hybrid.server.desk.api import router
from hybrid.server.desk.shelf import create_day

__all__ = ["create_day", "router"]
