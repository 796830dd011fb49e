"""The places of a review that a pin can move: those whose position the day's files leave open."""

from collections.abc import Iterator
from typing import Any

from instances.checking.draft import Draft
from instances.errors import shown
from instances.fields import is_number
from instances.fields.located import MISTYPED, Located
from instances.messages import Fault, options_in


def places_to_pin(draft: Draft | None) -> list[dict[str, Any]]:
    """Each is a `Located` with its `row`, in the order of the files.

    Beside the matches of a look-up, there are `pinned` for a position from the setup or a pin, and
    `unsought` for an address that nothing could be asked about. The places with a position of their
    own follow as `given`, to be seen on the map.
    """
    if draft is None or not (draft.addressed or draft.pinned):
        return []
    return sorted(_places(draft), key=lambda place: place["match"] == "given")


def is_about_a_pin(fault: Fault, places: list[dict[str, Any]]) -> bool:
    """Whether the fault says no more than that one of these places has no position yet."""
    options = {option.name for option in options_in(fault)}
    unplaced = [place for place in places if place["lat"] is None]
    if "roads" in options and options & {"geocoder", "depot"}:
        return any(place["match"] == "unsought" for place in unplaced)
    return any(fault.what.startswith(f"{shown(place['address'])} is ") for place in unplaced)


def _places(draft: Draft) -> Iterator[dict[str, Any]]:
    found = dict(zip(map(id, draft.addressed), draft.located, strict=False))
    matches = dict.fromkeys(map(id, draft.addressed), "unsought")
    matches |= dict.fromkeys(map(id, draft.pinned), "pinned")
    depots = set(map(id, draft.depots))
    for node in draft.nodes:
        name, lat, lon = (node.values.get(key) for key in ("id", "lat", "lon"))
        if id(node) in found:
            place = found[id(node)].as_dict()
            place["is_mistyped"] = place["doubt"].startswith(MISTYPED)
        elif id(node) in matches or _is_position(lat, lon):
            place = Located(str(name or ""), draft.address_of(node), "none", lat, lon).as_dict()
            place["match"] = matches.get(id(node), "given")
        else:
            continue
        yield place | {"row": node.origin and node.origin.row, "is_depot": id(node) in depots}


def _is_position(lat: Any, lon: Any) -> bool:
    """A draft's cells are not checked yet."""
    return is_number(lat) and is_number(lon) and abs(lat) <= 90 and abs(lon) <= 180
