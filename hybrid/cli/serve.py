"""`serve`: the planner's page and the HTTP API."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from hybrid.cli.app import command
from hybrid.cli.options import panel_option

_USUAL_PORT = 8000


def _cap(text: str, metavar: str = "N") -> Any:
    return panel_option("Limits", text, metavar=metavar)


@dataclass(frozen=True)
class Caps:
    workers: Annotated[int, _cap("Solves that run at once, each in a process.")] = 2
    queue: Annotated[int, _cap("Solves that may wait for a worker.")] = 100
    max_time: Annotated[float, _cap("The longest time limit of a solve.", "S")] = 600
    max_threads: Annotated[int, _cap("The most threads of a solve.")] = 8
    max_megabytes: Annotated[float, _cap("The largest request.", "MB")] = 50


Host = Annotated[
    str, typer.Option(metavar="ADDRESS", help="Where to listen. Any other address needs --token.")
]
Port = Annotated[
    int | None,
    typer.Option(metavar="N", help=f"By default {_USUAL_PORT}, or a free one if that is in use."),
]
Roads = Annotated[
    str | None,
    typer.Option(metavar="FILE|URL", help="An OpenStreetMap extract or an OSRM server."),
]
Geocoder = Annotated[
    str | None,
    typer.Option(metavar="URL", help="A Nominatim or Photon server, for what the map lacks."),
]
Folder = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where days are saved; by default in your user data."),
]
Token = Annotated[
    str | None,
    typer.Option(metavar="TEXT", envvar="HVRP_TOKEN", help="A secret that every request needs."),
]
AllowHost = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="A further name by which the server is reached. Repeatable."),
]
PublicUrl = Annotated[
    str | None,
    typer.Option(metavar="URL", help="Where drivers' phones reach the server. It needs --token."),
]
Browser = Annotated[bool, typer.Option(help="Open the page in the browser.")]


@command("Plans", "hvrp serve", "hvrp serve --roads town.osm.pbf --folder days --port 8080")
def serve(
    caps: Caps,
    host: Host = "127.0.0.1",
    port: Port = None,
    roads: Roads = None,
    geocoder: Geocoder = None,
    folder: Folder = None,
    token: Token = None,
    allow_host: AllowHost = None,
    public_url: PublicUrl = None,
    browser: Browser = True,
) -> None:
    """Open the planner's page in the browser, and serve the HTTP API."""
    from platformdirs import user_data_path

    from hybrid.server.config import Config
    from hybrid.server.listener import run_server

    config = Config(
        host=host,
        port=_USUAL_PORT if port is None else port,
        folder=(folder or user_data_path("hvrp")).resolve(),
        roads=roads,
        geocoder=geocoder,
        token=token,
        allowed_hosts=tuple(allow_host or ()),
        public_url=public_url,
        **asdict(caps),
    )
    run_server(config, opens_browser=browser, takes_any_port=port is None)
