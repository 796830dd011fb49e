"""Every column that is not read is a question, but for the orders' plain text for the driver.

No list of headings is ever complete, so the shape of the cells decides. A known heading can only
spare a question, and an unknown one never hides a rule.
"""

import difflib
import re
import shlex

from instances.errors import shown
from instances.formats.tables.cells.id_matching import cell_text
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.heading_words import notions_of
from instances.formats.tables.vocabulary.synonyms import parse_heading, plain
from instances.messages import FieldMeaning, Message, Option, joined, say

_MOST_LISTED = 40
_FEW = 8
_REMARK = re.compile(
    r"\bnot(e|es|as?|iz)\b|remar[kq]|[ck]omm?ent|instruc|hinweis|merk(ung|ing)|observa|uwagi", re.I
)
_ADDRESS = notions_of("phone post name address adresse street strasse city town ort country email")
_OF_CUSTOMER = notions_of("customer delivery order id number line person 1 2")
_MEASURED = notions_of("weight volume cost time date distance quantity lat lon vehicle route")
_COUNT = re.compile("(own|owned|our)?(vehicles|trucks|vans|lorries)(owned)?")
_CLOCK = re.compile(r"(?<![\d:])\d\d?(:[0-5]\d| ?[ap]m\b)|\dt\d{4}")
_AMOUNT = re.compile(r"(?<![\w.,-])-?\d{1,4}([.,:-]\d+)?(?= ?[^\W\d]| ?[°%])")
_PHONE_OR_POSTCODE = re.compile(
    r"[+0(](\d[ ()/-]*){9,}|\d{2,4}([ -]\d{3,4}){2,}|(\d\d|\d{4,5})-\d{3}|\d{5}-\d{4}"
)
_REFERENCE = re.compile(r"(?!20\d\d[01]\d[0-3]\d$)\d{4,}")


class UnreadColumns(Message):
    """The one warning that lists a table's questions. A front end that asks them leaves it out."""


def questions(table: HeadedTable, role: str) -> list[int]:
    """The columns that hold something, and are neither read nor placed by the user."""
    return [
        k
        for k in table.filled_columns()
        if (k in table.kept or not table.meaning(k))
        and table.content(k) != "empty"
        and (role != "stores" or k in table.reasons or not _is_for_driver(table, k))
    ]


def suggestion(table: HeadedTable, position: int) -> str | None:
    """The field that a column surely holds: another table shows it, or its heading nearly does."""
    unused = {plain(name): name for name in table.vocabulary if name not in table.positions}
    word = parse_heading(table.title(position)).word
    alike = [name for name in unused if name[0] == word[:1] and abs(len(name) - len(word)) < 2]
    close = difflib.get_close_matches(word, alike, cutoff=0.9)
    slip = unused[close[0]] if len(close) == 1 and position not in table.reasons else None
    counts = "count" in unused and table.content(position) == "number" and _COUNT.fullmatch(word)
    return table.suggestions.get(position, "count" if counts else slip)


def ask(table: HeadedTable, role: str) -> list[UnreadColumns]:
    """The warning about a table's questions, if it has any."""
    if not (asked := questions(table, role)):
        return []
    names = [shown(table.called(k)) for k in asked]
    if asked[1:]:
        each = zip(names, asked[:_MOST_LISTED], strict=False)
        items = joined(", ", (say("{} ({})", name, _described(table, k)) for name, k in each))
        what = say("{} columns are ignored, with any rule in them: {}", len(asked), items)
    else:
        what = say("column {} is ignored: it holds {}", names[0], _described(table, asked[0]))
    pairs = ",".join(f"{role}:ignore={table.called(k)}" for k in asked[:_MOST_LISTED])
    remedy = say(
        "place a column with {} (info keeps it as text), or set aside with {}",
        Option("--columns FIELD=HEADER"),
        Option(f"--columns {shlex.quote(pairs)}", "ignore"),
    )
    return [UnreadColumns(table.grid.name, ": ", what, "; ", remedy)]


def _described(table: HeadedTable, position: int) -> Message:
    """A column's first values, why it is not read, and the field that it surely holds."""
    texts = [
        " ".join(cell_text(cell).split())[:30] for cell in dict.fromkeys(table.filled(position))
    ]
    parts = [", ".join(texts[:3]) + ", ..." * (len(texts) > 3), table.reasons.get(position)]
    if field := suggestion(table, position):
        parts.append(say("for {}, use {}", FieldMeaning(field), table.flag(field, position)))
    return joined("; ", filter(None, parts))


def _is_for_driver(table: HeadedTable, position: int) -> bool:
    """Whether a column holds names, addresses, phone numbers, postcodes or notes."""
    heading, content = table.title(position), table.content(position)
    notions = notions_of(heading)
    if notions & _ADDRESS and notions <= _ADDRESS | _OF_CUSTOMER:
        return True
    # A place's value counts once, however many rows it has.
    place = {"x", "y", "lat", "lon"} & table.positions.keys() or {"id"}
    rows = {(*(table.cell(r, name) for name in place), r.cell(position)) for r in table.body}
    texts = [cell_text(row[-1]).lower() for row in rows if row[-1] is not None]
    if content in ("clock", "date", "position"):
        return False
    if all(map(_PHONE_OR_POSTCODE.fullmatch, texts)):
        return True
    if content == "text":
        return bool(_REMARK.search(heading)) or not _are_codes(texts)
    if not all(map(_REFERENCE.fullmatch, texts)) or notions & _MEASURED:
        return False
    if notions & {"id", "number"} and notions <= _OF_CUSTOMER:
        return True
    # Unlike amounts and times, postcodes and references are of one length and begin alike.
    is_even = len({(len(text), text[0]) for text in texts}) == 1 and len(texts[0]) > 4
    return is_even and len(set(texts)) > 1 and any(text[-1] != "0" for text in texts)


def _are_codes(texts: list[str]) -> bool:
    """Whether texts are times, or come from a short list, as those of names and notes do not."""
    if 2 * sum(bool(_CLOCK.search(text)) for text in texts) >= len(texts):
        return True
    forms = [_AMOUNT.sub("#", text) for text in texts]
    if len(set(forms)) <= max(2, 0.7 * len(forms)):
        return True
    items = {item.strip() for form in forms for item in re.split("[;,/|+]", form)}
    return len(items) <= _FEW and all(len(item) <= 12 and " " not in item for item in items)
