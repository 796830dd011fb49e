"""The JSON Schema of instances. `python -m benchmarks.reference` writes the shipped file."""

import math
from collections.abc import Mapping
from typing import Any

from instances import fields, limits
from instances.fields import Field, Part
from instances.fields.approximation import LOOSER
from instances.formats.json_text import FORMAT

Schema = dict[str, Any]

_CLOCK = {"type": "string", "pattern": r"^\d+:[0-5]\d(:[0-5]\d)?$"}
_APPROXIMATIONS = {
    "description": "Rules of a VROOM file that are kept too strictly, so no proof rests on them",
    "type": ["array", "null"],
    "items": {
        "type": "object",
        "required": ["rule", "field", "relaxed"],
        "properties": {
            "rule": {"type": "string"},
            "field": {"enum": list(LOOSER)},
            "relaxed": {
                "type": "object",
                "additionalProperties": {"type": ["number", "null"], "minimum": 0},
            },
        },
    },
}


def instance_schema() -> Schema:
    """The rules on single values. Those between values, such as unique ids, are left to `load`."""
    schema = _record(fields.SETTINGS)
    schema["required"] = [name for name, part in fields.PARTS.items() if part.required]
    schema["required"].remove("depot")
    schema["oneOf"] = [_has("depot", "object"), _has("depots", "array")]
    schema["not"] = {"allOf": [_has("product", "object"), _has("products", "array")]}
    schema["allOf"] = [
        {
            "if": {"required": ["format"], "properties": {"format": {"const": version}}},
            "then": _only_format(version),
        }
        for version in range(1, FORMAT)
    ]
    schema["properties"] |= {
        "$schema": {"type": "string"},
        "format": {"enum": [*range(1, FORMAT + 1), None]},
        "clock_times": {"description": "Show times as on a clock", "type": ["boolean", "null"]},
        "load_unit": {"description": "The unit shown with loads", "type": ["string", "null"]},
        "approximations": _APPROXIMATIONS,
        **{name: _part(part) for name, part in fields.PARTS.items()},
        **{name: _matrix(spec) for name, spec in fields.MATRICES.items()},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"hvrp instance, up to format {FORMAT}",
        **schema,
    }


def _has(name: str, kind: str) -> Schema:
    return {"required": [name], "properties": {name: {"type": kind, "minItems": 1}}}


def _only_format(version: int) -> Schema:
    def without_newer(specs: Mapping[str, Field | Part]) -> Schema:
        return {name: {"type": "null"} for name, spec in specs.items() if spec.since > version}

    properties = without_newer(fields.SETTINGS)
    for name, part in fields.PARTS.items():
        record = {"properties": without_newer(part.fields)}
        properties[name] = {"items": record} if part.is_list else record
    if version == 1:
        properties["stores"]["items"]["required"] = ["demand"]
        properties["stores"]["items"]["properties"]["demand"] = {"type": "number"}
    return {"properties": properties | without_newer(fields.PARTS) | without_newer(fields.MATRICES)}


def _record(specs: Mapping[str, Field]) -> Schema:
    return {
        "type": "object",
        "additionalProperties": False,
        "required": [name for name, spec in specs.items() if spec.required and not spec.by_product],
        "properties": {name: _value(spec) for name, spec in specs.items()},
    }


def _part(part: Part) -> Schema:
    schema = _record(part.fields)
    if part.matrices:
        schema["properties"] |= {name: _matrix(spec) for name, spec in part.matrices.items()}
        schema["properties"]["distances"]["type"] = "array"
        schema["required"].append("distances")
    if part.is_list:
        schema["required"] += [n for n, f in part.fields.items() if f.unique and not f.required]
        schema = {"type": "array", "minItems": part.fewest, "maxItems": part.most, "items": schema}
    return schema if part.required else schema | {"type": [schema["type"], "null"]}


def _matrix(spec: Field) -> Schema:
    number, null = ("integer", "names none") if spec.kind == "whole" else ("number", "closes a leg")
    row = {"type": "array", "items": {"type": [number, "null"], "minimum": 0}}
    description = f"{spec.meaning}; null {null}. The depots come first, then the stores"
    return {"description": description, "type": ["array", "null"], "items": row}


def _value(spec: Field) -> Schema:
    schema: Schema = {"description": spec.meaning, **_form(spec)}
    if spec.by_product:
        schema |= _form(spec.as_amounts) | {"type": ["number", "object"]}
    if not spec.required or spec.by_product:
        schema["type"].append("null")
        schema["default"] = None if spec.blank == math.inf else spec.blank
    return schema | ({"enum": [*spec.choices, None]} if spec.choices else {})


def _form(spec: Field) -> Schema:
    if spec.kind == "texts":
        return {"type": ["object"], "additionalProperties": _form(spec.item) | {"minLength": 0}}
    if spec.kind == "amounts":
        return {"type": ["object"], "additionalProperties": _form(spec.item)}
    if spec.kind == "names":
        return {"type": ["array"], "items": _form(spec.item)}
    if spec.kind == "periods":
        period = {"type": "array", "minItems": 2, "maxItems": 2, "items": _form(spec.item)}
        return {"type": ["array"], "items": period}
    if spec.kind == "speeds":
        items = [_form(spec.item), {"type": "number", "exclusiveMinimum": 0}]
        pair = {"type": "array", "minItems": 2, "maxItems": 2, "prefixItems": items}
        return {"type": ["array"], "items": pair}
    if spec.kind == "curve":
        items = [_form(spec.item), {"type": "number", "minimum": 0, "maximum": 1}]
        pair = {"type": "array", "minItems": 2, "maxItems": 2, "prefixItems": items}
        return {"type": ["array"], "minItems": 1, "items": pair}
    if spec.kind == "text":
        return {"type": ["string", "number"], "minLength": 1, "maxLength": limits.TEXT_LENGTH}
    number = "integer" if spec.kind == "whole" else "number"
    schema: Schema = {"type": [number], "minimum": spec.least, "maximum": spec.most}
    return schema | _CLOCK | {"type": ["number", "string"]} if spec.in_hours else schema
