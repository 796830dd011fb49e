"""Which columns of the orders fill which of the fleet: weight, volume, pallets and their like.

One pair is `demand` and `capacity`. Each other measure that both tables have is a limit.
"""

from collections.abc import Iterable

from instances.errors import shown
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.column_choices import choosing
from instances.formats.tables.vocabulary.heading_words import MEASURES, notions_of
from instances.messages import say

_FILLERS = {"load", "quantity", "count", "number", "1"}
_ROOM = notions_of("space spaces places positions slots tank hold body usable")
_BESIDE = {
    "demand": _FILLERS | {"order", "delivery", "customer", "gross", "brutto", "space"},
    "capacity": _FILLERS | {"capacity", "max", "vehicle", "allowed", *_ROOM},
}


class _Loads:
    """The columns of one table that may hold a load, by their measure."""

    def __init__(self, records: Records, field: str) -> None:
        self.records, self.field, table = records, field, records.table
        self.position = table.positions.get(field)
        self.measure = None if self.position is None else self._measure(self.position)
        has_products = any(name.startswith("demand.") for name in table.positions)
        self.is_fixed = self.position in table.chosen or has_products
        self.is_plain = self.position is not None and self.heading.lower() == field
        """Whether the column has the field's own name and no other word, so that it is meant."""
        unread = table.unread_numbers()
        found: dict[str | None, list[int]] = {}
        for position in unread if self.position is None else [self.position, *unread]:
            found.setdefault(self._measure(position), []).append(position)
        tied = table.ties.get(field, ())
        self.columns = {
            measure: first
            for measure, (first, *others) in found.items()
            if measure and (not others or (first == self.position and others[0] not in tied))
        }

    @property
    def heading(self) -> str:
        return self.records.table.heading(self.field)

    def offers(self, measure: str) -> bool:
        """Whether the table can give its demand or capacity in this measure."""
        is_general = self.position is not None and self.measure is None
        if self.is_fixed or self.is_plain or (is_general and self.field == "capacity"):
            return measure == self.measure
        return measure in self.columns

    def use(self, measure: str) -> None:
        self.records.table.ties.pop(self.field, None)
        self.records.table.positions.pop(self.field, None)
        self.records.add(self.field, self.columns[measure])
        self.position, self.measure = self.columns[measure], measure

    def _measure(self, position: int) -> str | None:
        """The measure that a column's heading names.

        In the fleet, an unknown word counts only beside `capacity`: heights and prices are no
        loads.
        """
        notions = notions_of(self.records.table.title(position))
        rest = notions - _BESIDE[self.field]
        if len(rest) > 1 and "pieces" in rest:
            rest -= {"pieces"}
        if len(rest) != 1:
            return None
        (word,) = rest
        is_named = self.field == "demand" or "capacity" in notions
        if word in MEASURES:
            return word
        return None if not is_named else f"load{word}" if word.isdigit() else word


def pair_loads(stores: Records | None, vehicles: Records | None) -> None:
    if stores and vehicles:
        orders, fleet = _Loads(stores, "demand"), _Loads(vehicles, "capacity")
        shared = [measure for measure in orders.columns if measure in fleet.columns]
        _choose_main(orders, fleet, shared)
        for measure in shared:
            _limit(orders, fleet, measure)
    elif stores:
        _use_only(_Loads(stores, "demand"))
    for records in filter(None, (stores, vehicles)):
        records.table.refuse_ties()


def _choose_main(orders: _Loads, fleet: _Loads, shared: list[str]) -> None:
    preferred: Iterable[str | None] = [orders.measure, fleet.measure, "weight", *shared]
    for measure in preferred:
        if measure in shared and measure and orders.offers(measure) and fleet.offers(measure):
            orders.use(measure)
            fleet.use(measure)
            return
    _use_only(orders)
    _use_only(fleet)
    table = orders.records.table
    alike = [k for k, heading in table.unread() if fleet.measure in notions_of(heading)]
    is_settled = orders.is_fixed or orders.is_plain or orders.measure == fleet.measure
    if len(alike) == 1 and not is_settled and table.content(alike[0]) == "number":
        table.suggestions[alike[0]] = "demand"  # it alone is in the measure of the capacity
    if orders.measure != fleet.measure and {orders.measure, fleet.measure} <= set(MEASURES):
        what = (
            f"the capacity {shown(fleet.heading)} is in {fleet.measure}, but the demand"
            f" {shown(orders.heading)} is in {orders.measure}"
        )
        doubt = "{}; they are compared as they stand, so choose others with {} if that is wrong"
        fleet.records.table.doubts.append(say(doubt, what, choosing("demand", "capacity")))


def _use_only(loads: _Loads) -> None:
    """Without a column for it, take a measure. Crates are the demand if nothing else can be."""
    measures = [measure for measure in MEASURES if measure in loads.columns]
    is_open = measures[1:] or any("pickup" in name for name in loads.records.table.positions)
    if loads.field == "demand" and is_open:
        measures = [measure for measure in measures if measure in ("weight", "volume")]
    if loads.position is None and not loads.is_fixed and measures:
        loads.use(measures[0])


def _limit(orders: _Loads, fleet: _Loads, measure: str) -> None:
    size, limit = orders.columns[measure], fleet.columns[measure]
    # Beside a capacity, a bare `weight` may well be that of the vehicle itself.
    heading = notions_of(fleet.records.table.title(limit))
    is_own_weight = heading <= {"weight", "vehicle"} and size == orders.position
    if (size, limit) != (orders.position, fleet.position) and not is_own_weight:
        orders.records.add(f"sizes.{measure}", size)
        fleet.records.add(f"limits.{measure}", limit)
