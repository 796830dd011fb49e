"""A map of two small towns, whose streets run east, each at its own metres north."""

from tests.instances.roads.maps import Map, at

STREETS = [
    *("Lütticher Straße", "Hauptstraße", "Bergstraße", "Schillerstraße", "Schillerplatz"),
    *("Kellerstraße", "Kesselstraße", "Kettelerstraße", "Kettlerstraße", "Friedrich-Ebert-Allee"),
    *("II. Rote-Haag-Weg", "Försterstraße", "Forster Straße", "Hof", "Straße des 17. Juni"),
    *("St Mary's Road", "North Mill Lane", "Avenue du Général Leclerc", "Calle Mayor"),
    *("Kerkstraat", "5th Avenue", "Tannenweg", "Tannerstraße", "Marienstraße", "Marianstraße"),
    *("Jakobstraße", "Kruppstraße", "Weißenburger Straße", "Stolberger Straße", "Altenberg"),
]
NUMBERS = ["1", "12", "14a", "16-20", "21,23", "30"]
FAR_NORTH = 20_000
HALL = (280, 200 * STREETS.index("Kruppstraße") + 10)
"""A building on the site of number 12."""


def house_at(street, number, north=0):
    return 40 * NUMBERS.index(number) + 40, north + 200 * STREETS.index(street) + 10


def position(street, number, north=0):
    return tuple(round(degrees, 6) for degrees in at(*house_at(street, number, north)))


def two_towns():
    """Neustadt has only a Hauptstraße, which lacks number 30, and a Seeweg without houses."""
    town = Map()
    town.way(*((0, 200 * k) for k in range(len(STREETS))), (0, FAR_NORTH + 200))
    for street in STREETS:
        _add_street(town, street, NUMBERS, 0, addr__city="Altheim", addr__postcode="52062")
    _add_street(
        town, "Hauptstraße", NUMBERS[:-1], FAR_NORTH, addr__city="Neustadt", addr__postcode="53111"
    )
    town.way((0, FAR_NORTH + 200), (-100, FAR_NORTH + 200), name="Seeweg")
    town.node(HALL, addr__street="Kruppstraße", addr__housenumber="12 Gebäude B4")
    town.node((100, 100), place="suburb", name="Südviertel")
    return town


def _add_street(town, street, numbers, north, **tags):
    y = north + 200 * STREETS.index(street)
    town.way((0, y), (300, y), name=street)
    for number in numbers:
        town.node(
            house_at(street, number, north), addr__street=street, addr__housenumber=number, **tags
        )
