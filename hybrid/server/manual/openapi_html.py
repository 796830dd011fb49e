"""An OpenAPI document as HTML."""

import json
from collections.abc import Iterator
from functools import partial

from jinja2 import Environment, PackageLoader

from instances.formats.schema import Schema


def render(document: Schema) -> str:
    environment = Environment(loader=PackageLoader(__package__, ""), autoescape=True)
    page = environment.get_template("page.html")
    return page.render(api=document, keys=_keys, kinds=_kinds, dump=partial(json.dumps, indent=1))


def _keys(schema: Schema, prefix: str = "") -> Iterator[tuple[str, Schema, bool]]:
    """Each key's path and schema, and whether it is required. Nested keys follow their own."""
    for name, value in schema.get("properties", {}).items():
        yield prefix + name, value, name in schema.get("required", ())
        yield from _keys(value, f"{prefix}{name}.")
        yield from _keys(value.get("items") or {}, f"{prefix}{name}[].")


def _kinds(schema: Schema) -> list[tuple[str, str | None]]:
    """The words for what a value may be, each with the named schema that it links to."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return [(name, name)]
    if "anyOf" in schema:
        return [kind for choice in schema["anyOf"] for kind in _kinds(choice)]
    if "enum" in schema:
        return [(json.dumps(value), None) for value in schema["enum"]]
    if "$ref" in schema.get("items", ()):
        return [(f"array of {words}", link) for words, link in _kinds(schema["items"])]
    types = schema.get("type", "any")
    return [(name, None) for name in ([types] if isinstance(types, str) else types)]
