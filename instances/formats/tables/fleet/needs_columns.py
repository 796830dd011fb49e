"""What vehicles have and what orders need: lists of words, or a yes/no column for each word.

The column `needs.chilled` gives that word to each row that says yes, or names a fridge's
temperature. Unless the user chose it, a need is read only beside a feature, and the reverse.
"""

from collections.abc import Container, Iterator

from instances.checking import answers
from instances.checking.draft import Draft, names_in
from instances.errors import shown
from instances.formats.tables.records.record_table import Records
from instances.messages import FieldMeaning, say

_Columns = dict[str, int]
"""The position of the column for each word."""


def claim_needs(
    draft: Draft, goods: list[Records], fleet: Records | None, elsewhere: Container[str]
) -> None:
    """`goods` are the orders and products. `elsewhere` has the fields of settings and JSON."""
    sides = [*((each, "needs") for each in goods), *([(fleet, "features")] if fleet else [])]
    lists = [(r, field, at) for r, field in sides if (at := r.headed(field)) is not None]
    stated = {name.partition(".")[0] for records, _ in sides for name in records.table.positions}
    stated |= {field for _, field, _ in lists}
    found = [dict(_candidates(records, field)) for records, field in sides]
    stated |= {field for (_, field), columns in zip(sides, found, strict=True) if columns}
    for records, field, at in lists:
        if all(name in stated or name in elsewhere for name in ("needs", "features")):
            records.add(field, at)
        elif field == "needs" and any(records.texts(at)):
            records.set_aside(at, say("no vehicle has {features}; list them in the fleet"))
    in_json = names_in(draft.entries("vehicle_types"), "features")
    words = {"needs": set[str](), "features": set(in_json)}
    for records, field in sides:
        words[field].update(_stated_words(records, field))
    if draft.format not in (1, 2):
        _pair(sides, found, {k: set(map(answers.equipment, v)) for k, v in words.items()})
    for records, field in sides:
        _name_what_is_not_kept(records)
        for word in [*answers.WARMEST, answers.TAIL_LIFT, *sorted(words["features"])]:
            records.specs[f"{field}.{word}"] = records.specs[field].named_item  # for the menu


def _candidates(records: Records, field: str) -> Iterator[tuple[str, int]]:
    """The unread columns that may give a word. One of yes and no comes last, and so wins."""
    table, unread = records.table, records.table.unread()
    chosen = [(k, table.heading(n)) for n, k in table.positions.items() if n.startswith(field)]
    for at, heading in [*unread, *chosen]:  # a chosen temperature may also say `frozen`
        if answers.is_temperature(heading) and "min" not in heading.lower():
            for word in answers.WARMEST:
                said = {answers.affirms(word, text, heading) for text in records.texts(at)}
                yield from [(word, at)] if True in said and None not in said else []
    for at, heading in unread:
        is_apt = field == "features" or answers.is_need(heading)
        if is_apt and answers.are_answers(records.texts(at)):
            yield answers.equipment(heading), at


def _stated_words(records: Records, field: str) -> Iterator[str]:
    """The words of the columns that are read. A chosen one of yes and no is named after itself."""
    table = records.table
    for name, at in list(table.positions.items()):
        heading = table.heading(name)
        if name not in (field, f"{field}.{heading}") or at not in table.chosen or heading == field:
            continue
        if answers.is_temperature(heading):
            records.rename(name, f"{field}.{answers.CHILLED}")
        elif answers.are_answers(records.texts(at)):
            records.rename(name, f"{field}.{answers.equipment(heading)}")
    yield from (n.partition(".")[2] for n in table.positions if n.startswith(f"{field}."))
    yield from map(str, records.columns[field].items) if field in records.columns else ()


def _pair(
    sides: list[tuple[Records, str]], found: list[_Columns], words: dict[str, set[str]]
) -> None:
    for (_, field), columns in zip(sides, found, strict=True):
        words[field] |= columns.keys()
    for (records, field), columns in zip(sides, found, strict=True):
        table = records.table
        for word, at in columns.items():
            if word in words["needs"] & words["features"]:
                if f"{field}.{word}" not in table.positions:
                    records.add(f"{field}.{word}", at)
            elif field == "needs" and table.content(at) == "text":  # 0 and 1 may be a load
                feature = FieldMeaning(f"features.{word}")
                records.set_aside(at, say("the fleet has no column for {}", feature))


def _name_what_is_not_kept(records: Records) -> None:
    """Say that no plan keeps a temperature, or a time out of the cold."""
    table = records.table
    for at, heading in table.unread():
        if "out of" in (text := answers.bare(heading)) and any(
            answers.equipment(word) in answers.WARMEST for word in text.split()
        ):
            records.set_aside(at, "a time out of the cold cannot be kept")
        elif answers.is_temperature(heading) and any(records.texts(at)):
            records.set_aside(at, "a temperature cannot be kept, only which vehicles are chilled")
    for name in table.positions:
        field, _, word = name.partition(".")
        heading = table.heading(name)
        if field == "needs" and word in answers.WARMEST and answers.is_temperature(heading):
            table.doubts.append(
                f"{shown(heading)} is not kept as a temperature; goods for"
                f" {answers.WARMEST[word]:g} °C or less go only on vehicles that are {word}"
            )
