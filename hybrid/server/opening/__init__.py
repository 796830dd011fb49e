"""The page's first screen: from dropped files to a day.

It keeps nothing between requests. The browser sends the files again with each change, and a
helper process reads them through `load`.
"""

from hybrid.server.opening.opening_endpoints import router

__all__ = ["router"]
