import json
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pytest
from typer.testing import CliRunner

from benchmarks.servers import as_json
from hybrid.cli import app
from instances import generate, load

VAN = {"name": "van", "capacity": 4, "speed": 50, "cost_per_km": 1}
PLAN = {"routes": [{"vehicle_type": "van", "stops": ["a"]}]}


def trip(km=5, **store):
    stores = [{"id": "a", "x": km, "y": 0, "demand": 1, **store}]
    return {"depot": {"id": "dc", "x": 0, "y": 0}, "vehicle_types": [VAN], "stores": stores}


def faults(answer):
    assert answer.status_code == 422, answer.text
    assert list(answer.json()) == ["faults"]
    return "\n".join(answer.json()["faults"])


def test_the_papers_case_is_solved(server):
    solve = server.watch(server.submit(as_json(load("original")), threads=1))
    assert (solve["state"], solve["message"]) == ("done", None)
    assert (solve["result"]["status"], solve["result"]["interrupted"]) == ("optimal", False)
    assert solve["result"]["cost"] == pytest.approx(5697.4281)


def test_twenty_clients_get_their_own_results(server):
    def cost(km):
        return server.watch(server.submit(trip(km), threads=1))["result"]["cost"]

    with ThreadPoolExecutor(20) as clients:
        assert list(clients.map(cost, range(1, 21))) == pytest.approx(list(range(2, 42, 2)))


def test_a_running_solve_shows_its_best_plan_and_keeps_it_when_stopped(server):
    instance = as_json(generate(150))
    path = server.submit(instance, time_limit=300, threads=1)
    running = server.watch(path, until="result")
    assert running["state"] == "running"
    body = {"instance": instance, "plan": running["result"]}
    check = server.client.post("/api/check", json=body).json()
    assert (check["violations"], check["cost"]) == ([], pytest.approx(running["result"]["cost"]))

    stopped = server.client.delete(path).json()
    assert (stopped["state"], stopped["result"]["interrupted"]) == ("done", True)
    assert stopped["result"]["cost"] <= running["result"]["cost"]
    assert server.client.get(path).json() == server.client.delete(path).json() == stopped


def test_a_locked_route_stays_though_one_van_would_do(server):
    instance = trip()
    instance["stores"].append({"id": "b", "x": 4, "y": 0, "demand": 1})
    result = server.watch(server.submit(instance, start=PLAN, lock=[1], threads=1))["result"]
    assert [[stop["id"] for stop in route["stops"]] for route in result["routes"]] == [["a"], ["b"]]


def test_an_impossible_day_is_a_result_and_no_refusal(server):
    result = server.watch(server.submit(trip(demand=9)))["result"]
    assert (result["status"], result["routes"]) == ("infeasible", []) and result["reasons"]


def test_check_answers_as_the_command_prints(server, tmp_path):
    body = {"instance": {"name": "heavy", **trip(demand=9)}, "plan": PLAN}
    for name, document in body.items():
        (tmp_path / name).write_text(json.dumps(document))
    printed = CliRunner().invoke(app, ["check", *(str(tmp_path / name) for name in body), "--json"])
    answer = server.client.post("/api/check", json=body)
    assert (answer.status_code, answer.json()) == (200, json.loads(printed.stdout))
    assert answer.json()["violations"]


