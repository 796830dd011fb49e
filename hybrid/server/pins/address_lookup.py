"""Looking up one address that the planner has typed. Runs in a helper."""

from dataclasses import replace
from typing import Any

from hybrid.server.config import Config
from hybrid.server.setups import SetupStore
from instances.addresses.locating import look_up
from instances.fields.located import Candidate, Located
from instances.formats.tables.cells.id_matching import cell_name
from instances.roads.network import quiet
from instances.setup.setup_file import address_key


def find(config: Config, address: str, customer: str | None = None) -> dict[str, Any]:
    """A `Located`. What a setup knows only by the customer's name is a candidate, and no match."""
    address = " ".join(address.split())
    if customer is None:
        return _on_map(config, address).as_dict()
    # The setup that was used last comes first, and so does its newest place.
    rows = [row for kept in SetupStore(config.folder).listing() for row in kept.setup.places[::-1]]
    name, key = customer.strip().casefold(), address_key(address)
    own = [row for row in rows if name and cell_name(row.get("id")).casefold() == name]
    for row in (*own, *rows):
        if key and address_key(row.get("address")) == key:
            position = float(row["lat"]), float(row["lon"])
            return Located("", address, "house", *position, "its place in your setup").as_dict()
    found = _on_map(config, address)
    if own and found.match != "house":
        called = ", ".join(cell_name(own[0][k]) for k in ("id", "address") if own[0].get(k))
        known = Candidate(f"{called} (in your setup)", float(own[0]["lat"]), float(own[0]["lon"]))
        found = replace(found, candidates=(known, *found.candidates))
    return found.as_dict()


def _on_map(config: Config, address: str) -> Located:
    if not address:
        return Located("", address, "none", doubt="there is no address")
    if config.extract is None and config.geocoder is None:
        doubt = "the server has no map to look in; drop one on the first screen"
        return Located("", address, "none", doubt=doubt)
    return look_up([address], config.extract, config.geocoder, quiet)[0]
