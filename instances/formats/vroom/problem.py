"""A VROOM file as lists of vehicles and tasks, whose values all have the right shape."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from instances import limits
from instances.checking.notation import read_name
from instances.errors import InputError, refuse, shown
from instances.fields.approximation import Approximation
from instances.formats.vroom import keys
from instances.messages import Fault


@dataclass(eq=False)
class Item:
    """One object of the file, without its nulls."""

    where: str
    values: dict[str, Any]
    name: str = ""
    """The id of its store, or the name of its vehicle type."""
    receiver: "Item | None" = None
    """For the pickup of a shipment, its delivery."""

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(key, default)


class Remarks:
    """Faults or warnings. One that holds for many objects is given once, at the first of them."""

    def __init__(self) -> None:
        self._places: defaultdict[tuple[str, str], list[str]] = defaultdict(list)

    def add(self, where: str, what: str, remedy: str = "") -> None:
        self._places[what, remedy].append(where)

    def lines(self) -> list[str]:
        return [
            Fault(f"{first} and {len(others):,} more" if others else first, what, remedy)
            for (what, remedy), (first, *others) in self._places.items()
        ]


@dataclass
class Problem:
    source: str
    vehicles: list[Item] = field(default_factory=list)
    tasks: list[Item] = field(default_factory=list)
    """Jobs and both ends of shipments, all with the keys of a job."""
    profiles: dict[str, Item] = field(default_factory=dict)
    """The matrices of each routing profile, by its name."""
    faults: Remarks = field(default_factory=Remarks)
    warnings: Remarks = field(default_factory=Remarks)
    notes: list[str] = field(default_factory=list)
    _relaxed: dict[tuple[str, str], dict[str, float]] = field(default_factory=dict)

    def approximate(self, item: Item, rule: str, name: str, relaxed: float) -> None:
        """Record that the item keeps a rule too strictly, unless its field `name` is `relaxed`."""
        self._relaxed.setdefault((rule, name), {})[item.name] = relaxed

    def approximations(self) -> list[Approximation]:
        return [Approximation(rule, name, by_id) for (rule, name), by_id in self._relaxed.items()]

    def may_serve(self, vehicle: Item, task: Item) -> bool:
        return not task.get("skills") or _skills(task) <= self._fleet_skills[vehicle]

    def able(self, task: Item) -> list[Item]:
        """The vehicles that have all the task's skills."""
        needed = _skills(task)
        return [vehicle for vehicle, skills in self._fleet_skills.items() if needed <= skills]

    def amounts(self, values: list[float] | None) -> tuple[float, dict[str, float]]:
        """The load, and the further sizes by name."""
        sizes = {f"amount_{k}": float(value) for k, value in enumerate(values or ())}
        return sizes.pop(f"amount_{self._main_amount}", 0.0), sizes

    @cached_property
    def _main_amount(self) -> int | None:
        """The first amount that all vehicles have room for, since a `capacity` cannot be 0."""
        columns = zip(*(vehicle.get("capacity", ()) for vehicle in self.vehicles), strict=False)
        return next((k for k, column in enumerate(columns) if all(column)), None)

    @cached_property
    def _fleet_skills(self) -> dict[Item, set[str]]:
        return {vehicle: _skills(vehicle) for vehicle in self.vehicles}

    @cached_property
    def off_earth(self) -> list[tuple[Item, str]]:
        """Each item, with the key, whose position cannot be a longitude and a latitude."""
        places = [(vehicle, key) for vehicle in self.vehicles for key in ("start", "end")]
        places += [(task, "location") for task in self.tasks]
        given = ((item, key, item.get(key)) for item, key in places if key in item.values)
        return [(item, key) for item, key, at in given if abs(at[0]) > 180 or abs(at[1]) > 90]


def read_problem(document: dict[str, Any], source: str) -> Problem:
    problem = Problem(source)
    top = _item(problem, source, document, keys.TOP, required=["vehicles"])
    refuse(problem.faults.lines())
    jobs, shipments, vehicles = (top.get(key, []) for key in ("jobs", "shipments", "vehicles"))
    limits.at_most(limits.STORES, len(jobs) + 2 * len(shipments), "tasks", source)
    limits.at_most(limits.VEHICLE_TYPES, len(vehicles), "vehicles", source)
    if not vehicles:
        raise InputError(f"{source}: vehicles is empty; add one")
    for k, vehicle in enumerate(vehicles):
        problem.vehicles.append(_vehicle(problem, f"{source}, vehicles[{k}]", vehicle))
    for k, job in enumerate(jobs):
        problem.tasks.append(_job(problem, f"{source}, jobs[{k}]", job))
    for k, shipment in enumerate(shipments):
        problem.tasks += _shipment(problem, f"{source}, shipments[{k}]", shipment)
    _read_profiles(problem, top)
    refuse(problem.faults.lines())
    _check_amounts(problem)
    _name_all(problem, jobs=len(jobs))
    refuse(problem.faults.lines())
    problem.notes.append(f"{source} is in VROOM's format")
    if set(top.get("options", ())) - {"g"}:  # g only asks for the routes' geometry
        problem.warnings.add(source, "options is for a VROOM server, and is not used")
    return problem


