"""The columns of format 3 whose headings are everyday words, such as `position` and `weight`.

In a planner's file these mostly mean something else. So no vocabulary has them, and they are
taken only from the columns that are left over, where their cells and the other tables agree.
"""

from collections.abc import Container, Iterable, Iterator

from instances import fields
from instances.checking.notation import Notation
from instances.fields import is_number
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.extra_columns import ANY_PLACE, FIRST_OR_LAST
from instances.formats.tables.vocabulary.heading_words import unit_in
from instances.formats.tables.vocabulary.synonyms import is_everyday, parse_heading
from instances.messages import FieldMeaning, say

_SIZES = ("height", "width", "length")
_MOST_METRES, _MOST_TONNES = 30, 100


def claim_stated(tables: Iterable[Records]) -> None:
    """In tables that state format 3, a heading that is exactly a field's name is that field."""
    for records in tables:
        for position, heading in records.table.unread():
            name = FIRST_OR_LAST if heading == "position" else heading
            spec = fields.STORE["position"] if name == FIRST_OR_LAST else records.specs.get(name)
            if spec and is_everyday(spec) and name not in records.table.positions:
                records.add(name, position)


def claim_fitting(
    stores: Records | None,
    fleet: Records | None,
    products: Records | None,
    elsewhere: Container[str],
) -> None:
    """Take the unread columns that fit. `elsewhere` has the fields in settings or a JSON fleet."""
    goods = [records for records in (stores, products) if records]
    for records in goods:
        _claim_words(records, "loss", "loss", ("power", "share"))
    if stores:
        _claim_words(stores, "position", FIRST_OR_LAST, ("first", "last"), ANY_PLACE)
    _pair_needs(goods, fleet, elsewhere)
    if fleet:
        _drop_lone_overtime_cost(fleet)


def column_headed(records: Records, word: str) -> int | None:
    """The first unread column with this heading, in any case and with any unit."""
    return next((k for k, text in records.table.unread() if parse_heading(text).word == word), None)


def _texts(records: Records, position: int) -> set[str]:
    return {cell_name(row.cell(position)).lower() for row in records.table.body} - {""}


def _claim_words(
    records: Records, word: str, name: str, choices: tuple[str, ...], blanks: tuple[str, ...] = ()
) -> None:
    at = column_headed(records, word)
    if at is None or name not in records.specs or name in records.table.positions:
        return
    texts = _texts(records, at)
    if texts.isdisjoint(choices):
        return
    if texts <= {*choices, *blanks}:
        records.add(name, at)
    else:
        reason = say("{} takes only {}", FieldMeaning(word), " or ".join(choices))
        records.set_aside(at, say("{}; correct the other cells", reason))


def _pair_needs(goods: list[Records], fleet: Records | None, elsewhere: Container[str]) -> None:
    """`needs` count only beside `features`, as no vehicle could meet them otherwise."""
    needs = [(records, at) for records in goods for at in _unread(records, "needs")]
    features = [(fleet, at) for at in _unread(fleet, "features")] if fleet else []
    unread = {"needs": needs, "features": features}
    read = {name for records in (*goods, fleet) if records for name in records.table.positions}
    if all(columns or name in read or name in elsewhere for name, columns in unread.items()):
        for name, columns in unread.items():
            for records, at in columns:
                records.add(name, at)
        return
    for records, at in (each for each in needs if _texts(*each)):
        reason = "no vehicle has {}; list them in a column of the fleet, or use {}"
        ignoring = records.table.flag("ignore", at)
        records.set_aside(at, say(reason, FieldMeaning("features"), ignoring))


def _unread(records: Records, name: str) -> Iterator[int]:
    if name not in records.table.positions and (at := column_headed(records, name)) is not None:
        yield at


def claim_dimensions(fleet: Records) -> None:
    """A lone `weight` may as well be a payload, so it counts only beside another dimension."""
    for name in _SIZES:
        for at in _unread(fleet, name):
            if _is_within(fleet, name, at, "distance", _MOST_METRES):
                fleet.add(name, at)
    if not fleet.table.positions.keys().isdisjoint(_SIZES):
        for at in _unread(fleet, "weight"):
            if _is_within(fleet, "weight", at, "weight", _MOST_TONNES):
                fleet.add("weight", at)


def _is_within(fleet: Records, name: str, position: int, measure: str, most: float) -> bool:
    """Whether the cells are numbers above 0, in a stated unit or likely ones in the field's own."""
    heading, spec = str(fleet.table.header.cell(position)), fleet.specs[name]
    has_unit = unit_in(heading, measure) is not None
    if parse_heading(heading).unit and not has_unit:
        return False

    def fits(text: str) -> bool:
        values = (Notation(mark).read(spec, text) for mark in ".,")
        return any(is_number(v) and v > 0 and (has_unit or v <= most) for v in values)

    return all(map(fits, _texts(fleet, position)))


def _drop_lone_overtime_cost(fleet: Records) -> None:
    """A fleet list may give the rate alone. Under the field's own name, that is a fault."""
    table = fleet.table
    at = table.positions.get("overtime_cost")
    if at is None or at in table.chosen or "overtime_after" in table.positions:
        return
    if table.heading("overtime_cost") != "overtime_cost":
        fleet.set_aside(at, say("it needs a column {}", FieldMeaning("overtime_after")))
