"""Against a server on loopback, whose answers have the form that each geocoder documents."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from instances import InputError
from instances.addresses import geocoder
from instances.addresses.locating import look_up
from instances.roads.network import quiet
from instances.roads.osrm import client


def nominatim(number="12", road="Seestraße", city="Kiel", lat="54.3"):
    address = {"house_number": number, "road": road, "city": city, "postcode": "24103"}
    address = {key: value for key, value in address.items() if value} | {"country_code": "de"}
    return {"lat": lat, "lon": "10.1", "display_name": f"{road}, {city}", "address": address}


def photon(**properties):
    point = {"type": "Point", "coordinates": [10.1, 54.3]}
    feature = {"type": "Feature", "geometry": point, "properties": {"city": "Kiel", **properties}}
    return {"type": "FeatureCollection", "features": [feature]}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        server.asked.append((url.path, parse_qs(url.query), self.headers["User-Agent"]))
        if server.is_stuck:
            return server.released.wait(5)
        status = (
            server.statuses.pop(0)
            if server.statuses
            else 200
            if url.path in server.answers
            else 404
        )
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(json.dumps(server.answers.get(url.path)).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.answers, server.statuses, server.pauses = [], {}, [], []
        server.is_stuck, server.released = False, threading.Event()
        url = f"http://127.0.0.1:{server.server_port}"
        server.find = lambda *texts, extract=None, path="": look_up(
            texts, extract, url + path, quiet
        )
        monkeypatch.setattr(geocoder.time, "sleep", server.pauses.append)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.mark.parametrize(
    ("answers", "match"),
    [
        ([nominatim(), nominatim(city="Plön", lat="54.1")], "house"),
        ([nominatim(number="12a")], "street"),
        ([nominatim(number="")], "street"),
        ([nominatim(), nominatim(lat="54.35")], "ambiguous"),
        ([nominatim(road="Seeweg")], "none"),
        ([nominatim(city="Plön")], "none"),
        ([nominatim(number="", road="")], "none"),
        ([], "none"),
    ],
)
def test_an_answer_is_a_house_only_if_it_is_what_was_asked(server, answers, match):
    server.answers["/search"] = answers
    [place] = server.find("Seestr. 12, Kiel")
    assert place.match == match
    assert (place.lat, place.lon) == (
        (54.3, 10.1) if match in ("house", "street") else (None, None)
    )
    assert bool(place.candidates) == (place.lat is None and bool(answers))


@pytest.mark.parametrize(("path", "asked"), [("", ["/search", "/api"]), ("/api", ["/api"])])
def test_photon_is_recognized(server, path, asked):
    server.answers["/api"] = photon(street="Seestraße", housenumber="12", type="house")
    [place] = server.find("Seestr. 12", path=path)
    assert (place.match, place.lat, place.found) == ("house", 54.3, "Seestraße 12, Kiel")
    assert [request[0] for request in server.asked] == asked
    server.answers["/api"] = photon(name="Seestraße", osm_key="highway", type="street")
    assert server.find("Seestr. 14", path=path)[0].match == "street"


def test_each_address_is_asked_once_with_our_name_and_after_a_pause(server, monkeypatch):
    monkeypatch.setattr(geocoder, "PAUSE", 1000)
    server.answers["/search"] = [nominatim()]
    first = server.find("Seestr. 12", "Seestr. 14", "Seestr. 12")
    assert server.find("Seestr. 12", "Seestr. 14", "Seestr. 12") == first
    assert [(query["q"], agent) for _, query, agent in server.asked] == [
        (["Seestr. 12"], "hvrp"),
        (["Seestr. 14"], "hvrp"),
    ]
    assert [pause > 900 for pause in server.pauses if pause] == [True]


def test_a_house_of_the_map_is_not_sent(server, extract):
    server.answers["/search"] = [nominatim()]
    places = server.find("Bergstr. 12", "Seestr. 12", extract=extract)
    assert [place.match for place in places] == ["house", "house"]
    assert [query["q"] for _, query, _ in server.asked] == [["Seestr. 12"]]


@pytest.mark.parametrize(
    ("statuses", "message"),
    [
        ([302], "redirects"),
        ([403], "denies access"),
        ([429] * 3, "429"),
        ([404] * 2, "not the answer"),
    ],
)
def test_a_failing_server_is_one_plain_fault_and_is_not_remembered(server, statuses, message):
    server.statuses, server.answers["/search"] = list(statuses), [nominatim()]
    with pytest.raises(InputError, match=message):
        server.find("Seestr. 12", "Seestr. 14")
    assert len(server.asked) == len(statuses)
    server.statuses = [503]
    assert server.find("Seestr. 12")[0].match == "house"


def test_a_silent_server_times_out(server, monkeypatch):
    monkeypatch.setattr(client, "TIMEOUT", 0.05)
    server.is_stuck = True
    with pytest.raises(InputError, match="timed out"):
        server.find("Seestr. 12")


def test_the_labels_of_districts_and_hamlets_and_answers_that_are_no_address(server):
    parts = {"house_number": "5", "hamlet": "Eichhof", "municipality": "Amt Selent"}
    farm = {"lat": "54.3", "lon": "10.1", "display_name": "5, Eichhof", "address": parts}
    server.answers["/search"] = [farm | {"boundingbox": ["54.2", "54.4", "10.0", "10.2"]}]
    assert server.find("Eichhof 5")[0].match == "house"
    server.answers["/search"] = [shop := nominatim()]
    shop["address"] |= {"neighbourhood": "Damperhof", "shop": "Fisch Voß", "ISO3166-2-lvl4": "DE"}
    assert server.find("Seestr. 12, Damperhof")[0].match == "house"
    # Photon's answers need not have a `type`, and hold numbers and lists too.
    hall = photon(name="Seehalle", street="Seestraße", housenumber="3", osm_id=7, extent=[1, 2])
    hall["features"][:0] = photon(name="Kiel", osm_key="place", osm_value="city")["features"]
    server.answers["/api"] = {"features": hall["features"]}
    assert server.find("Seestr. 3, Kiel", path="/api")[0].found == "Seestraße 3, Kiel"
