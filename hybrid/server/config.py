"""What the command line decides for a server."""

import re
from dataclasses import dataclass
from pathlib import Path

from instances.errors import InputError, refuse

OWN_HOSTS = ("127.0.0.1", "localhost", "::1")
"""The addresses that need no token."""
_URL = re.compile(r"(https?://(?:\[([\da-f:.]+)]|([\w.-]+))(?::\d{1,5})?)[\w/.~-]*", re.I | re.A)


def is_loopback(host: str) -> bool:
    return host in OWN_HOSTS or host.startswith("127.")


@dataclass(frozen=True)
class Config:
    host: str
    port: int
    folder: Path
    roads: str | None
    token: str | None
    allowed_hosts: tuple[str, ...]
    workers: int
    queue: int
    max_time: float
    max_threads: int
    max_megabytes: float
    geocoder: str | None = None
    public_url: str | None = None

    def __post_init__(self) -> None:
        refuse(
            f"--{name.replace('_', '-')} is {getattr(self, name)}; give a number above 0"
            for name in ("workers", "queue", "max_time", "max_threads", "max_megabytes")
            if not 0 < getattr(self, name) < float("inf")
        )
        if not 0 <= self.port < 2**16:
            raise InputError(f"--port is {self.port}; give 1 to 65535, or 0 for any free one")
        if self.token is None and self.host not in OWN_HOSTS:
            raise InputError(
                f"other computers may reach --host '{self.host}', so it needs a token; give a long"
                " random one with --token, or in HVRP_TOKEN"
            )
        if self.token is not None and not (self.token and all("!" <= c <= "~" for c in self.token)):
            raise InputError("--token must be of ASCII letters, digits and signs, with no spaces")
        if self.public_url is not None and not self.public_host:
            raise InputError(
                f"--public-url is '{self.public_url}'; give the address at which phones reach this"
                " server, such as https://routes.example.org"
            )
        if self.public_url and self.token is None:
            raise InputError(
                "whoever reaches --public-url could open the planner's page, so it needs a token;"
                " give a long random one with --token, or in HVRP_TOKEN"
            )

    @property
    def public_host(self) -> str:
        """The name or number in `--public-url`; empty without one."""
        parts = _URL.fullmatch(self.public_url or "")
        return (parts[2] or parts[3]).lower() if parts else ""

    @property
    def public_origin(self) -> str | None:
        parts = _URL.fullmatch(self.public_url or "")
        return parts[1].lower() if parts else None

    @property
    def map_folder(self) -> Path:
        return self.folder / "map"

    @property
    def dropped_maps(self) -> list[Path]:
        """There is one at most, except while a new one takes its place."""
        return list(self.map_folder.glob("[!.]*.osm*"))

    @property
    def road_source(self) -> str | None:
        """The page's roads: those of `--roads`, or else the map that was dropped on it."""
        return self.roads or next(map(str, self.dropped_maps), None)

    @property
    def extract(self) -> str | None:
        """The page's roads if they are a map, which also has addresses and names of streets."""
        return None if "://" in (self.road_source or "") else self.road_source

    @property
    def max_bytes(self) -> int:
        return round(self.max_megabytes * 1e6)
