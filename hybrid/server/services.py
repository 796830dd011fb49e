"""What every endpoint can use: `def endpoint(shared: Shared)`."""

from typing import Annotated

from fastapi import Depends, Request

from hybrid.server.config import Config
from hybrid.server.helpers import Helpers
from hybrid.server.job_queue import JobQueue

_LEAST_HELPER_SECONDS = 120
_DAY_SECONDS = 60


class Services:
    """The server's processes. It reads, prices and solves nothing in its own."""

    def __init__(self, config: Config) -> None:
        self.config, self.solves = config, JobQueue(config)
        self.helpers = Helpers(max(config.max_time, _LEAST_HELPER_SECONDS))
        self.day_helpers = Helpers(_DAY_SECONDS)
        """These only show and edit saved days, so that no upload or report holds up an edit."""

    def close(self) -> None:
        self.helpers.close()
        self.day_helpers.close()  # before the solves, which may be waiting to save a plan
        self.solves.close()


async def _services(request: Request) -> Services:
    return request.app.state.services


Shared = Annotated[Services, Depends(_services)]
