"""Every field of an instance, declared once in its record, and the tables that follow from that.

The checks, JSON, tables, `--set`, the JSON Schema and the docs' table all go by these.
"""

from instances.fields.field import Field, Matrix, Part, declared, fields_of, is_number
from instances.fields.records import Contents

SETTINGS = fields_of(Contents)
MATRICES = declared(Contents, Matrix)
PARTS = dict(
    sorted(declared(Contents, Part).items(), key=lambda item: (item[1].most, item[1].place))
)
"""The records and lists of an instance. The small ones come first, as files hold them."""

PRODUCT = PARTS["product"].fields
VEHICLE_TYPE = PARTS["vehicle_types"].fields
DEPOT = PARTS["depot"].fields
STORE = PARTS["stores"].fields
PROFILE_MATRICES = PARTS["profiles"].matrices

DEPOT_HOURS = {field.column: name for name, field in DEPOT.items() if field.column}
"""What a store's columns mean where the depot is a row among the stores."""

__all__ = ["Field", "Matrix", "Part", "is_number"]
