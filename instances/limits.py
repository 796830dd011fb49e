"""How large input may be. Readers refuse past these before they allocate."""

from instances.errors import InputError
from instances.messages import Fault

STORES = 10_000
VEHICLE_TYPES = 500
DEPOTS = 100
PRODUCTS = 100
ZONES = 100
PROFILES = 100
FILE_BYTES = 200_000_000
UNPACKED_BYTES = 200_000_000
"""The size of a workbook once it is unzipped."""
WORKBOOK_CELLS = 7_000_000
"""Cells in all sheets of a workbook. No more filled ones fit into `UNPACKED_BYTES`."""
SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
"""The size of a sheet in Excel and LibreOffice."""
NESTING = 20
JSON_CONTAINERS = 200_000
"""Objects and lists in one JSON file."""
ROWS = 20_000
"""Filled rows of a table of stores, vehicles, settings or stops, and routes in a plan."""
LEG_ROWS = 5_000_000
"""Filled rows of a table of distances or durations."""
CELLS = 30_000_000
"""Cells of one table, and entries of a distance matrix that is written out."""
TEXT_LENGTH = 1_000
"""Characters in an id or a name."""
MAGNITUDE = 1e15
"""The largest number. Products of a few such numbers are still finite."""


def at_most(limit: int, amount: int, what: str, where: str) -> None:
    """Refuse an amount that is past its limit."""
    if amount > limit:
        remedy = f"the limit is {limit:,}, so make it smaller"
        raise InputError(Fault(where, f"{amount:,} {what}", remedy))
