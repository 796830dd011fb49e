"""Against a server of our own on 127.0.0.1, which misbehaves to order."""

import json
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from instances import load, save
from instances.roads import with_roads
from instances.roads.osrm import client
from tests.instances.roads.maps import FLEET, at, places

TRIP = places((0, 0), (400, 0))
TABLE = {"code": "Ok", "sources": [{"distance": 3}] * 2}
TABLE |= {"distances": [[0, 500], [600, 0]], "durations": [[0, 36], [72, 0]]}


def reply(body=TABLE, status=200, headers=()):
    def send(handler):
        text = (body if isinstance(body, str) else json.dumps(body)).encode()
        handler.send_response(status)
        for pair in {"Content-Length": len(text), **dict(headers)}.items():
            handler.send_header(*pair)
        handler.end_headers()
        handler.wfile.write(text)

    return send


def hang_up(handler):
    pass


def stall(handler):
    handler.rfile.read(1)


class Scripted(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.seen.append(self)
        script = self.server.script
        (script.pop(0) if script[1:] else script[0])(self)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """It follows its `script`, and then repeats the last step."""
    monkeypatch.setattr(client, "PAUSES", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Scripted) as server:
        server.seen, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    "trouble", [hang_up, reply("busy", 503), reply("{", headers={"Content-Length": 99})]
)
def test_passing_trouble_is_tried_again(server, trouble):
    server.script = [trouble, trouble, reply()]
    instance = with_roads(TRIP, server.url)
    assert instance.km.tolist() == [[0, 0.5], [0.6, 0]] and instance.durations[1, 0] == 0.02


def test_the_wait_that_a_server_asks_for_is_kept(server, monkeypatch):
    waits = []
    monkeypatch.setattr(client.time, "sleep", waits.append)
    server.script = [reply("", 429, {"Retry-After": wait}) for wait in (7, 9999)] + [reply()]
    with_roads(TRIP, server.url)
    assert waits == [7, 30]


def test_a_silent_server_times_out(server, refusal, monkeypatch):
    monkeypatch.setattr(client, "TIMEOUT", 0.05)
    server.script = [stall]
    assert "no answer in 3 tries (timed out)" in refusal(with_roads, TRIP, server.url)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (reply("<html>"), "not the answer of an OSRM server"),
        (reply([1]), "not the answer of an OSRM server"),
        (reply("", 404), "HTTP status 404"),
        (reply("", 403), "denies access"),
        (reply("", 302, {"Location": "/elsewhere"}), "redirects"),
        (reply({"code": "NoSegment", "message": "no road"}, 400), "'NoSegment', 'no road'"),
        (reply(TABLE | {"distances": [[0]]}), "lacks distances"),
        (reply(TABLE | {"sources": [{}, {}]}), "lacks distances"),
        (reply(TABLE | {"durations": [[0, None], [9, 0]]}), "to any store and back"),
    ],
)
def test_a_bad_answer_is_refused_at_once(server, refusal, answer, message):
    server.script = [answer]
    assert message in refusal(with_roads, TRIP, server.url)
    assert len(server.seen) == 1


def test_a_slightly_negative_leg_is_zero(server):
    server.script = [reply(TABLE | {"distances": [[0, -0.4], [1, 0]]})]
    assert with_roads(TRIP, server.url).km[0, 1] == 0


def test_a_server_that_offers_only_tables_will_do(server):
    server.script = [reply(TABLE | {"sources": [{"distance": 90}] * 2}), reply("", 404)]
    assert not with_roads(TRIP, server.url).warnings and len(server.seen) == 2


def test_a_password_and_a_key_are_sent_but_never_shown(server):
    server.script = [reply()]
    url = server.url.replace("//", "//ann:secret@") + "/osrm/route/v1/truck/?key=secret"
    instance = with_roads(TRIP, url)
    (request,) = server.seen
    assert request.path.startswith("/osrm/table/v1/truck/6.000000,50.000000;")
    assert request.path.endswith("&key=secret")
    assert request.headers["Authorization"] == "Basic YW5uOnNlY3JldA=="
    assert "secret" not in f"{instance.notes} {instance.roads!r}"


def test_a_server_that_has_changed_gives_new_legs_and_new_lines(server):
    leg = at(0, 0), at(400, 0)
    for metres, lon in (500, 6.001), (900, 6.002):
        steps = [{"geometry": {"coordinates": [[lon, 50.001]]}}]
        server.script = [reply(TABLE | {"distances": [[0, metres], [600, 0]]})]
        instance = with_roads(TRIP, server.url)
        server.script = [reply({"code": "Ok", "routes": [{"legs": [{"steps": steps}]}]})]
        assert instance.km[0, 1] == metres / 1000 and instance.roads.lines([leg])[0][1, 1] == lon


def with_own_server(server, tmp_path):
    fleet = FLEET[0], replace(FLEET[1], road_server=f"{server.url}/lorries")
    return save(replace(TRIP, vehicle_types=fleet), tmp_path / "day.json")[0]


def test_a_type_takes_its_legs_and_lines_from_its_own_server(server, tmp_path):
    server.script = [reply(), reply(TABLE | {"distances": [[0, 900], [600, 0]]})]
    instance = load(with_own_server(server, tmp_path), roads=server.url)
    assert [instance.km_of(each)[0, 1] for each in instance.vehicle_types] == [0.5, 0.9]
    (warning,) = instance.warnings
    assert "weight of types 'van' are not used" in warning
    instance.roads.for_type(instance.vehicle_types[1]).lines([(at(0, 0), at(400, 0))])
    assert server.seen[-1].path.startswith("/lorries/route/")


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({}, "types 'lorry' gives the same legs"),
        ({"sources": [{"distance": 3}, {"distance": 40}]}, "'lorry' may not drive to store 's1'"),
    ],
)
def test_what_a_types_server_hides_is_said(server, tmp_path, change, warning):
    server.script = [reply(), reply(TABLE | change)]
    assert warning in "".join(load(with_own_server(server, tmp_path), roads=server.url).warnings)


def test_a_file_that_is_sent_in_names_only_listed_servers(server, tmp_path, refusal, monkeypatch):
    server.script = [reply()]
    path = with_own_server(server, tmp_path)
    sent = {"roads": server.url, "files": {"day.json": path.read_bytes()}}
    assert "may not be asked" in refusal(load, "day.json", **sent)
    assert "may not be asked" in refusal(with_roads, load(path), server.url) and not server.seen
    monkeypatch.setenv("HVRP_ROAD_SERVERS", f"{server.url}/lorries/?key=secret")
    load("day.json", **sent)
    assert server.seen[-1].path.startswith("/lorries/") and "key=secret" in server.seen[-1].path


def test_lines_that_cannot_be_fetched_are_unknown_until_they_can(server, caplog):
    steps = [{"geometry": {"coordinates": [[6.001, 50.001]]}}]
    route = {"code": "Ok", "routes": [{"legs": [{"steps": steps}]}]}
    server.script = [reply(), hang_up, hang_up, hang_up, reply(route)]
    roads, leg = with_roads(TRIP, server.url).roads, (at(0, 0), at(400, 0))
    assert roads.lines([leg]) == [None] and "straight lines" in caplog.text
    assert np.array_equal(roads.lines([leg])[0], [leg[0], (50.001, 6.001), leg[1]])


@pytest.mark.parametrize("url", ["ftp://127.0.0.1", "http://", "http://127.0.0.1:x", "http://[::1"])
def test_a_url_of_no_server_is_refused_before_any_request(refusal, url):
    assert "no server's URL" in refusal(client.Endpoint.of, url)
