"""What every endpoint can use: `def endpoint(shared: Shared)`."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from hybrid.server.config import Config
from hybrid.server.helpers import Helpers
from hybrid.server.job_queue import JobQueue


@dataclass(frozen=True)
class Services:
    config: Config
    solves: JobQueue
    helpers: Helpers

    def close(self) -> None:
        self.solves.close()
        self.helpers.close()


async def _services(request: Request) -> Services:
    return request.app.state.services


Shared = Annotated[Services, Depends(_services)]
