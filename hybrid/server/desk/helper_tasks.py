"""What is slow, and so is done in a helper process: reports, charts and roads."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hybrid.findings import Findings
from hybrid.reports import saving
from hybrid.reports.content import verdicts
from hybrid.reports.maps import tracks
from instances import InputError, Instance, Plan, Route, save
from instances.fields.roads import Roads
from instances.roads import with_roads

_DIGITS = 5  # of a degree: a metre


def report(found: Findings, roads: Roads | None, suffix: str) -> bytes:
    """As `run --out` writes it."""
    with TemporaryDirectory() as folder:
        saving.save(_on(roads, found), path := Path(folder, f"plan{suffix}"))
        # The other formats flag a broken rule themselves; this one has no place for a status.
        is_unflagged = suffix == ".sol" and verdicts.violations(found)
        return path.read_bytes() + (b"Status invalid\n" if is_unflagged else b"")


def driver_page(found: Findings, roads: Roads | None, number: int) -> bytes:
    from hybrid.reports import page

    return page.driver_page(_on(roads, found), number).encode()


def _on(roads: Roads | None, found: Findings) -> Findings:
    return replace(found, instance=replace(found.instance, roads=roads)) if roads else found


def orders_file(instance: Instance, suffix: str) -> bytes:
    with TemporaryDirectory() as folder:
        save(instance, path := Path(folder, f"orders{suffix}"))
        return path.read_bytes()


def charts(found: Findings) -> dict[str, str]:
    from hybrid.reports.page import fragments

    return fragments(found)


def move_cost(instance: Instance, routes: tuple[Route, ...]) -> float:
    from hybrid.driver.comparing import usual_move_cost  # the server never loads the solvers

    return usual_move_cost(instance, Plan(routes))


def roads_of(orders: Instance, source: str) -> Roads | None:
    """A saved day has only the distances. None if this source does not cover its places."""
    try:
        return with_roads(orders, source).roads
    except InputError:
        return None


def legs(instance: Instance, roads: Roads, routes: tuple[Route, ...]) -> list[Any]:
    """The two ids, and the latitudes and longitudes, of each leg whose way is known."""
    lines = tracks.as_given(replace(instance, roads=roads), routes).on_roads
    return [
        [
            instance.nodes[origin].id,
            instance.nodes[target].id,
            line[:, ::-1].round(_DIGITS).tolist(),
        ]
        for (origin, target), line in lines.items()
    ]


def streets(roads: Roads) -> dict[str, Any]:
    by_class = roads.streets().items()
    lines = {kind: [line.round(_DIGITS).tolist() for line in each] for kind, each in by_class}
    return {"credit": roads.credit, "streets": lines}
