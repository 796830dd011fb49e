import pytest

from instances.addresses.map_reader import gazetteer_of
from instances.addresses.matching import AddressMatcher
from instances.roads.extract.mapfile import MapFile
from instances.roads.network import quiet
from tests.instances.addresses.towns import FAR_NORTH, HALL, position
from tests.instances.roads.maps import at


@pytest.fixture
def find(extract):
    return AddressMatcher(gazetteer_of(MapFile.at(extract), quiet)).find


SURE = {
    ("Lütticher Straße", "12"): [
        *("Lütticher Straße 12, 52062 Altheim", "LUETTICHER STRASSE 12", "Lutticherstr.12"),
        *("12 Lütticher Str", "52062 Altheim Lütticher Str. Nr. 12", "Lütticher Str 12 Altheim"),
        *(
            "Café Rot, Lütticher Str. 12, Hinterhaus, D-52062 Altheim, Germany",
            "Lütticher Str. 10-12",
        ),
        *(
            "Lütticher Str. 12 (2. OG)",
            "Lütticher Str. 12, Südviertel",
            "Lütticher Str. 12, Althiem",
        ),
    ],
    ("Bergstraße", "14a"): ["Bergstr. 14 A", "Bergstraße 14a-c", "14a Bergstraße"],
    ("Bergstraße", "16-20"): ["Bergstr. 16 - 20", "Bergstr. 18", "Bergstr. 16 bis 18"],
    ("Bergstraße", "21,23"): ["Bergstr. 23", "Bergstr. 21, 23, Altheim", "Bergstr. 21/23"],
    ("Hauptstraße", "1"): ["Hauptstr. 1, Altheim-Nord", "Hauptstr. 1, 52062"],
    ("Försterstraße", "1"): ["Foersterstr. 1"],
    ("Forster Straße", "1"): ["Forster Str. 1"],
    ("Straße des 17. Juni", "12"): ["Str. des 17. Juni 12"],
    ("St Mary's Road", "12"): ["12 Saint Marys Rd", "Flat 2, 12 St. Mary's Road, Altheim"],
    ("North Mill Lane", "12"): ["12 N Mill Ln"],
    ("Avenue du Général Leclerc", "12"): ["12, av. du Gal Leclerc"],
    ("Calle Mayor", "12"): ["C/ Mayor, 12"],
    ("Kerkstraat", "12"): ["Kerkstr. 12"],
    ("5th Avenue", "12"): ["12 5th Ave"],
}


def test_usual_spellings_are_found_at_their_house_without_a_doubt(find):
    for house, spellings in SURE.items():
        for typed in spellings:
            place = find(typed)
            assert (place.match, place.doubt) == ("house", ""), typed
            assert (place.lat, place.lon) == position(*house), typed


def test_a_slip_is_mended_and_said(find):
    slips = {
        "Lütticher Straße": [
            "Lüttiher Straße",
            "Lütticjer Str.",
            "Leutticher Str.",
            "Lütticher Strßae",
        ],
        "Bergstraße": ["Bregstraße", "Berggstr.", "Bergstrase"],
        "Friedrich-Ebert-Allee": ["Fr.-Ebert-Allee", "Friedrich Ebert Alee"],
    }
    for street, spellings in slips.items():
        for typed in spellings:
            place = find(f"{typed} 12")
            assert (place.lat, place.lon) == position(street, "12"), typed
            assert place.doubt == "the street is spelt otherwise"


@pytest.mark.parametrize("street", ["Jakobistraße", "Kuppstraße", "Weißenberger Straße"])
def test_a_slip_that_leaves_a_likely_name_is_mended_only_with_the_right_postcode(find, street):
    for rest in ("", ", Altheim", ", 53111 Altheim"):
        place = find(f"{street} 12{rest}")
        assert place.lat is None and place.candidates
    assert find(f"{street} 12, 52062").match == "house"


def test_a_building_that_the_map_has_under_the_number_is_found(find):
    for rest in (" Gebäude B4", ", GEBÄUDE B4, 52062 Altheim", " (Gebäude B 4), Altheim"):
        place = find(f"Kruppstr. 12{rest}")
        assert place.match == "house", rest
        assert (place.lat, place.lon) == pytest.approx(at(*HALL), abs=1e-6), rest
    for rest in ("", " Gebäude B42", ", Altheim"):
        place = find(f"Kruppstr. 12{rest}")
        assert (place.lat, place.lon) == position("Kruppstraße", "12"), rest


def test_a_corner_is_no_town(find):
    assert find("Bergstraße 12 / Ecke Tannenweg").match == "house"


def test_a_street_that_the_map_lacks_is_never_placed(find):
    for typed in (
        *(
            "Burgstraße 12",
            "Tonnenweg 12",
            "Schillersstraße 12",
            "Tellerstraße 12",
            "Schillerweg 12",
            "Alte Bergstraße 12",
        ),
        *("III. Rote-Haag-Weg 12", "I. Rote-Haag-Weg 12", "12 6th Avenue", "12 S Mill Lane"),
        *("12 St Mary's Dr", "Tannenstraße 12", "Lüttiher Straße 99", "Lüttiher Straße"),
        *("Mondstraße 12, Hof, Altheim", "Bergstraße 12, Köln", "Bergstraße 12, Köln Germany"),
        *("Bergstraße 12, Neustadt", "Köln, Bergstraße 12", "Seeweg 1, Altheim", "Altheim", ","),
        *("1 " * 200 + "xx", "Bergweg " + "1-a-" * 70 + "xx"),
    ):
        place = find(typed)
        assert (place.match, place.lat) == ("none", None), typed


def test_the_unknown_street_has_candidates_with_positions(find):
    candidates = {each.found: (each.lat, each.lon) for each in find("Schillerweg 12").candidates}
    assert candidates["Schillerplatz 12, 52062 Altheim"] == position("Schillerplatz", "12")
    assert "Schillerstraße 12, 52062 Altheim" in candidates


@pytest.mark.parametrize(
    "typed", ["Hauptstraße 12", "Hauptstraße 30", "Marinstraße 12", "Forsterstr. 12"]
)
def test_two_streets_that_fit_alike_are_ambiguous(find, typed):
    place = find(typed)
    assert (place.match, place.lat, len(place.candidates)) == ("ambiguous", None, 2)


def test_the_town_chooses_the_street_even_against_the_postcode(find):
    place = find("Hauptstraße 12, 52062 Neustadt")
    assert (place.lat, place.lon) == position("Hauptstraße", "12", FAR_NORTH)
    assert (place.match, place.doubt) == ("house", "the postcode there is 53111")
    assert find("Hauptstraße 30, Neustadt").match == "street"


def test_a_far_postcode_needs_the_town_and_a_street_without_a_slip(find):
    assert find("Bergstraße 12, 52064").match == "house"
    assert find("Bergstraße 12, 80331 Altheim").match == "house"
    assert find("Bergstraße 12, 80331").match == "ambiguous"
    assert find("Bregstraße 12, 80331 Altheim").match == "ambiguous"


@pytest.mark.parametrize(("number", "beside"), [("12a", "12"), ("14", "14a"), ("32", "30")])
def test_a_number_that_the_map_lacks_gives_the_street_at_a_near_house(find, number, beside):
    place = find(f"Bergstraße {number}")
    assert (place.match, place.found) == ("street", "Bergstraße, 52062 Altheim")
    assert (place.lat, place.lon) == position("Bergstraße", beside)
    assert find("Bergstraße 17").match == find("Seeweg 3, Neustadt").match == "street"
