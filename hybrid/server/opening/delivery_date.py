"""The date of a day's deliveries, as far as the orders tell it."""

from datetime import date, timedelta

from hybrid.server.opening.load_attempts import LoadAttempt
from instances.checking.days import date_of, is_on
from instances.formats.tables.orders.row_choice import OTHER_DATES
from instances.formats.tables.vocabulary.synonyms import plain


def delivery_date(attempt: LoadAttempt, today: date) -> date:
    """The planner's date, else that of the chosen rows or of all the orders, else `today`."""
    if attempt.choices.date:
        return attempt.choices.date
    week = [today + timedelta(days) for days in range(7)]
    for day in filter(None, attempt.choices.where.values()):
        if found := _nearest(day, today) or next((each for each in week if is_on(each, day)), None):
            return found
    if orders := attempt.report.tables.get("stores"):
        table = orders[0]
        for k in table.filled_columns():
            cells = list(dict.fromkeys(filter(None, (row.cell(k) for row in table.body))))
            if cells and not OTHER_DATES.match(plain(table.title(k))) and all(map(date_of, cells)):
                dates = sorted({_nearest(cell, today) or today for cell in cells})
                if dates[-1] - dates[0] <= timedelta(1):  # a night has two
                    return dates[0]
    return today


def _nearest(cell: object, today: date) -> date | None:
    """3/10/2026 is in March or in October, whichever is nearer."""
    readings = filter(None, (date_of(cell, day_first) for day_first in (True, False)))
    return min(readings, key=lambda each: abs(each - today), default=None)