@pytest.mark.parametrize("path", ["/api/solves", "/api/check"])
@pytest.mark.parametrize(
    ("body", "fault"),
    [
        (b"", "must be a JSON object"),
        (b"[1]", "must be a JSON object"),
        (b'{"instance": {', "not valid JSON"),
        (b"\xff\xfe\x00\xd8", "damaged"),
        (b"[" * 100_000, "nested 100,000 deep"),
        (b'{"instance": %b}' % (b"9" * 5000), "thousands of digits"),
        (b'{"instanse": {}}', "did you mean 'instance'"),
        (b'{"\\ud800": 1}', "instance is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_body_is_refused(server, path, body, fault):
    assert fault in faults(server.client.post(path, content=body))


@pytest.mark.parametrize("demand", [float("nan"), float("inf"), -1, "much", [1]])
def test_a_bad_value_is_refused_by_its_place(server, demand):
    body = json.dumps({"instance": trip(demand=demand)})
    assert "stores[0]" in faults(server.client.post("/api/solves", content=body))


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"time_limit": 601}, "at most 600"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"time_limit": "10"}, "time_limit"),
        ({"threads": 9}, "at most 8"),
        ({"threads": 10**400}, "threads"),
        ({"threads": True}, "threads"),
        ({"method": "magic"}, "'hybrid'"),
        ({"timelimit": 1}, "did you mean 'time_limit'"),
        ({"\ud800": 1}, "options"),
        ({"solver": "cbc"}, "solver is refused"),
        ({"solver_options": {"log_file": "log"}}, "solver_options is refused"),
        ({"roads": "town.osm.pbf"}, "roads is refused"),
        ({"lock": [1]}, "give start"),
        ({"lock": [2], "start": PLAN}, "no route 2"),
        ({"start": {"routes": 1}}, "no plan"),
        ([], "must be an object"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_option_is_refused(server, options, fault):
    body = json.dumps({"instance": trip(), "options": options})
    assert fault in faults(server.client.post("/api/solves", content=body))


def test_a_method_that_lacks_a_rule_is_refused_at_once(server):
    body = {"instance": trip(skip_cost=5), "options": {"ga": "paper"}}
    assert "skip_cost" in faults(server.client.post("/api/solves", json=body))


def test_text_is_never_taken_for_a_file(server, tmp_path):
    (day := tmp_path / "day.json").write_text(json.dumps(trip()))
    (plan := tmp_path / "plan.json").write_text(json.dumps(PLAN))
    for path, body in [
        ("solves", {"instance": str(day)}),
        ("solves", {"instance": trip(), "options": {"start": str(plan)}}),
        ("check", {"instance": str(day), "plan": PLAN}),
        ("check", {"instance": trip(), "plan": str(plan)}),
    ]:
        assert "itself, as an object" in faults(server.client.post(f"/api/{path}", json=body))


@pytest.mark.parametrize("method", ["GET", "DELETE"])
def test_an_unknown_solve_is_not_found(server, method):
    answer = server.client.request(method, "/api/solves/nothing")
    assert answer.status_code == 404 and answer.json()["faults"]


def test_the_openapi_document_is_true_of_its_examples_and_their_answers(server):
    document = server.client.get("/openapi.json").json()
    assert list(document["paths"]) == ["/api/solves", "/api/solves/{id}", "/api/check"]

    def validate(value, part):
        schema = part["content"]["application/json"]["schema"]
        jsonschema.validate(value, schema | {"components": document["components"]})

    def post(path):
        operation = document["paths"][path]["post"]
        example = operation["requestBody"]["content"]["application/json"]["example"]
        validate(example, operation["requestBody"])
        answer = server.client.post(path, json=example)
        validate(answer.json(), operation["responses"][str(answer.status_code)])
        return answer

    assert post("/api/check").json()["cost"] == 12
    solve = server.watch(post("/api/solves").headers["Location"])
    validate(solve, document["paths"]["/api/solves/{id}"]["get"]["responses"]["200"])


def test_format_3_is_checked_with_its_co2(server):
    lorry = VAN | {"profile": "wide", "co2_per_km": 0.5}
    wide = {"name": "wide", "distances": [[0, 7], [9, 0]]}
    instance = trip() | {"vehicle_types": [lorry], "profiles": [wide], "carbon_price": 2}
    check = server.client.post("/api/check", json={"instance": instance, "plan": PLAN}).json()
    assert (check["format"], check["co2"], check["costs"]["carbon"]) == (3, 8, 16)
