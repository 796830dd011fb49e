"""Units of weight, volume, distance and speed, as headings and cells spell them."""

from decimal import Decimal
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    measure: str
    size: Decimal
    """The size of the unit in kg, litres, km or km/h."""


class Quantity(float):
    """The number in a workbook's cell whose format shows a unit beside it, as in `1.5 t`."""

    unit: str
    """In lower case. It may be any word; those of time are `d`, `h`, `min` and `s`."""

    @classmethod
    def of(cls, number: float, unit: str) -> "Quantity":
        quantity = cls(number)
        quantity.unit = unit
        return quantity

    def __eq__(self, other: object) -> bool:
        """Cells are cached by their value, and 2 min must not be taken for 2 h."""
        return getattr(other, "unit", self.unit) == self.unit and super().__eq__(other)

    __hash__ = float.__hash__


_SPELLINGS = {
    "weight": {
        "kg kgs kilo kilos kilogram kilograms kilogramm": "1",
        "g gram grams gramm": "0.001",
        "t mt ton tons tonne tonnes tonnen tonelada toneladas": "1000",
        "quintal quintals": "100",
        "uston": "907.18474",
        "lb lbs pound pounds": "0.45359237",
        "oz ounces": "0.028349523125",
    },
    "volume": {
        "l ltr litre litres liter liters litros dm3": "1",
        "ml cm3": "0.001",
        "hl": "100",
        "m3 cbm kl": "1000",
        "in3": "0.016387064",
        "ft3 cuft cft": "28.316846592",
        "yd3": "764.554857984",
        "gal gallon gallons": "3.785411784",
    },
    "distance": {
        "km kms kilometre kilometres kilometer kilometers kilometros": "1",
        "m metre metres meter meters metros": "0.001",
        "cm centimetre centimetres centimeter centimeters": "0.00001",
        "millimetre millimetres millimeter millimeters": "0.000001",
        "inch inches": "0.0000254",
        "mi mile miles": "1.609344",
        "ft feet": "0.0003048",
        "yd yds": "0.0009144",
    },
    "speed": {
        "km/h kmh kph kmph": "1",
        "mph": "1.609344",
        "m/s ms mps": "3.6",
        "knots": "1.852",
    },
}
UNITS = {
    word: Unit(words.split()[0], measure, Decimal(size))
    for measure, sizes in _SPELLINGS.items()
    for words, size in sizes.items()
    for word in words.split()
}


def converted(number: float, given: Unit, wanted: Unit) -> float:
    """The number in the wanted unit. It is computed in decimals, so 1.1 t are exactly 1100 kg."""
    return number if given == wanted else float(Decimal(repr(number)) * given.size / wanted.size)
