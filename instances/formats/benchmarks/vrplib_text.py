"""The layout of a VRPLIB file: `KEY : value` lines, then sections of numbers.

The vrplib package is not used, as it drops node numbers, keeps no line numbers for messages,
and does not read the original dialect of the mixed-fleet files.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from instances import limits
from instances.errors import InputError, refuse, shown
from instances.formats.benchmarks.lines import Line, Lines
from instances.formats.source import Source

NODE_SECTIONS = {
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "NODE_COORD_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("ready", "latest"),
    "SERVICE_TIME_SECTION": ("service",),
    "RELEASE_TIME_SECTION": ("released",),
    "PRIZE_SECTION": ("skip_cost",),
}
FLEET_KEYS = {
    "CAPACITY": "capacity",
    "VEHICLES": "count",
    "VEHICLES_MAX_DURATION": "max_hours",
    "VEHICLES_MAX_DISTANCE": "max_km",
    "VEHICLES_MAX_RELOADS": "max_reloads",
}
PER_VEHICLE_SECTIONS = {
    "CAPACITY_SECTION": "capacity",
    "VEHICLES_FIXED_COST_SECTION": "hire_cost",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": "cost_per_km",
    "VEHICLES_DEPOT_SECTION": "depot",
    "VEHICLES_MAX_DURATION_SECTION": "max_hours",
    "VEHICLES_MAX_DISTANCE_SECTION": "max_km",
    "VEHICLES_MAX_RELOADS_SECTION": "max_reloads",
}
PER_VEHICLE_LISTS = {
    "VEHICLES_ALLOWED_CLIENTS_SECTION": "clients",
    "VEHICLES_RELOAD_DEPOT_SECTION": "reload_depots",
}
PER_TYPE_SECTIONS = {
    "CAPACITIES": "capacity",
    "FIXED_COSTS": "hire_cost",
    "VARIABLE_COSTS": "cost_per_km",
    "NUMBER_OF_VEHICLES": "count",
}
_SECTIONS = (
    *NODE_SECTIONS,
    *PER_VEHICLE_SECTIONS,
    *PER_VEHICLE_LISTS,
    *PER_TYPE_SECTIONS,
    "EDGE_WEIGHT_SECTION",
    "DEPOT_SECTION",
)
_KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLE_KINDS", *FLEET_KEYS),
    *("DISTANCE", "SERVICE_TIME", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
# Another type may have the same sections and yet another objective, so it cannot be read as these.
_TYPES = (
    *("CVRP", "VRP", "ACVRP", "DCVRP", "DVRP", "ADCVRP", "CCVRP"),
    *("VRPTW", "CVRPTW", "HFVRP", "HVRP", "HFVRPTW", "HVRPTW"),
    *("OVRP", "OVRPTW", "MDVRP", "MDVRPTW", "SDVRPTW", "MTVRP", "MTVRPTW", "MTVRPTWR", "PCVRPTW"),
)
_OTHER_TYPES = {
    "SDVRP": "split deliveries",
    **dict.fromkeys(["TSP", "ATSP"], "a travelling salesman's tour"),
}
_KEYWORD = re.compile(r"([A-Za-z_]+)\s*:?\s*(.*)")
_MOST_UNSUPPORTED = 20
_MOST_LINES = 2_000_000
# Whether each layout fills the lower triangle row by row, and whether it has the diagonal.
_TRIANGLES = {
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], (True, False)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], (True, True)),
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], (False, False)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], (False, True)),
}


@dataclass
class Layout:
    """The value of each key, as a line of its own, and the lines of each section."""

    name: str
    keys: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)
    has_end: bool = False
    unsupported: list[str] = field(default_factory=list)

    def word(self, key: str) -> str:
        return self.keys[key].text.upper() if key in self.keys else ""

    @property
    def type(self) -> str:
        """The kind of problem, without a remark in brackets; empty if the file states none."""
        return self.word("TYPE").partition("(")[0].strip()

    @property
    def is_open(self) -> bool:
        return self.type.startswith("OVRP")

    @property
    def is_cumulative(self) -> bool:
        """Whether the cost is the sum of the customers' arrival times."""
        return self.type == "CCVRP"

    def count(self, key: str) -> int:
        self.require(key)
        return self.keys[key].whole(self.keys[key].text, key)

    def require(self, keyword: str) -> None:
        if keyword not in self.keys and keyword not in self.sections:
            raise InputError(f"{self.name}: {keyword} is missing; the file is cut off or damaged")

    def numbered_rows(
        self, section: str, size: int, *names: str
    ) -> list[tuple[str, dict[str, str]]]:
        """The located rows of a section, in the order of their numbers 1 to `size`."""
        lines = self.sections[section]
        rows = [line.words("number", *names) for line in lines]
        order = self._order(section, size, [words.pop("number") for words in rows])
        return [(lines[k].where, rows[k]) for k in order]

    def node_sets(self, section: str, size: int) -> list[frozenset[int]]:
        """The nodes that each of the rows 1 to `size` lists after its number."""
        lines, most = self.sections[section], self.count("DIMENSION")
        order = self._order(section, size, [line.text.split(maxsplit=1)[0] for line in lines])
        sets = []
        for line in (lines[k] for k in order):
            nodes = line.numbers()[1:]
            if (wrong := nodes[(nodes < 1) | (nodes > most) | (nodes % 1 > 0)]).size:
                raise InputError(f"{line.where}: there is no node {wrong[0]:g}; give 1 to {most}")
            sets.append(frozenset(nodes.astype(int).tolist()))
        return sets

    def words(self, section: str, size: int) -> list[str]:
        words = [word for line in self.sections[section] for word in line.text.split()]
        self._check_length(section, len(words), size, "values")
        return words

    def matrix(self, size: int) -> np.ndarray:
        """The explicit distances, in which line breaks mean nothing."""
        self.require("EDGE_WEIGHT_SECTION")
        self.require("EDGE_WEIGHT_FORMAT")
        lines, form = self.sections["EDGE_WEIGHT_SECTION"], self.word("EDGE_WEIGHT_FORMAT")
        values = np.concatenate([[], *(line.numbers() for line in lines)])
        if form == "FULL_MATRIX":
            self._check_length("EDGE_WEIGHT_SECTION", len(values), size * size, "values")
            return values.reshape(size, size)
        if form not in _TRIANGLES:
            known = ", ".join(["FULL_MATRIX", *_TRIANGLES])
            where = self.keys["EDGE_WEIGHT_FORMAT"].where
            raise InputError(f"{where}: unknown layout {shown(form)}; use one of {known}")
        lower, diagonal = _TRIANGLES[form]
        needed = size * (size + 1 if diagonal else size - 1) // 2
        self._check_length("EDGE_WEIGHT_SECTION", len(values), needed, "values")
        filled = np.tri(size, k=0 if diagonal else -1, dtype=bool)
        matrix = np.zeros((size, size))
        matrix[filled if lower else filled.T] = values
        return matrix + matrix.T

    def _order(self, section: str, size: int, numbers: list[str]) -> list[int]:
        """Where in the section each of the rows 1 to `size` stands."""
        places: dict[int, int] = {}
        for k, (line, word) in enumerate(zip(self.sections[section], numbers, strict=True)):
            number = line.whole(word, "the row's number")
            if places.setdefault(number, k) != k or not 1 <= number <= size:
                raise InputError(
                    f"{line.where}: number {number} is repeated or out of range; {section} needs"
                    f" each of 1 to {size} once"
                )
        self._check_length(section, len(places), size, "rows")
        return [places[number] for number in sorted(places)]

    def _check_length(self, section: str, found: int, needed: int, what: str) -> None:
        if found != needed:
            raise InputError(
                f"{self.name}: {section} has {found:,} {what} where {needed:,} are needed;"
                " the file is cut off or damaged"
            )


