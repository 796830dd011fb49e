"""What the setup's screen shows and saves. Runs in a helper."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hybrid.server.kept_files import Conflict, NotKept
from hybrid.server.page_words import field_label
from hybrid.server.setups.setup_store import NEW, TO_THE_MAP, SetupStore
from hybrid.server.setups.trial import try_setup
from instances import InputError, fields
from instances.fields import Field
from instances.fields.goods import SHELF_LIFE
from instances.formats.source import Source
from instances.formats.tables.vocabulary.column_choices import IGNORE, INFO, fields_of_table
from instances.setup.setup_faults import ROLES
from instances.setup.setup_file import Setup, place_key

_OF_RECORDS = fields.STORE | fields.VEHICLE_TYPE | fields.DEPOT | fields.PRODUCT


def listing(folder: Path) -> list[dict[str, Any]]:
    """Each setup's name and size, the latest first. One that cannot be read is listed too."""
    store, found = SetupStore(folder), []
    for id in store.ids() or [store.get().id]:
        try:
            setup = store.get(id).setup
        except InputError:
            found.append({"id": id, "name": f"{id}.json, which cannot be read"})
        else:
            found.append({"id": id, "name": setup.name or "Unnamed"})
    return found


def view(folder: Path, id: str) -> dict[str, Any]:
    """The setup with the menus of its screen, or else the `damage` of its file."""
    about: dict[str, Any] = {"id": id, "setups": listing(folder)}
    try:
        document = SetupStore(folder).get(id).setup.to_dict()
    except NotKept:
        raise
    except InputError as error:
        return about | {"damage": list(map(str, error.faults))}
    settings = {k: spec for k, spec in fields.SETTINGS.items() if k != "name"}
    fill = {k: spec for k, spec in _OF_RECORDS.items() if spec.settable and not spec.is_remark}
    unread = [{"name": name, "label": field_label(name)} for name in (IGNORE, INFO)]
    return about | {
        "setup": document,
        "trial": try_setup(document),
        "columns": {role: [*unread, *_menu(fields_of_table(role))] for role in ROLES},
        "values": {"settings": _menu(settings), "fill": _menu(fill | {"shelf_life": SHELF_LIFE})},
    }


def save(folder: Path, id: str, before: Any, edited: Any) -> dict[str, Any]:
    """Make the changes from `before` to `edited`, and keep what others have changed meanwhile."""
    # Updating leaves out the values that were emptied.
    old, new = (Setup().updated(Setup.from_dict(each)).to_dict() for each in (before, edited))
    known = try_setup(old)["faults"]
    if faults := [fault for fault in try_setup(new)["faults"] if fault not in known]:
        raise InputError(*(f"{fault['at'][0]}: {fault['text']}" for fault in faults))
    SetupStore(folder).change(id, lambda now: Setup.from_dict(_merged(old, new, now.to_dict())))
    return view(folder, id)


def create(folder: Path, name: str, copy_of: str | None) -> str:
    store = SetupStore(folder)
    setup = store.get(copy_of).setup if copy_of else NEW
    return store.create(replace(setup, name=name.strip() or NEW.name)).id


def upload(folder: Path, data: bytes) -> str:
    """The file becomes another setup, so that none is lost by it."""
    store, setup = SetupStore(folder), Setup.from_source(Source(Path("the file"), data))
    called = setup.name or NEW.name
    is_taken = any(each.setup.name == called for each in store.listing())
    return store.create(replace(setup, name=f"{called} (uploaded)" if is_taken else called)).id


def download(folder: Path, id: str) -> bytes:
    """Away from the server's folder, the file expects its map beside it."""
    store = SetupStore(folder)
    file = store.file(id) if id in store.ids() else store.get(id).setup.to_json().encode()
    return file.replace(f'"roads": "{TO_THE_MAP}'.encode(), b'"roads": "')


def _menu(specs: Mapping[str, Field]) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "label": field_label(name),
            "meaning": spec.meaning.replace("`", ""),
            "kind": spec.kind,
            "by_name": spec.by_name,
        }
        for name, spec in sorted(specs.items(), key=lambda each: field_label(each[0]))
        if name != INFO
    ]


def _merged(before: Any, ours: Any, theirs: Any, part: str = "") -> Any:
    """Both sides' changes. Only those to one value, or to one of the three tables, conflict."""
    if ours == before:
        return theirs
    if theirs in (before, ours):
        return ours
    sides = (before, ours, theirs)
    if part in ("places", "drivers") and not any(isinstance(side, dict) for side in sides):
        before, ours, theirs = ({place_key(p): p for p in side or ()} for side in sides)
        return list(_merged(before, ours, theirs, part[:-1]).values())
    if all(isinstance(side, dict | None) for side in sides):
        before, ours, theirs = (side or {} for side in sides)
        merged = {
            key: _merged(before.get(key), ours.get(key), theirs.get(key), part or key)
            for key in {**theirs, **ours}
        }
        return {key: value for key, value in merged.items() if value is not None}
    raise Conflict(
        f"the setup's {part} changed in another window, or with a day that was opened; discard"
        " your changes to see that, and make them again"
    )
