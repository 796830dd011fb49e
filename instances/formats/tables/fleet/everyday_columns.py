"""Columns whose headings are everyday words, such as `position`, `weight` and `closed`.

In a planner's file these may well mean something else. Those of format 3 are in no vocabulary, and
are taken from the columns that are left over, where their cells and the other tables agree. Those
of format 2 are taken first, and set aside if no cell fits, unless the file states that format.
"""

from collections.abc import Container, Iterable, Mapping
from typing import Any

from instances import fields
from instances.checking.answers import are_answers, bare
from instances.checking.draft import Draft
from instances.checking.lists import items_of, names_amounts
from instances.checking.moments import is_moment
from instances.checking.notation import Notation, numeral, unit_of
from instances.fields import Field
from instances.formats.tables.cells.cell_grid import is_broken
from instances.formats.tables.cells.id_matching import Names
from instances.formats.tables.fleet.driver_columns import claim_driver_columns
from instances.formats.tables.fleet.needs_columns import claim_needs
from instances.formats.tables.records.record_table import Records, is_blank
from instances.formats.tables.vocabulary.extra_columns import ANY_PLACE, FIRST_OR_LAST
from instances.formats.tables.vocabulary.heading_words import unit_in
from instances.formats.tables.vocabulary.synonyms import is_everyday, parse_heading, plain
from instances.messages import FieldMeaning, say

_SIZES = {
    "height": "height|h(o|oe)he|hauteur|altura|altezza|hoogte",
    "width": "width|breite|largeur|ancho|largura|larghezza|breedte",
    "length": "length|l(a|ae)nge|longueur|largo|comprimento|lunghezza|lengte",
}
_GROSS = (
    "(max )?gross (vehicle )?(weight|mass)|laden weight|gv[wm]r?|mam|ptac|mma|pbt|zgg|zgm"
    "|(zul|zulassiges?) gesamt(gewicht|masse)|gesamtgewicht|peso bruto( total)?"
)
_MOST_METRES, _MOST_TONNES = 30, 100
_ON_TRIP = {
    "first_stop": "(deliver )?first( (stop|drop|delivery))?|erster stopp|zuerst|premier arret",
    "last_stop": "(deliver )?last( (stop|drop|delivery))?|letzter stopp|zuletzt|dernier arret",
}
_TODAY = {
    "available": "availab(le|ility)|active|in service|verf(u|ue)gbar|aktiv|einsatzbereit"
    "|disponi(ble|vel|bile)|acti(f|vo)|ativo|beschikbaar|dostepny|доступен|可用",
    "unavailable": "unavailable|not available|out of service|off road|vor|(in )?(the )?workshop",
}

_FLAGS = {0, 1, "0", "1"}


def claim_stated(tables: Iterable[Records]) -> None:
    """In tables that state format 3, a heading that is exactly a field's name is that field."""
    for records in tables:
        for position, heading in records.table.unread():
            name = FIRST_OR_LAST if heading == "position" else heading
            spec = fields.STORE["position"] if name == FIRST_OR_LAST else records.specs.get(name)
            if spec and is_everyday(spec) and name not in records.table.positions:
                records.add(name, position)


def claim_fitting(
    draft: Draft,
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
        _claim_answers(stores, {} if draft.format in (1, 2) else _ON_TRIP)
    if fleet:
        at = fleet.table.positions.get("count")
        if at is not None and fleet.table.content(at) == "text" and are_answers(fleet.texts(at)):
            fleet.rename("count", "available")
        _claim_answers(fleet, _TODAY)
        _claim_dimension(fleet, "weight", _GROSS)
        claim_driver_columns(fleet)
    claim_needs(draft, goods, fleet, elsewhere)


def _claim_answers(records: Records, forms: dict[str, str]) -> None:
    for name, form in forms.items():
        for at in records.table.unread_like(f"(is |must be )?({form})( today)?", bare):
            if name not in records.columns and are_answers(records.texts(at)):
                records.add(name, at)


def _claim_words(
    records: Records, word: str, name: str, choices: tuple[str, ...], blanks: tuple[str, ...] = ()
) -> None:
    found = records.table.unread_like(word, bare)
    if not found or name not in records.specs or name in records.table.positions:
        return
    texts = records.texts(at := found[0]) - {""}
    if texts.isdisjoint(choices):
        return
    if texts <= {*choices, *blanks}:
        records.add(name, at)
    else:
        reason = "{} takes only {}; correct the other cells"
        records.set_aside(at, say(reason, FieldMeaning(word), " or ".join(choices)))


def claim_dimensions(fleet: Records) -> None:
    """A lone `weight` may as well be a payload, so it counts only beside another dimension."""
    for name, form in _SIZES.items():
        _claim_dimension(fleet, name, form)
    if not fleet.table.positions.keys().isdisjoint(_SIZES):
        _claim_dimension(fleet, "weight", "weight")


def _claim_dimension(fleet: Records, name: str, form: str) -> None:
    """Take a column of numbers above 0, in a stated unit or likely ones in the field's own."""
    measure, most = ("weight", _MOST_TONNES) if name == "weight" else ("distance", _MOST_METRES)
    spec = fleet.specs[name]
    headed = rf"(overall |vehicle |fahrzeug)*({form})( (in )?(c?m|ft|kg|t|lbs?))?"
    for at in fleet.table.unread_like(headed, bare):
        has_unit = unit_in(heading := fleet.table.title(at), measure) is not None
        if name in fleet.columns or (parse_heading(heading).unit and not has_unit):
            continue
        texts = [text for text in fleet.texts(at) if text and not is_blank(text, spec)]
        sizes = (
            (Notation().read(spec, numeral(text).replace(",", ".")), unit_in(text, measure))
            for text in texts
        )
        if all(
            fields.is_number(size) and size > 0 and (has_unit or unit or size <= most)
            for size, unit in sizes
        ):
            fleet.add(name, at)


def set_lookalikes_aside(records: Records, names: Mapping[str, Names]) -> None:
    """Ignore the columns that are headed like a rule, but hold no cell that fits it.

    One fitting cell makes the column a rule, and its other cells faults. `names` has what each
    field that holds names can refer to. For other fields, any name will do.
    """
    for name, column in list(records.columns.items()):
        is_coined = "_" in name and plain(column.heading).startswith(plain(name))
        is_coined &= column.spec.since < 3 or column.heading == name  # `Late cost` may be older
        is_rule = column.spec.since > 1 and not column.spec.is_remark
        is_chosen = records.table.positions[name] in records.table.chosen
        if not is_rule or is_coined or is_chosen or "." in name:
            continue
        cells = [cell for cell in dict.fromkeys(column.cells) if not is_blank(cell, column.spec)]
        are_flags = name == "released" and _FLAGS.issuperset(cells)
        if cells and (are_flags or not any(_fits(column.spec, c, names.get(name)) for c in cells)):
            reason = say("that does not fit {}", FieldMeaning(name))
            records.set_aside(records.table.positions[name], reason)


def _fits(spec: Field, cell: Any, names: Names | None) -> bool:
    if is_broken(cell):
        return True  # so that it is refused
    items = items_of(spec, numeral(cell) if isinstance(cell, str) and unit_of(cell) else cell)
    if spec.by_product and names_amounts(cell):
        return bool(items) and all(_fits(spec, item, None) for item in items)
    if spec.item.kind == "text":
        return names is None or any(map(names.find, map(str, items)))
    if spec.item.kind == "time" and any(map(is_moment, items)):
        return True
    return bool(items) and any(
        all(fields.is_number(Notation(mark).read(spec.item, item)) for item in items)
        for mark in ".,"
    )
