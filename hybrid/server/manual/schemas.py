"""The bodies and answers of the API. `load` checks them, so FastAPI cannot infer them."""

from typing import Any

from hybrid.server.solve_options import Options
from instances.formats.schema import Schema, instance_schema

_INSTANCE = {
    "name": "monday",
    "depot": {"id": "dc", "x": 0, "y": 0},
    "vehicle_types": [{"name": "van", "capacity": 4, "speed": 50, "cost_per_km": 1}],
    "stores": [
        {"id": "a", "x": 3, "y": 4, "demand": 1},
        {"id": "b", "x": 3, "y": 0, "demand": 2},
    ],
}
_PLAN = {"routes": [{"vehicle_type": "van", "stops": ["a", "b"]}]}
EXAMPLES = {
    "SolveRequest": {"instance": _INSTANCE, "options": {"time_limit": 10}},
    "CheckRequest": {"instance": _INSTANCE, "plan": _PLAN},
}
_REFUSALS = {
    404: "There is no such solve",
    413: "The request is too large",
    422: "Bad input",
    429: "The queue is full; try again later",
}


def described(status: int, answer: str, *refusals: int, body: str | None = None) -> dict[str, Any]:
    """The keywords of a route, from the names of its schemas."""
    responses = {status: {"description": schemas()[answer]["description"], **_json(answer)}}
    responses |= {code: {"description": _REFUSALS[code], **_json("Faults")} for code in refusals}
    # With a default answer, FastAPI adds no 422 of its own shape.
    other = {"default": {"description": "Any other refusal", **_json("Faults")}}
    extra = body and {"requestBody": {"required": True, **_json(body, example=EXAMPLES[body])}}
    return {"status_code": status, "responses": {**responses, **other}, "openapi_extra": extra}


def schemas() -> dict[str, Schema]:
    stop = {"anyOf": [{"type": ["string", "number"]}, _object("", ["id"], id={})]}
    route = _object(
        "One vehicle's day",
        ["vehicle_type", "stops"],
        vehicle_type=_value("string number", "The name of its type"),
        stops=_list(stop, "Ids in order, or objects with an id. A result adds times and quality"),
        number=_value("integer null", "By which it is locked; its place in the list by default"),
        co2=_value("number", "In a result of format 3, its kg of CO2"),
        departs=_value("number string null", "When it leaves, in a rich problem"),
    )
    cost = {
        "cost": _value("number null", "The exact cost of the routes"),
        "costs": _value("object null", "That cost, term by term"),
        "routes": _list(_named("Route")),
        "warnings": _list({"type": "string"}, "What looks wrong in the input"),
    }
    co2 = _value("number null", "In format 3, the kg of CO2 of all routes")
    return {
        "SolveRequest": _object(
            "What to solve", ["instance"], instance=_named("Instance"), options=_named("Options")
        ),
        "CheckRequest": _object(
            "What to check", ["instance", "plan"], instance=_named("Instance"), plan=_named("Plan")
        ),
        "Options": Options.model_json_schema(),
        "Accepted": _object("The solve is queued", ["id"], id=_value("string", "For the path")),
        "Solve": _object(
            "The solve as it stands",
            ["id", "state", "message", "result"],
            id=_value("string", "As in the path"),
            state={"enum": ["queued", "running", "done"]},
            message=_value("string null", "Why it waits, or why it ended early"),
            result={
                "anyOf": [_named("Result"), {"type": "null"}],
                "description": "The best so far",
            },
        ),
        "Result": _object(
            "What hvrp run --json prints. These are its main keys",
            ["status", "lower_bound", "gap", *cost],
            co2=co2,
            status={"enum": ["optimal", "feasible", "infeasible", "unknown"]},
            lower_bound=_value("number null", "No plan costs less"),
            gap=_value("number null", "(cost - lower_bound) / cost"),
            reasons=_list({"type": "string"}, "Why there is no plan"),
            interrupted=_value("boolean", "Whether it was stopped before its time"),
            **cost,
        ),
        "Check": _object(
            "What hvrp check --json prints. These are its main keys",
            ["feasible", "violations", *cost],
            co2=co2,
            feasible=_value("boolean", "Whether the plan keeps every rule"),
            violations=_list({"type": "string"}, "Each rule that it breaks"),
            **cost,
        ),
        "Faults": _object("A refusal", ["faults"], faults=_list({"type": "string"}, "The causes")),
        "Plan": _object("Any object with routes", ["routes"], routes=_list(_named("Route"))),
        "Route": route,
        "Instance": {key: value for key, value in instance_schema().items() if key != "$schema"},
    }


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _json(name: str, **more: Any) -> Schema:
    return {"content": {"application/json": {"schema": _named(name), **more}}}


def _object(text: str, required: list[str], /, **properties: Schema) -> Schema:
    return {"type": "object", "description": text, "required": required, "properties": properties}


def _list(items: Schema, text: str = "") -> Schema:
    return {"type": "array", "description": text, "items": items}


def _value(types: str, text: str) -> Schema:
    return {"type": types.split(), "description": text}
