"""Which column names the shop and which the order, where a shop may have several rows."""

import re

from instances.checking.draft import Draft
from instances.errors import shown
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.extra_columns import ORDER, PLACE, PLACING
from instances.formats.tables.vocabulary.synonyms import plain
from instances.messages import Fault, Option, say

_SUFFIX = "(id|no|nr|n|num|number|nummer|ref|reference|code|key|name)?"
_ORDERS = re.compile(
    "(sales|purchase|customer|work)?(order|orderline|line|invoice|delivery|deliverynote|shipment"
    f"|consignment|job|ticket|docket|waybill|parcel|package|po|so|ref|reference){_SUFFIX}"
    f"|(auftrags?|bestell(ung)?|lieferschein|beleg){_SUFFIX}|(id|no?|num)?(pedido|commande|ordine)"
)
_SHOPS = [
    re.compile(f"({words}){_SUFFIX}")
    for words in (
        "shipto|deliverto|store|shop|outlet|branch|filiale|tienda|magasin",
        "customer|cust|client|account|consignee|recipient|kunden?|cliente|klant",
        "(delivery|drop)?(location|place|site|stop|destination|point)",
        "(delivery|shipping|street)?address|name",
    )
]
_PLAIN_IDS = ("id", "no", "nr", "number", "index", "code")
_POSITION = (*PLACING, PLACE)


def claim_orders(draft: Draft, stores: Records, depots: Names, has_legs: bool) -> None:
    """Find the column of orders. If that was taken for the id and shops repeat, they are the id.

    The rows of `depots` keep their ids. So do all rows, if a table of legs goes by those.
    """
    table = stores.table
    at, heading = table.positions["id"], plain(table.heading("id"))
    is_open = at not in table.chosen and not {ORDER, "pickup_to"} & table.positions.keys()
    shop = _repeating_shop(stores) if is_open else None
    if shop is not None and PLACE not in table.positions and has_legs:
        shop = None
    if shop is not None and _ORDERS.fullmatch(heading):
        _take_as_id(stores, shop, depots)
        stores.add(ORDER, at)
    elif shop is not None and heading in _PLAIN_IDS and any(table.cells("service")):
        name = table.title(shop)
        what = f"rows with the same {shown(name)} are separate stops, each with its service time"
        remedy = say("{} makes them one", Option(f"--columns {shown(f'id={name}')}", "id"))
        draft.warnings.append(Fault(table.grid.name, what, remedy))
    elif ORDER not in table.positions and (found := _order_column(stores)) is not None:
        stores.add(ORDER, found)
    if table.positions["id"] != at or (has_lines(stores) and len(stores.ids) < len(table.body)):
        stores.spell_ids_alike()


def names_shops(heading: str) -> bool:
    return any(words.fullmatch(plain(heading)) for words in _SHOPS)


def has_lines(stores: Records) -> bool:
    """Whether a store may have several rows. With a plain `id` and no order numbers, it may not."""
    return ORDER in stores.table.positions or plain(stores.table.heading("id")) not in _PLAIN_IDS


def _order_column(stores: Records) -> int | None:
    """The column of order numbers. Under a vague word such as `delivery`, all must differ."""
    table = stores.table
    for position, heading in table.unread():
        cells = list(map(cell_name, table.filled(position)))
        word = plain(heading)
        is_numbered = word in _PLAIN_IDS and len(stores.ids) < len(table.body)
        is_bare = word in ("delivery", "line", "package", "parcel", "shipment", "job")
        is_apt = len(set(cells)) == len(cells) > len(stores.ids) if is_bare else bool(cells)
        if (_ORDERS.fullmatch(word) or is_numbered) and is_apt and ":" not in "".join(cells):
            return position
    return None


def _repeating_shop(stores: Records) -> int | None:
    """The best column of shops, if two rows have the same one at the same position."""
    table = stores.table
    columns = table.unread()
    columns += [(table.positions[PLACE], table.heading(PLACE))] if PLACE in table.positions else []
    found = (at for words in _SHOPS for at, heading in columns if words.fullmatch(plain(heading)))
    if (shop := next(found, None)) is None:
        return None
    keys = [
        (plain(cell_name(row.cell(shop))), *(table.cell(row, name) for name in _POSITION))
        for row in table.body
        if row.cell(shop) is not None
    ]
    is_placed = any(name in table.positions for name in _POSITION)
    return shop if is_placed and len(set(keys)) < len(keys) else None


def _take_as_id(stores: Records, shop: int, depots: Names) -> None:
    """Read the column of shops as the id. Depots and rows without a shop keep their own."""
    table, order = stores.table, stores.drop("id")
    if table.positions.get(PLACE) == shop:
        stores.drop(PLACE)
    for k, row in enumerate(table.body):
        if row.cell(shop) is None or depots.find(row.cell(order)):
            table.body[k] = row.with_cell(shop, row.cell(order))
    stores.add("id", shop)
