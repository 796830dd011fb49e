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
_REMARK = re.compile(r"\bnot(e|es|iz)\b|remark|comment|instruction|hinweis|bemerk", re.I)
_ADDRESS = notions_of("phone name address adresse street strasse city town ort country email url")
_OF_CUSTOMER = notions_of("customer delivery order id number line person 1 2")
_MEASURED = notions_of("weight volume cost time date distance quantity lat lon x y")
_COUNT = re.compile("(own|owned|our)?(vehicles|trucks|vans|lorries)(owned)?")
_CLOCK = re.compile(r"(?<![\d:])\d\d?(:[0-5]\d| ?[ap]m\b)|\dt\d{4}")
_AMOUNT = re.compile(r"(?<![\w.,])\d+([.,:]\d+)?(?= ?[^\d\s.,])")
_PHONE = re.compile(r"[+0(](\d[ ()/-]*){9,}")
_CODE = re.compile(r"(?!20\d\d[01]\d[0-3]\d$)\d{5,}")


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
    cells = dict.fromkeys(row.cell(position) for row in table.body)
    texts = [" ".join(cell_text(cell).split())[:30] for cell in cells if cell is not None]
    parts = [", ".join(texts[:3]) + ", ..." * (len(texts) > 3), table.reasons.get(position)]
    if field := suggestion(table, position):
        parts.append(say("for {}, use {}", FieldMeaning(field), table.flag(field, position)))
    return joined("; ", filter(None, parts))


def _is_for_driver(table: HeadedTable, position: int) -> bool:
    """Whether a column holds names, addresses, phone numbers, postcodes or notes."""
    heading, content = table.title(position), table.content(position)
    notions = notions_of(heading)
    # A store's value counts once, however many lines it has.
    lines = {(table.cell(row, "id") or row.number, row.cell(position)) for row in table.body}
    texts = [cell_text(cell).lower() for _, cell in lines if cell is not None]
    if notions & _ADDRESS and notions <= _ADDRESS | _OF_CUSTOMER:
        return True
    if content == "text":
        return bool(_REMARK.search(heading)) or not _are_codes(texts)
    if content not in ("number", "periods"):
        return False
    if all(text.isdigit() and text[3:] for text in texts) and notions & {"id", "number"}:
        return notions.isdisjoint(notions_of("vehicle driver route trips time date quantity"))
    # Postcodes and references are of one length, and unlike amounts and times they are not round.
    is_even = len(set(map(len, texts))) == 1 and len(texts) > 2 and not notions & _MEASURED
    are_labels = is_even and all(map(_CODE.fullmatch, texts)) and any(t[-1] != "0" for t in texts)
    return are_labels or all(map(_PHONE.fullmatch, texts))


def _are_codes(texts: list[str]) -> bool:
    """Whether texts are times, amounts with a unit, or a few short words, alone or in lists."""
    if 2 * sum(bool(_CLOCK.search(text)) for text in texts) >= len(texts):
        return True
    items = [item.strip() for text in texts for item in re.split("[;,/|+]", _AMOUNT.sub("#", text))]
    codes = set(items)
    words = max(len(code.split()) for code in codes)
    if words == 1 and len(codes) <= _FEW and max(map(len, codes)) <= 20:
        return True
    are_repeated = len(codes) <= min(0.6 * len(items), max(_FEW, len(items) / 4))
    return words <= 3 and (are_repeated or len(codes) <= 2)
