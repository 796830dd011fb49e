"""`load`: an instance from any format, which is recognized by its content."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from instances import cases
from instances.draft import Draft
from instances.errors import InputError, nearest, shown
from instances.files import PathLike
from instances.formats.benchmarks import reader_for
from instances.formats.building import build, with_note
from instances.formats.json_instance import read_json
from instances.formats.source import Source
from instances.model import Instance
from instances.plausibility import with_warnings
from instances.settings import Overrides, override


def load(
    source,
    *,
    vehicles=None,
    distances=None,
    depot=None,
    columns=None,
    time_unit=None,
    round=None,
    first=None,
    set=None,
) -> Instance:
    if source in cases.NAMES:
        instance, rounding = cases.load_case(source), None
    else:
        file = Source.read(source)
        draft = read_json(file) if file.is_json else reader_for(file)(file)
        draft.settings.values.setdefault("name", file.path.stem)
        instance, rounding = build(draft), draft.rounding
    if first is not None:
        instance = instance.subset(store.id for store in instance.stores[:first])
    rule = round or rounding
    if rule in ("nearest", "trunc1"):
        km = (
            np.floor(instance.km + 0.5)
            if rule == "nearest"
            else np.floor(instance.km * 10 + 1e-9) / 10
        )
        instance = replace(instance, distances=km)
    if rule:
        instance = with_note(instance, f"rounding: {rule}")
    return override(instance, set) if set else with_warnings(instance)
