"""The cells of one field, and what they show of how they are written."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from instances.checking.lists import items_of
from instances.checking.notation import decimal_mark, is_unclear, numeral
from instances.checking.units import Quantity
from instances.fields import Field, is_number
from instances.formats.tables.cells.cell_grid import Grid


@dataclass(eq=False)
class ColumnCells:
    """The cells that hold one field."""

    grid: Grid
    spec: Field
    heading: str
    cells: Iterable[Any] = field(repr=False)
    amount: str = ""
    """The name within a field that has several amounts, such as the `m3` of `sizes.m3`."""

    @cached_property
    def items(self) -> list[Any]:
        """The distinct single values in the cells."""
        cells = dict.fromkeys(cell for cell in self.cells if cell is not None)
        return list(dict.fromkeys(item for cell in cells for item in self._items_of(cell)))

    @cached_property
    def texts(self) -> list[str]:
        """The values that are written as text, in a column of numbers or times."""
        return (
            [] if self.spec.item.kind == "text" else [i for i in self.items if isinstance(i, str)]
        )

    @cached_property
    def numbers(self) -> list[float]:
        """The column's values that are plain numbers other than 0."""
        texts = (text.replace(",", ".") for text in self.texts)
        written = [float(text) for text in texts if text.replace(".", "", 1).isdecimal()]
        return [number for number in (*filter(is_number, self.items), *written) if number]

    @cached_property
    def shown_units(self) -> list[str]:
        """The units that the number formats of a workbook show in its cells."""
        return list(dict.fromkeys(cell.unit for cell in self.cells if isinstance(cell, Quantity)))

    @cached_property
    def numerals(self) -> list[str]:
        return [numeral(text) for text in self.texts]

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the column's numbers show."""
        return {mark for text in self.numerals if (mark := decimal_mark(text, self.spec))}

    @cached_property
    def unclear(self) -> list[str]:
        return [text for text in self.numerals if is_unclear(text, self.spec)]

    def _items_of(self, cell: Any) -> list[Any]:
        items = items_of(self.spec, cell) if isinstance(cell, str) else [cell]
        return [item for item in items if not isinstance(item, list | dict | set | tuple)]
