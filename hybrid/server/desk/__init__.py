"""The back end of the planner's page: saved days, and what a planner does to them.

A request goes from `day_endpoints` through `day_service` to a helper process, which runs one of
the `day_tasks` on a `saved_day`. The endpoints are not imported here, as a helper starts much
sooner without FastAPI.
"""

from hybrid.server.desk.day_store import create_day

__all__ = ["create_day"]
