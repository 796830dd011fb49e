"""What the command line decides for a server."""

from dataclasses import dataclass
from pathlib import Path

from instances.errors import InputError, refuse

OWN_HOSTS = ("127.0.0.1", "localhost", "::1")
"""The addresses that need no token."""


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
