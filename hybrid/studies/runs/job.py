"""One solve of a study, and what came of it."""

import hashlib
import math
import threading
import time
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from typing import Any

from hybrid.driver.recording import as_json
from hybrid.driver.stopping import new_deadline
from hybrid.findings import OPTIMAL_GAP
from hybrid.reports.exports.json_record import read_record, result_record
from hybrid.result import Result
from hybrid.studies.runs.packed_functions import packed, unpacked
from instances import InputError, Instance, Plan, price
from instances.fields import PARTS, SETTINGS, Field, Part
from instances.formats.plans import read_plan
from instances.problem.fingerprint import fingerprint

# Pyomo is not thread-safe, and two solves in one process would distort each other's seconds.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Job:
    """An instance and the keywords of `hybrid.solve`. The label is only for people."""

    label: str
    instance: Instance
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """The same for jobs that do the same work."""
        options = ascii(sorted(packed(self.options).items()))
        described = f"({type(self).__name__!a}, {_described(self.instance)}, {options})"
        digest = hashlib.sha256(described.encode())
        for name, matrix in self.instance.matrices.items():
            digest.update(name.encode() + matrix.tobytes())
        if self.instance.profiles:  # their matrices are in no description
            digest.update(fingerprint(self.instance).encode())
        return digest.hexdigest()[:32]

    def portable(self) -> "Job":
        """The job as it is sent to a worker, with the code of the functions among its options."""
        return replace(self, options=packed(self.options))

    def execute(self) -> dict[str, Any]:
        """Do the job on a worker. The answer is a result's JSON, which travels and keeps well."""
        with _ONE_AT_A_TIME:
            return replace(self, options=unpacked(self.options))._solve().to_dict()

    def repriced(self, record: Any) -> dict[str, Any]:
        """An answer with this machine's prices. Raises `InputError` if it claims anything else."""
        terms = self.options.get("terms")
        result = read_record(record, self.instance, "the worker's answer", terms)
        has_plan, gap = result.status in ("optimal", "feasible"), result.gap
        is_closed = gap is not None and gap <= OPTIMAL_GAP
        fits = has_plan == (result.plan is not None) and (result.status == "optimal") == is_closed
        if not fits or (gap is not None and not gap >= -OPTIMAL_GAP):
            raise InputError("the worker's answer: its status, plan and bound do not agree")
        return result_record(result)

    def _solve(self) -> Result:
        from hybrid import solve

        options = dict(self.options)
        if options.get("threads") is None:
            options["threads"] = 1  # the other cores are for the other workers
        return solve(self.instance, **options)


def _described(value: Any) -> str:
    """As `ascii` gives it, less the unused fields of later formats: saved runs keep their keys."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_described, value))}{',' * (len(value) == 1)})"
    if not is_dataclass(value):
        return ascii(value)
    later = _later_fields()
    parts = (
        f"{each.name}={_described(getattr(value, each.name))}"
        for each in fields(value)
        if each.repr and not (each in later and getattr(value, each.name) == each.default)
    )
    return f"{type(value).__qualname__}({', '.join(parts)})"


@cache
def _later_fields() -> set[object]:
    tables: list[tuple[type, Mapping[str, Field | Part]]] = [
        (Instance, SETTINGS),
        (Instance, PARTS),
    ]
    tables += [(part.record, part.fields) for part in PARTS.values()]
    return {
        each
        for record, specs in tables
        for each in fields(record)
        if each.name in specs and specs[each.name].since > 1
    }


class GaJob(Job):
    """A job whose options are those of `paper_ga`, which `solve` leaves at their defaults."""

    def _solve(self) -> Result:
        from hvrp_ga.paper import paper_ga, warm_up

        warm_up()
        started = time.perf_counter()
        plan = paper_ga(self.instance, **{"deadline": new_deadline(), **self.options}).plan
        seconds = time.perf_counter() - started
        options = {"method": "ga", "ga": "paper", "seed": 0, **self.options}
        if options.pop("start", None) is not None:
            options["start"] = True
        result = Result(self.instance, "ga", "unknown", plan, None, None, seconds)
        if plan is not None:
            result = replace(result, status="feasible", pricing=price(self.instance, plan))
        return replace(result, options=as_json(options))


@dataclass(frozen=True)
class Run:
    """The JSON of a job's result. That of a failed job has the status `failed`, and its reason."""

    label: str
    record: dict[str, Any]

    @classmethod
    def failure(cls, label: str, reason: str) -> "Run":
        nothing = dict.fromkeys(("cost", "lower_bound", "gap", "seconds", "costs"))
        return cls(label, {"status": "failed", **nothing, "routes": [], "reasons": [reason]})

    @property
    def status(self) -> str:
        return self.record["status"]

    @property
    def failed(self) -> bool:
        return self.status == "failed"

    @property
    def cost(self) -> float | None:
        return self.record["cost"]

    @property
    def rank(self) -> float:
        """The cost to sort by: a run without a plan comes last."""
        return math.inf if self.cost is None else self.cost

    @property
    def figures(self) -> tuple[float | None, ...]:
        """Cost, bound, gap and seconds."""
        return tuple(self.record[name] for name in ("cost", "lower_bound", "gap", "seconds"))

    @property
    def nodes(self) -> int | None:
        return self.record.get("nodes")

    @property
    def fleet(self) -> Counter[str]:
        """How many vehicles of each type the plan uses."""
        return Counter(route["vehicle_type"] for route in self.record["routes"])

    @property
    def vehicles(self) -> int | None:
        return None if self.cost is None else self.fleet.total()

    def plan_for(self, instance: Instance) -> Plan:
        return read_plan(self.record, instance, self.label)


def failures(runs: Iterable[Run]) -> list[str]:
    """A line for each run that failed."""
    return [f"{run.label}: {run.record['reasons'][0]}" for run in runs if run.failed]
