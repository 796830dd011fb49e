"""The big-M model as a file that any solver reads."""

import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyomo.common.log import LoggingIntercept

from hvrp_exact.arcs.big_m_model import build_model
from hvrp_exact.arcs.fleet_rules import limit_names
from instances import InputError, Instance
from instances.formats.files import check_writable, write_whole

_COMMENT_MARKS = {".lp": "\\", ".mps": "*"}
_LONGEST_NAME = 50  # some readers refuse long lines, even comments


def export_model(instance: Instance, path: str | Path, *, strengthen: bool = True) -> None:
    """Write an `.lp` or `.mps` file, headed by a key to the numbers in its names."""
    suffix = Path(path).suffix.lower()
    if suffix not in _COMMENT_MARKS:
        raise InputError(f"{path}: a model is written as .lp or .mps; use one of those endings")
    check_writable(path)
    model = build_model(instance, strengthen=strengthen)
    options: dict[str, Any] = {"labeler": _label}
    if suffix == ".mps":
        options["skip_objective_sense"] = True  # minimizing is the default, and GLPK refuses it
    with tempfile.TemporaryDirectory() as folder, write_whole(path) as target:
        body = Path(folder) / f"model{suffix}"
        with LoggingIntercept(io.StringIO(), "pyomo"):
            model.write(str(body), io_options=options)
        with body.open(encoding="ascii") as source, target.open("w", encoding="ascii") as file:
            file.writelines(f"{_COMMENT_MARKS[suffix]} {line}\n" for line in _key(instance))
            shutil.copyfileobj(source, file)


def _label(component: Any) -> str:
    """`drives[0,3,5]` as `drives_0_3_5`."""
    return re.sub(r"\W+", "_", component.name).strip("_")


def _key(instance: Instance) -> Iterator[str]:
    """Ids can hold anything, so names use numbers and the ids are listed here, escaped."""
    yield f"The big-M model of {_escaped(instance.name)}"
    yield "drives_i_j_k is 1 if a vehicle of type i drives from node j to node k."
    for kind, vehicle in enumerate(instance.vehicle_types):
        yield f"type {kind}: {_escaped(vehicle.name)}"
    if {"depots", "end"}.isdisjoint(instance.rules):
        yield f"node 0: {_escaped(instance.depot.id)}"
    else:
        yield from _own_places(instance)
    for number, store in enumerate(instance.stores, start=1):
        yield f"node {number}: {_escaped(store.id)}"
    for number, name in enumerate(limit_names(instance)):
        yield f"limit {number}: {_escaped(name)}"
    for number, product in enumerate(instance.all_products):
        if product.name is not None:
            yield f"product {number}: {_escaped(product.name)}"


def _own_places(instance: Instance) -> Iterator[str]:
    for kind, vehicle in enumerate(instance.vehicle_types):
        home = instance.depot_at(instance.home_of(vehicle)).id
        yield f"node 0 of type {kind}: from {_escaped(home)} to {_escaped(vehicle.end or home)}"


def _escaped(text: str) -> str:
    return ascii(text)[:_LONGEST_NAME]
