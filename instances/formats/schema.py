"""The JSON Schema of instances. `python -m instances.formats.schema` prints the shipped file."""

import json
import math
from collections.abc import Mapping
from typing import Any

from instances.checking import fields, limits
from instances.checking.fields import Field
from instances.formats.json_text import FORMAT

Schema = dict[str, Any]

_CLOCK = {"type": "string", "pattern": r"^\d+:[0-5]\d(:[0-5]\d)?$"}


def instance_schema() -> Schema:
    """The rules on single values. Those between values, such as unique ids, are left to `load`."""
    schema = _record(fields.SETTINGS)
    schema["required"] = ["vehicle_types", "depot", "stores"]
    schema["properties"] |= {
        "$schema": {"type": "string"},
        "format": {"enum": [FORMAT, None]},
        "clock_times": {"description": "Show times as on a clock", "type": ["boolean", "null"]},
        "product": _record(fields.PRODUCT) | {"type": ["object", "null"]},
        "vehicle_types": _list(_record(fields.VEHICLE_TYPE), 1, limits.VEHICLE_TYPES),
        "depot": _record(fields.DEPOT),
        "stores": _list(_record(fields.STORE), 0, limits.STORES),
        **{name: _matrix(spec) for name, spec in fields.MATRICES.items()},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"hvrp instance, format {FORMAT}",
        **schema,
    }


def _record(specs: Mapping[str, Field]) -> Schema:
    return {
        "type": "object",
        "additionalProperties": False,
        "required": [name for name, spec in specs.items() if spec.required],
        "properties": {name: _value(spec) for name, spec in specs.items()},
    }


def _list(items: Schema, fewest: int, most: int) -> Schema:
    return {"type": "array", "minItems": fewest, "maxItems": most, "items": items}


def _matrix(spec: Field) -> Schema:
    row = {"type": "array", "items": {"type": ["number", "null"], "minimum": 0}}
    description = f"{spec.meaning}. The depot comes first, then the stores in order"
    return {"description": description, "type": ["array", "null"], "items": row}


def _value(spec: Field) -> Schema:
    schema: Schema = {"description": spec.meaning}
    if spec.kind == "text":
        schema |= {"type": ["string", "number"], "minLength": 1, "maxLength": limits.TEXT_LENGTH}
    else:
        number = "integer" if spec.kind == "whole" else "number"
        schema |= {"type": [number], "minimum": spec.least, "maximum": spec.most}
    if spec.kind == "time":
        schema |= _CLOCK | {"type": ["number", "string"]}
    if not spec.required:
        schema["type"].append("null")
        schema["default"] = None if spec.blank == math.inf else spec.blank
    return schema


if __name__ == "__main__":
    print(json.dumps(instance_schema(), indent=1))