def _item(
    problem: Problem,
    where: str,
    given: dict[str, Any],
    shapes: Mapping[str, keys.Shape],
    required: Iterable[str] = (),
) -> Item:
    """Check an object's keys and values, and keep only those without a fault."""
    values = {key: value for key, value in given.items() if value is not None}
    faults = [f"{key} is missing; it is required" for key in required if key not in values]
    for fault in [*faults, *keys.objections(values, shapes, where)]:
        problem.faults.add(where, fault)
    return Item(where, {k: v for k, v in values.items() if k in shapes and shapes[k].fits(v)})


def _vehicle(problem: Problem, where: str, given: dict[str, Any]) -> Item:
    """A vehicle whose `costs`, with VROOM's defaults, are merged into its own values."""
    vehicle = _item(problem, where, given, keys.VEHICLE, required=["id"])
    costs = _item(problem, f"{where}.costs", vehicle.get("costs", {}), keys.COSTS)
    vehicle.values |= {"fixed": 0, "per_hour": 3600, "per_km": 0} | costs.values
    breaks = enumerate(vehicle.get("breaks", ()))
    vehicle.values["breaks"] = [
        _item(problem, f"{where}.breaks[{k}]", pause, keys.BREAK) for k, pause in breaks
    ]
    return vehicle


def _job(problem: Problem, where: str, given: dict[str, Any]) -> Item:
    job = _item(problem, where, given, keys.JOB, required=["id"])
    if "amount" in job.values and job.values.keys() & {"delivery", "pickup"}:
        problem.warnings.add(where, "amount is not used beside delivery or pickup, as in VROOM")
    elif "amount" in job.values:
        job.values["delivery"] = job.values["amount"]
    return job


def _shipment(problem: Problem, where: str, given: dict[str, Any]) -> list[Item]:
    ends = ("pickup", "delivery")
    shipment = _item(problem, where, given, keys.SHIPMENT, required=ends)
    if not all(end in shipment.values for end in ends):
        return []
    sender, receiver = (
        _item(problem, f"{where}.{end}", shipment.get(end), keys.STEP, ["id"]) for end in ends
    )
    for task in (sender, receiver):
        task.values |= {k: v for k, v in shipment.values.items() if k in ("skills", "priority")}
    if "amount" in shipment.values:
        sender.values["pickup"] = sender.values["amount"] = shipment.get("amount")
    sender.receiver = receiver
    return [sender, receiver]


def _read_profiles(problem: Problem, top: Item) -> None:
    for profile, given in top.get("matrices", {}).items():
        where = f"{problem.source}, matrices.{profile}"
        if isinstance(given, dict):
            problem.profiles[profile] = _item(problem, where, given, keys.MATRICES, ["durations"])
        else:
            problem.faults.add(
                where, f"it is {shown(given)}", "it must be an object with durations"
            )
    if "matrix" in top.values and problem.profiles:
        problem.faults.add(problem.source, "both matrix and matrices are given", "keep one of them")
    elif "matrix" in top.values:
        problem.profiles["car"] = Item(
            f"{problem.source}, matrix", {"durations": top.get("matrix")}
        )


def _check_amounts(problem: Problem) -> None:
    size = max(len(vehicle.get("capacity", ())) for vehicle in problem.vehicles)
    given = [(vehicle, "capacity") for vehicle in problem.vehicles]
    given += [(t, key) for t in problem.tasks for key in ("delivery", "pickup") if t.get(key)]
    for item, key in given:
        if (length := len(item.get(key, ()))) != size:
            name = "amount" if item.get("amount") is item.get(key, ()) else key
            problem.faults.add(
                item.where,
                f"{name} has {length} numbers, but the longest capacity has {size}; give every"
                " capacity and every amount the same length",
            )


def _name_all(problem: Problem, jobs: int) -> None:
    """Jobs, pickups and deliveries each have ids of their own, which may be the same."""
    tasks = problem.tasks
    kinds = {"job": tasks[:jobs], "pickup": tasks[jobs::2], "delivery": tasks[jobs + 1 :: 2]}
    uses = Counter(map(_id, tasks))
    for kind, items in {**kinds, "vehicle": problem.vehicles}.items():
        own = Counter(map(_id, items))
        for item in items:
            item.name = _id(item)
            if own[item.name] > 1:
                problem.faults.add(item.where, f"id {item.name} is repeated", "give each its own")
            elif kind == "vehicle":
                item.name = " ".join([item.name, *item.get("description", "").split()])
            elif kind != "job" and uses[item.name] > 1:
                item.name = f"{kind} {item.name}"


def _id(item: Item) -> str:
    return str(read_name(item.get("id")))


def _skills(item: Item) -> set[str]:
    return {str(read_name(skill)) for skill in item.get("skills", ())}
