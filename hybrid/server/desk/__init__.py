"""The back end of the planner's page: saved days, and what a planner does to them."""

from hybrid.server.desk.day_endpoints import router
from hybrid.server.desk.day_store import create_day

__all__ = ["create_day", "router"]
