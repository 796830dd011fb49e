"""Positions for the stores and depots of a draft that have an address and no coordinates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from instances.checking.draft import Draft, Entry
from instances.errors import InputError, listed, shown
from instances.fields.located import MISTYPED, OTHER_POSTCODE, Located
from instances.formats.files import PathLike
from instances.messages import Fault, Message, Option, advice, say
from instances.roads import Progress, is_url
from instances.roads.network import CREDIT, quiet

_ROADS, _GEOCODER = Option("--roads FILE"), Option("--geocoder URL")
_MISTYPED_SHOWN = 8


class AddressRemark(Message):
    """A warning that `draft.located` gives too, so that a front end with a map may leave it out."""


def locate_places(
    draft: Draft, roads: PathLike | None, geocoder: str | None, progress: Progress | None = None
) -> None:
    """Fill in the positions that are found, and `draft.located`. Any other address is a fault.

    The extract is asked first, and the geocoder only for what is no house there.
    """
    if roads is None and geocoder is None and (draft.is_flat or draft.matrices):
        draft.addressed = list(filter(_is_typed, draft.unplaced))  # the others need no position
    else:
        draft.addressed = list(filter(draft.address_of, draft.unplaced))
    extract = None if is_url(roads) else roads
    if draft.addressed and extract is None and geocoder is None:
        draft.faults += _without_source(draft)
    elif draft.addressed:
        addresses = list(map(draft.address_of, draft.addressed))
        try:
            found = look_up(addresses, extract, geocoder, progress or quiet)
        except InputError as error:
            draft.faults += error.faults
            return
        for node, place in zip(draft.addressed, found, strict=True):
            draft.located.append(place := replace(place, id=str(node.values.get("id", ""))))
            _settle(draft, node, place)
        _sum_up(draft)


def look_up(
    addresses: Sequence[str], extract: PathLike | None, geocoder: str | None, progress: Progress
) -> list[Located]:
    """An outcome without an `id` for each address."""
    from instances.addresses.map_reader import gazetteer_of
    from instances.addresses.matching import MATCHES, AddressMatcher
    from instances.roads.extract.mapfile import MapFile

    found: dict[str, Located] = {}
    if extract is not None:
        matcher = AddressMatcher(gazetteer_of(MapFile.at(extract), progress))
        found = {address: matcher.find(address) for address in dict.fromkeys(addresses)}
    if geocoder is not None:
        from instances.addresses.geocoder import Geocoder

        server = Geocoder(geocoder)
        left = [a for a in dict.fromkeys(addresses) if a not in found or found[a].match != "house"]
        for done, address in enumerate(left):
            progress("Asking the geocoder", done / len(left))
            theirs = server.find(address)
            ours = found.get(address, theirs)
            # Its few answers may lack the other street that the map knows of.
            if ours.match != "ambiguous":
                ours = min(ours, theirs, key=lambda o: (MATCHES.index(o.match), not o.candidates))
            found[address] = ours
    return [found[address] for address in addresses]


def _settle(draft: Draft, node: Entry, place: Located) -> None:
    if place.lat is None:
        elsewhere = Option("--depot LAT,LON") if _is_typed(node) else Option("--places FILE")
        remedy = say("correct it, or give its position{}", advice(" with {}", elsewhere))
        verdict = "is ambiguous" if place.match == "ambiguous" else "is not found"
        options = " or ".join(f"{c.found} ({c.lat:.5f}, {c.lon:.5f})" for c in place.candidates[:3])
        what = f"{shown(place.address)} {verdict}, as {place.doubt}"
        what += f"; it may be {options}" if options else ""
        draft.faults.append(node.fault("info", what, remedy))
        return
    node.values |= {"lat": place.lat, "lon": place.lon}
    if place.match == "street":
        what = f"only the street of {shown(place.address)} is found: {place.doubt}"
        draft.warnings.append(AddressRemark(node.fault("info", what)))


def _sum_up(draft: Draft) -> None:
    houses = [place for place in draft.located if place.match == "house"]
    counts = f"{len(houses):,} of {len(draft.located):,}"
    draft.notes.append(f"{counts} addresses are found at their house ({CREDIT})")
    if mistyped := [place for place in houses if place.doubt.startswith(MISTYPED)]:
        each = (f"{shown(p.id)} at {p.address} (as {p.found})" for p in mistyped[:_MISTYPED_SHOWN])
        rest = ", ".join(shown(place.id) for place in mistyped[_MISTYPED_SHOWN:])
        what = f"these streets are taken as mistyped: {'; '.join(each)}{rest and f'; also {rest}'}"
        draft.warnings.append(AddressRemark(Fault(draft.source, what)))
    # Their street, number and town fit only one house, so nothing is in doubt but the postcode.
    if ids := [place.id for place in houses if place.doubt.startswith(OTHER_POSTCODE)]:
        draft.notes.append(f"the map has another postcode for the address of {listed(ids)}")


def _without_source(draft: Draft) -> Iterator[Fault]:
    yield from map(_no_such_depot, filter(_is_typed, draft.addressed))
    if ids := [node.values.get("id") for node in draft.addressed if not _is_typed(node)]:
        has = "have addresses" if ids[1:] else "has an address"
        what = say("{} {} and no {lat} and {lon}", listed(ids), has)
        sources = Message(advice(" with {}", _ROADS), advice(" or {}", _GEOCODER))
        yield Fault(draft.source, what, say("add them, or look them up in a map{}", sources))


def _is_typed(node: Entry) -> bool:
    """Whether it is the depot that `--depot` gives as text."""
    return isinstance(node.where, Option) and "info" in node.values


def _no_such_depot(node: Entry) -> Fault:
    what = say("no row has the depot's id {}", shown(node.values["info"]["address"]))
    remedy = advice(", or if it is an address, give a map with {}", _ROADS)
    return Fault(node.where, what, say("correct it{}", remedy))
