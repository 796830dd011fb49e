"""Tables that list one leg a row, and which of their columns is which."""

from itertools import combinations

from instances import fields
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.synonyms import LEGS

ENDS = ("from", "to")
_OF_A_PLACE = "(location|place|node|point|stop|store|shop|customer|site|city)?(id|name|code|index)?"
_END_WORDS = {
    "from": f"(from|origin|source|src|start){_OF_A_PLACE}",
    "to": f"(to|destination|dest|target|dst|end){_OF_A_PLACE}",
}
_VALUE_WORDS = {
    "distances": "(road|driving|drive|travel|route)(distance|dist|km).*",
    "durations": "(base)?(road|driving|drive|travel|route)(time|duration|min|sec|hour).*",
}
_WIDEST = 8


def find_list(grid: Grid) -> HeadedTable | None:
    """The table with its columns from and to, or None if it has another layout."""
    table = HeadedTable.find(grid, LEGS)
    _claim(table, _END_WORDS)
    if not all(end in table.positions for end in ENDS) and not _claim_ends_by_content(table):
        return None
    _claim(table, _VALUE_WORDS)
    return table


def _claim(table: HeadedTable, forms: dict[str, str]) -> None:
    """Give each field that lacks a column the only one whose heading has its form."""
    for name, form in forms.items():
        found = table.unread_like(form)
        if name not in table.positions and len(found) == 1:
            table.positions[name] = found[0]


def _claim_ends_by_content(table: HeadedTable) -> bool:
    """Find from and to in any language, as two columns that pair the same names in every way."""
    width, known = len(table.header.cells), table.positions
    if not 3 <= width <= _WIDEST or len(table.body) <= width:
        return False
    valued = {known.get(name) for name in fields.MATRICES}
    names = {k: set(table.column(k)) for k in range(width - 1) if k not in valued}
    for origin, target in combinations(names, 2):
        both = names[origin] | names[target]
        is_headed = not {None, *both} & {table.header.cell(origin), table.header.cell(target)}
        is_complete = 2 * len(table.body) >= len(both) * (len(both) - 1)
        if is_headed and is_complete and len(names[origin] ^ names[target]) <= 2 < len(both):
            is_reversed = known.get("to") == origin or known.get("from") == target
            known["from"], known["to"] = (target, origin) if is_reversed else (origin, target)
            return True
    return False
