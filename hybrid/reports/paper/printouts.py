"""The dispatcher's notices, the drivers' run sheets and the loading lists. None holds a cost."""

from collections.abc import Iterator, Mapping, Sequence

from hybrid.findings import Findings
from hybrid.reports.content import cargo, changes, underway, verdicts, wording
from hybrid.reports.content.itinerary import (
    Event,
    address_and_notes,
    events,
    in_line,
    info_of,
    store_of,
    vehicle_of,
)
from hybrid.reports.paper.handout import Handout
from hybrid.reports.paper.pagination import (
    CODE,
    DOT,
    WIDTH,
    Cell,
    Column,
    Entry,
    Heading,
    Part,
    Printout,
    Text,
    height,
    paginate,
)
from instances import Store
from instances.formats.tables.fleet.driver_columns import names_driver
from instances.judging.timetable import Load, PricedRoute, Stop

_BLANK = "_" * 16
_UNLOAD_WIDTHS = (70, 100, 120, 140, 160, 190)
"""The run sheets take the one with which they are shortest."""
_MOST_AMOUNT_COLUMNS = 5


class Printouts:
    def __init__(self, result: Findings, handout: Handout) -> None:
        self._result, self._handout = result, handout
        self._instance = wording.on_clock(result.instance)
        self._underway = result.pricing.underway if result.pricing else None

    def all(self) -> list[Printout]:
        """Those that have any page."""
        routes = self._result.routes
        every = [self.notices(), self.run_sheets(routes), self.loading_lists(routes)]
        return [printout for printout in every if printout.pages]

    def notices(self) -> Printout:
        """What the dispatcher must see to. It has no page if all is well."""
        result = self._result
        left, risks = verdicts.off_routes(result).items(), underway.risks(result.routes)
        sections = {
            "No plan": [_note(text) for text in result.reasons if result.pricing is None],
            "Broken rules": [_note(wording.clocked(v)) for v in verdicts.violations(result)],
            "Orders on no route": [self._order(id, wording.clocked(why)) for id, why in left],
            "Failed": [self._order(id, "not sent again") for id in verdicts.failed(result)],
            "At risk": [self._order(id, why) if id else _note(why) for id, why in risks],
        }
        entries = [
            entry
            for title, listed in sections.items()
            if listed
            for entry in (Entry([[Text(f"{title} ({len(listed)})")]], "leading"), *listed)
        ]
        columns = (Column("Order", WIDTH - 290), Column("Amount", 120), Column("Why", 170))
        heading = Heading(None, "For the dispatcher", [self.day])
        return paginate("notices", columns, [(heading, entries)] if entries else [])

    def run_sheets(self, routes: Sequence[PricedRoute]) -> Printout:
        parts = [self._run_sheet(route) for route in routes]
        entries = [entry for _, each in parts for entry in each]
        options = map(_run_sheet_columns, _UNLOAD_WIDTHS)
        columns = min(options, key=lambda each: sum(height(each, entry) for entry in entries))
        return paginate("drivers", columns, parts)

    def loading_lists(self, routes: Sequence[PricedRoute]) -> Printout:
        """Each trip's orders in the order of loading: the last stop goes in first."""
        names = cargo.size_names(self._instance)
        if names[_MOST_AMOUNT_COLUMNS:]:
            names, amounts = [], [Column("Goods", 260)]
        else:
            amounts = [Column(name, 56, True) for name in names] + [Column("Total", 62, True)]
        before = [Column("Trip", 28), Column("Stop", 32)]
        after = [*amounts, Column("Loaded", 56, True)]
        store = Column("Store", WIDTH - sum(column.width for column in before + after))
        parts = [
            (self._heading("Loading list", route), [*self._cautions(route), *entries])
            for route in routes
            if (entries := list(self._loading(route, names)))
        ]
        return paginate("loading", [*before, store, *after], parts)

    @property
    def day(self) -> str:
        """The day's name and date, and the plan's version."""
        date = self._handout.date
        day = f"{date:%A} {date.day} {date:%B %Y}" if date else f"Date: {_BLANK}"
        now = f"as of {wording.clock(self._underway.now)}" if self._underway else ""
        return DOT.join(filter(None, [self._instance.name, day, self._handout.version, now]))

    def _heading(self, title: str, route: PricedRoute) -> Heading:
        vehicle = vehicle_of(self._instance, route)
        driver = {} if any(map(names_driver, vehicle.info)) else {"Driver": _BLANK}
        title = f"{title}: route {route.number}, {wording.driven_by(vehicle)}"
        return Heading(route.number, title, [self.day, _labelled({**driver, **vehicle.info})])

    def _run_sheet(self, route: PricedRoute) -> Part:
        instance = self._instance
        heading = self._heading("Run sheet", route)
        lines = [*heading.lines, wording.duty(instance, route)]
        entries = list(self._cautions(route))
        entries += [
            Entry([[Text("Changed:", f"{changes.describe(change)}.")]], "shaded")
            for change in self._result.changes or ()
            if change.number == route.number and change.state == "changed"
        ]
        entries += [
            self._call(route, event, event.stop) if event.stop else self._between(route, event)
            for event in events(instance, route)
        ]
        if (link := self._handout.links.get(route.number)) and self._handout.link_caveat:
            lines[-1] += f" {self._handout.link_caveat}"
        return heading._replace(lines=lines, link=link), entries

    def _cautions(self, route: PricedRoute) -> Iterator[Entry]:
        if caution := verdicts.caution(self._result, route.number):
            yield Entry([[Text(wording.clocked(caution))]], "alert")
        for line in underway.remarks(self._underway, route):
            yield Entry([[Text(line)]], "alert")

    def _call(self, route: PricedRoute, event: Event, stop: Stop) -> Entry:
        instance, store = self._instance, store_of(self._instance, stop.id)
        times = wording.stop_times(instance, stop)
        window = [Text("", times["Window"])]
        if times["Arrive"] != times["Start"]:
            window.append(Text("", f"arrive {times['Arrive']}"))
        if times["Latest"]:
            window.append(Text("", f"latest {times['Latest']}"))
        if times["Late"]:
            window.append(Text(f"{times['Late']} late"))
        place = self._place(store)
        if store.closed:
            place.append(Text("", f"closed {wording.closed(instance, store)}"))
        place += map(Text, wording.errands(instance, route, event))
        unload = [] if store.demand is None else self._goods(cargo.order_of(instance, store))
        state = underway.outcome(self._underway, route, stop.id)
        cells = [_plain(event.number), [Text(times["Start"])], window, place, unload, [Text(state)]]
        if state == underway.DONE:
            return Entry(cells, "past")
        return Entry(cells, "alert" if state or cargo.is_too_late(instance, stop) else "plain")

    def _between(self, route: PricedRoute, event: Event) -> Entry:
        instance = self._instance
        doing = wording.between_stores(instance, route, event)
        if event.number == 0 or (event.action == "end" and event.place != route.depot):
            doing = DOT.join([doing, *filter(None, _notes(info_of(instance, event.place)))])
        told = [Text("", doing), *map(Text, wording.errands(instance, route, event))]
        number = event.number if instance.format > 1 and event.number else ""
        return Entry([_plain(number), [Text(wording.clock(event.start))], told], "shaded")

    def _loading(self, route: PricedRoute, names: list[str]) -> Iterator[Entry]:
        instance = self._instance
        numbers = {e.place: e.number for e in events(instance, route) if e.stop}
        past = self._underway and self._underway.past_of(route.number)
        gone = len(past.departs) if past else 0
        for number, trip in enumerate(route.trips[gone:], start=gone + 1):
            stores = (store_of(instance, stop.id) for stop in reversed(trip.stops))
            orders = [(store.id, cargo.order_of(instance, store)) for store in stores]
            if not (orders := [(id, o) for id, o in orders if o.total or any(o.sizes.values())]):
                continue
            leaves = f"Trip {number} leaves {route.depot} at {wording.clock(trip.departs)}."
            yield Entry([[Text(leaves, "Load in this order: the last stop first.")]], "leading")
            for id, order in orders:
                amounts = self._amounts(order, names)
                yield Entry([_plain(number), _plain(numbers[id]), [Text(id)], *amounts, []])
            total = self._amounts(cargo.first_load(trip), names)
            yield Entry([_plain(number), [], [Text("In all")], *total, []], "shaded")

    def _amounts(self, load: Load, names: list[str]) -> list[Cell]:
        """A cell for each of these products and sizes, and one for the total."""
        if not names:
            return [self._goods(load)]
        instance = self._instance
        amounts = ((name, load.sizes.get(name, 0)) for name in names)
        cells = [_plain(wording.share_of(instance, *each)) if each[1] else [] for each in amounts]
        return [*cells, [Text(wording.amount(instance, load.total))]]

    def _goods(self, load: Load) -> Cell:
        instance = self._instance
        parts, total = wording.parts(instance, load), wording.amount(instance, load.total)
        if parts == [wording.contents(instance, load)]:
            return [Text(parts[0])]
        # An amount at the end of one line would seem to belong to the product before it.
        listed = ", ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)
        return [Text(total, listed and f"({listed})")]

    def _place(self, store: Store) -> list[Text]:
        address, others = _notes(store.info)
        return [Text(store.id, address), Text("", others)]

    def _order(self, id: str, why: str) -> Entry:
        instance, store = self._instance, store_of(self._instance, id)
        window = Text("", wording.window(instance, store))
        amount = [*self._goods(cargo.order_of(instance, store)), window]
        return Entry([self._place(store), amount, _plain(why)])


def _run_sheet_columns(unload: float) -> list[Column]:
    before = [Column("#", 24), Column("Time", 36), Column("Window", 68)]
    after = [Column("Unload", unload), Column("Signed", CODE)]
    return [*before, Column("Stop", WIDTH - sum(c.width for c in before + after)), *after]


def _notes(info: Mapping[str, str]) -> tuple[str, str]:
    """The address, and all other texts with their labels."""
    address, rest = address_and_notes(info)
    return address, _labelled(rest)


def _labelled(texts: Mapping[str, str]) -> str:
    return DOT.join(f"{name}: {in_line(text)}" for name, text in texts.items())


def _plain(value: object) -> Cell:
    return [Text("", str(value))]


def _note(text: str) -> Entry:
    return Entry([_plain(text)])
