"""Orders that each state how their goods decay. Those that decay alike share a product."""

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.fields.goods import SHELF_LIFE, Product
from instances.formats.tables.vocabulary.synonyms import Vocabulary, vocabulary_of

QUALITIES = {name: spec for name, spec in fields.PRODUCT.items() if name not in ("name", "needs")}
"""What an order may say of its product. Its `needs` are those of the store."""
QUALITIES["shelf_life"] = SHELF_LIFE
OF_DECAY = ("decay_rate", "shelf_life", "min_quality", "quality_curve")
ROW_WORDS: Vocabulary = {**vocabulary_of(QUALITIES), "unit_value": "unit_price"}
"""The synonyms for a product's fields among orders, where `value` may be the whole order's."""


def products_of(draft: Draft, source: str, rows: list[Entry]) -> list[Entry]:
    """A product for each way of decay, named after its first store. Demands become its amounts."""
    products: dict[str, Entry] = {}
    for row in rows:
        given = {name: row.values.pop(name) for name in QUALITIES if name in row.values}
        demand = row.values.get("demand")
        if fields.is_number(demand) and demand > 0:
            name = str(row.values.get("id"))
            is_taken = any(product.values["name"] == name for product in products.values())
            named = {"name": f"{name} ({len(products) + 1})" if is_taken else name, **given}
            product = products.setdefault(repr(given), Entry(row.where, named, {}, row.origin))
            row.values["demand"] = {str(product.values["name"]): demand}
    for product in products.values():
        _keep_both_limits(product)
    draft.notes.append(
        f"{source}: the rows say how their goods decay, so they make {len(products)} products,"
        " each named after its first store"
    )
    return list(products.values())


def _keep_both_limits(product: Entry) -> None:
    """Turn a shelf life that stands beside a rate of decay into a floor on quality."""
    values = product.values
    given = {name: values[name] for name in (*OF_DECAY, "decay_order") if name in values}
    is_sound = not any(QUALITIES[name].objection(value) for name, value in given.items())
    if is_sound and given.get("decay_rate") and "shelf_life" in given:
        goods = Product(decay_rate=given["decay_rate"], decay_order=given.get("decay_order", 0))
        floor = round(goods.quality(values.pop("shelf_life")), 14)
        values["min_quality"] = max(given.get("min_quality", 0.0), floor)
