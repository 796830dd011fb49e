"""Which sheet of a workbook holds which table."""

import shlex
from collections.abc import Collection, Iterator
from functools import cache

from instances.checking.draft import Draft
from instances.errors import InputError, listed, shown
from instances.formats.table_options import TableOptions
from instances.formats.tables.cells.id_matching import Names
from instances.formats.tables.cells.workbooks.book import Workbook
from instances.formats.tables.headings.heading_search import has_heading
from instances.formats.tables.headings.table_roles import role_by_content, role_by_name
from instances.formats.tables.vocabulary.column_choices import (
    IGNORE,
    INFO,
    headings_for,
    parse_choices,
)
from instances.messages import Fault, Option, Value, advice, say

NEWER = ("products", "traffic", "profiles")
"""The tables that format 1 lacks. A fault in them must not stop a file of that format."""


def choose_sheets(
    draft: Draft, book: Workbook, options: TableOptions, elsewhere: Collection[str]
) -> dict[str, str]:
    """The sheet of each role, but for those that are given `elsewhere`."""
    choice = _SheetChooser(draft, book, options)
    stores = choice.stores() if options.sheet is None else _called(book, options.sheet)
    sheets = {"stores": stores}
    named = [role_by_name(sheet) for sheet in book.sheet_names]
    for role in dict.fromkeys([*filter(None, named), "vehicles", "products"]):
        if role not in ("stores", *elsewhere) and (sheet := choice.other(role, stores)):
            sheets[role] = sheet
    if ignored := [sheet for sheet in book.sheet_names if sheet not in sheets.values()]:
        draft.notes.append(f"{book.name}: ignored the sheets {listed(ignored)}")
    draft.warnings += choice.doubts(sheets, ignored, elsewhere)
    return sheets


def sheet_for(book: Workbook, role: str) -> str:
    """The sheet of a workbook that is given for one table: by name, by content, or the first."""
    sheets = _visible_first(book, book.sheet_names)
    named = [sheet for sheet in sheets if role in (role_by_name(sheet), sheet.lower())]
    fitting = (sheet for sheet in sheets if role_by_content(book.top(sheet), sheet) == role)
    return named[0] if named else next(fitting, sheets[0]) if sheets[1:] else sheets[0]


class _SheetChooser:
    def __init__(self, draft: Draft, book: Workbook, options: TableOptions) -> None:
        self._draft, self._book = draft, book
        self._chosen = chosen = parse_choices(options.columns)
        self._has_choice = options.sheet is not None
        self._holds = cache(lambda sheet: role_by_content(book.top(sheet), sheet, chosen))

    def stores(self) -> str:
        book = self._book
        found = self._candidates("stores")
        if not found:
            # Whatever is wrong with the columns of the only other sheet is then said of it.
            spare = [s for s in book.sheet_names if role_by_name(s) in (None, *NEWER)]
            spare = [sheet for sheet in spare if book.top(sheet).rows] or spare
            spare = _visible_first(book, [s for s in spare if not role_by_name(s)] or spare)
            found = [sheet for sheet in spare if not self._holds(sheet)] if spare[1:] else spare
        if len(found) == 1:
            return found[0]
        problem = f"none of the sheets {listed(book.sheet_names)} is named stores"
        if found and role_by_name(found[0]):
            problem = f"the sheets {listed(found)} could each hold the stores"
        elif found:
            problem += f", and {listed(found)} could each hold them"
        remedy = say("choose one with {}", Option("--sheet NAME"))
        raise InputError(Fault(book.name, problem, remedy))

    def other(self, role: str, stores: str) -> str | None:
        found = [sheet for sheet in self._candidates(role) if sheet != stores]
        if found[1:] and role not in NEWER:
            what = say("the sheets {} could each hold the {}", listed(found), _table_name(role))
            remedy = say("name one {}, and the others otherwise", _table_name(role))
            raise InputError(Fault(self._book.name, what, remedy))
        self._draft.warnings += (
            f"{self._book.name}: sheet {shown(sheet)} is ignored, as {shown(found[0])} is taken"
            f" for the {role}"
            for sheet in found[1:]
        )
        return found[0] if found else None

    def doubts(
        self, sheets: dict[str, str], ignored: list[str], elsewhere: Collection[str]
    ) -> Iterator[str]:
        book = self._book
        if book.is_hidden[sheets["stores"]]:
            yield f"{book.name}: the stores are from the hidden sheet {shown(sheets['stores'])}"
        spare = Names([*headings_for(IGNORE, self._chosen), *headings_for(INFO, self._chosen)])
        asked = []
        for sheet in [s for s in ignored if not (book.is_hidden[s] or spare.find(s))]:
            role = role_by_name(sheet) or self._holds(sheet)
            if role and role not in (*sheets, *elsewhere):
                yield (
                    f"{book.name}: sheet {shown(sheet)} is ignored; if it holds the {role}, name it"
                    f" {role}"
                )
            elif role_by_name(sheet) in (None, "stores") and role not in elsewhere:
                asked += [sheet] if self._may_hold_rules(sheet, sheets["stores"]) else []
        if asked:
            what = "sheets {} are ignored" if asked[1:] else "sheet {} is ignored"
            option = Option("--columns " + shlex.quote(",".join(f"ignore={s}" for s in asked)))
            remedy = "name it vehicles, products or depots if it holds those, or give any rule as a"
            remedy += " column of the stores or vehicles; else hide the sheet{}"
            remedy = say(remedy, advice(", or use {}", option))
            yield Fault(book.name, say(what, listed(asked)), remedy)

    def _may_hold_rules(self, sheet: str, stores: str) -> bool:
        """Whether it is a table, and neither prose nor another day beside the user's choice."""
        rows = [row.filled for row in self._book.top(sheet).rows]
        widest = max(rows, key=len, default=[])
        if not widest[1:] and any(str(cells[0]).split()[5:] for cells in rows):
            return False
        is_alike = self._has_choice and widest in [r.filled for r in self._book.top(stores).rows]
        return bool(rows[1:]) and not is_alike

    def _candidates(self, role: str) -> list[str]:
        """The sheets that may hold a table. Visible ones win, and then names win over columns."""
        for hidden in (False, True):
            sheets = [s for s, is_hidden in self._book.is_hidden.items() if is_hidden == hidden]
            found = [sheet for sheet in sheets if role_by_name(sheet) == role]
            if not found and role in ("stores", "vehicles"):
                found = [s for s in sheets if not role_by_name(s) and self._holds(s) == role]
            if found := found or [s for s in sheets if not hidden and self._is_chosen(s, role)]:
                return found
        return []

    def _is_chosen(self, sheet: str, role: str) -> bool:
        """Whether it has most of the headings that the user has placed for this table."""
        placed = [h for k, h in self._chosen.items() if k.startswith(f"{role}:") and "#" not in k]
        if role_by_name(sheet) or self._holds(sheet):
            return False
        return 2 * sum(has_heading(self._book.top(sheet), each) for each in placed) > len(placed)


def _called(book: Workbook, name: str) -> str:
    if sheet := Names(book.sheet_names).find(name):
        return sheet
    what = say("{} {} names no sheet", Option("--sheet"), shown(name))
    raise InputError(Fault(book.name, what, f"there are {listed(book.sheet_names)}"))


def _table_name(role: str) -> Value:
    """A sheet that is named `leg zones` is found as well as `leg_zones`."""
    return Value(role, role.replace("_", " "))


def _visible_first(book: Workbook, sheets: list[str]) -> list[str]:
    """The visible ones of these sheets, or all of them if none is visible."""
    return [sheet for sheet in sheets if not book.is_hidden[sheet]] or sheets