def read_layout(source: Source) -> Layout:
    """Sort the lines. An unknown keyword is refused, as it may carry a rule that would be lost."""
    layout = Layout(source.name)
    try:
        _sort_lines(layout, Lines(source))
    finally:
        refuse(layout.unsupported)  # what else looks wrong may be right for such a file
    return layout


def _sort_lines(layout: Layout, lines: Lines) -> None:
    section: list[Line] | None = None
    for line in lines:
        if len(layout.unsupported) >= _MOST_UNSUPPORTED:
            break
        match = _KEYWORD.fullmatch(line.text)
        if match and match[1].upper() == "EOF":
            layout.has_end = True
            break
        if match:
            section = _begin(layout, match[1].upper(), Line(line.where, match[2]))
        elif section is None:
            raise InputError(f"{line.where}: {shown(line.text)} is in no section; remove it")
        else:
            section.append(line)
            limits.at_most(_MOST_LINES, len(section), "lines or more in a section", line.where)


def _type_faults(layout: Layout) -> Iterator[str]:
    if layout.type and layout.type not in _TYPES:
        meaning = f" ({_OTHER_TYPES[layout.type]})" if layout.type in _OTHER_TYPES else ""
        yield (
            f"{layout.keys['TYPE'].where}: TYPE {shown(layout.type)}{meaning} is not supported;"
            f" the supported types are {', '.join(_TYPES)}"
        )


def _begin(layout: Layout, keyword: str, rest: Line) -> list[Line] | None:
    """Record a keyword, and return its section if it opens one."""
    if keyword != "COMMENT" and (keyword in layout.keys or keyword in layout.sections):
        raise InputError(f"{rest.where}: {keyword} is repeated; keep one")
    if keyword in _SECTIONS:
        return layout.sections.setdefault(keyword, [rest] if rest.text else [])
    if keyword not in _KEYS:
        what = "section" if keyword.endswith("_SECTION") or not rest.text else "key"
        layout.unsupported.append(f"{rest.where}: the {what} {shown(keyword)} is not supported")
        return []
    layout.keys[keyword] = rest
    if keyword == "TYPE":
        layout.unsupported += _type_faults(layout)
    if keyword == "DIMENSION":
        limits.at_most(limits.STORES, layout.count(keyword) - 1, "stores", rest.where)
    return None
