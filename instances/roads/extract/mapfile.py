"""An OpenStreetMap file, opened by osmium, whose errors become plain messages."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from instances.errors import InputError
from instances.messages import Fault, Option, say
from instances.roads.extract.roadmap import WORLD, Box

_SMALL_BYTES = 200_000
_FORMATS = {b"OSMHeader": "pbf", b"BZh": "osm.bz2", b"\x1f\x8b": "osm.gz", b"<": "osm"}


class MapFile(NamedTuple):
    """A file as it was at one time."""

    path: Path
    size: int
    changed: int

    @staticmethod
    def at(source: str | os.PathLike[str]) -> "MapFile":
        if not os.path.isfile(source):  # noqa: PTH113  (it raises no error)
            remedy = "{} takes an .osm.pbf or .osm file, or a server's URL with http://"
            remedy = say(remedy, Option("--roads"))
            raise InputError(Fault(str(source), "no such file", remedy))
        stat = (path := Path(source).absolute()).stat()
        return MapFile(path, stat.st_size, stat.st_mtime_ns)

    @property
    def is_small(self) -> bool:
        """Too small to be worth cutting down."""
        return self.size <= _SMALL_BYTES

    def osmium(self) -> Any:
        try:
            import osmium
        except ImportError:
            problem = "reading a map needs the extra 'roads'; run pip install osmium"
            raise InputError(f"{self.path.name}: {problem}") from None
        return osmium

    def format(self) -> str:
        """By its content."""
        try:
            with self.path.open("rb") as file:
                start = file.read(256)
        except OSError as error:
            raise InputError(f"{self.path.name}: cannot be read ({error.strerror})") from None
        for mark, name in _FORMATS.items():
            if start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(mark) or start[6:15] == mark:
                return name
        raise InputError(
            f"{self.path.name}: this is no OpenStreetMap file; give an .osm.pbf or .osm"
        )

    def bounds(self) -> Box:
        """What its header says that it covers."""
        osmium = self.osmium()
        with self._opened() as file, osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
            box = reader.header().box()
        if not box.valid() or not box.size():
            return WORLD
        return Box(box.bottom_left.lat, box.bottom_left.lon, box.top_right.lat, box.top_right.lon)

    def objects(self, kinds: Any, *filters: Any) -> Iterator[Any]:
        """Those that pass osmium's handlers and filters. Each is valid only until the next."""
        osmium = self.osmium()
        with self._opened() as file, osmium.io.Reader(file, kinds) as reader:
            yield from osmium.OsmFileIterator(reader, *filters)

    def tags_of(self, thing: Any) -> dict[str, str]:
        try:
            return dict(thing.tags)
        except UnicodeError as error:
            raise self._damaged(error) from None

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        osmium, format = self.osmium(), self.format()
        try:
            yield osmium.io.File(str(self.path), format)
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            raise self._damaged(error) from None

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"{self.path.name}: this map is damaged or cut off ({error})")
